"""Tracking an XTC beside MDAnalysis, and tracking with shapes beside tracking without."""

import os
import tempfile
from collections import Counter

import MDAnalysis
import numpy as np
from MDAnalysis.lib.distances import self_capped_distance
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from timing import best_of, report
from tracking import RULE, track, write_frames

# isort: split
from harness import PENTAGONS, ROOT, clusters, output

CUTOFF = 0.6505
SURFACTANTS = ("--topology", "run-1.gro", "--bond", "T", "T", CUTOFF)


def script(path: str) -> list[tuple[np.ndarray, np.ndarray]]:
    """The size and bond count of each cluster in each frame."""
    universe = MDAnalysis.Universe("run-1.gro", path, to_guess=())
    tails = universe.select_atoms("name T")
    owners, count = tails.resindices, len(universe.residues)
    result = []
    for frame in universe.trajectory:
        pairs = self_capped_distance(tails.positions, 10 * CUTOFF, box=frame.dimensions, return_distances=False)
        pairs = np.sort(owners[pairs], axis=1)
        first, second = np.divmod(np.unique(pairs[pairs[:, 0] != pairs[:, 1]] @ (count, 1)), count)
        graph = coo_matrix((np.ones(len(first)), (first, second)), shape=(count, count))
        found, labels = connected_components(graph, directed=False)
        result.append((np.bincount(labels), np.bincount(labels[first], minlength=found)))
    return result


def compare_shapes(work: str, *run: object) -> None:
    plain, shapes = (
        best_of(lambda k=k: track(*run, "--states", k, "-o", "out", "--threads", 1)) for k in ("bonds", "shape")
    )
    report(f"track with shapes, {work}", shapes, "ours without", plain, "s")


def main() -> None:
    output(ROOT / "examples/surfactant/simulate", 1, 100_000)
    found = [dict(Counter(f"n{n}_{b}" for n, b in zip(*frame))) for frame in script("run-1.xtc")]
    assert clusters("run-1.xtc", *SURFACTANTS) == found
    copies = 20
    with MDAnalysis.Writer("long.xtc", 600) as writer:
        universe = MDAnalysis.Universe("run-1.gro", ["run-1.xtc"] * copies, to_guess=())
        for number, frame in enumerate(universe.trajectory):
            frame.data["step"] = frame.time = number
            writer.write(universe.atoms)
    frames = copies * len(found)
    ours = best_of(lambda: track("long.xtc", *SURFACTANTS, "-o", "out", "--threads", 1))
    theirs = best_of(lambda: script("long.xtc"), 2)
    report("XTC frame of 600 beads, one thread", 1e6 * ours / frames, "MDAnalysis", 1e6 * theirs / frames, "us")

    write_frames("many.gsd", 2000)
    compare_shapes("capsids", "many.gsd", *RULE)
    compare_shapes("a dump of pentagons", PENTAGONS / "base-01.dump.gz", "--bond", 4, 4, 0.3)
    compare_shapes("micelles, which all change in every frame", "run-1.xtc", *SURFACTANTS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
