"""Tracking from orientations, beside explicit sites and a numpy script. With build/hoomd, also the writer's cost."""

import os
import shutil
import tempfile

import gsd.hoomd
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation
from timing import best_of, in_turn, report

# isort: split
from harness import BUILD, FAULTS, ROOT, clusters, mmsm, output

WAYS = np.array([(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)]) / 2**0.5
HALF_ANGLE, REACH, FRAMES = 0.42, 1.25, 3000
PATCHES = [word for way in WAYS for word in ("--patch", "A", "P", *way, np.degrees(HALF_ANGLE))]
SITES = [word for way in WAYS for word in ("--site", "A", "P", *way / 2)]


def ways_of(particles):
    return np.einsum("nij,kj->nki", Rotation.from_quat(np.roll(particles.orientation, -1, 1)).as_matrix(), WAYS)


def write(path, count, with_sites=False):
    """Eight copies of the test's box side by side, which hold 576 spheres."""
    frames = []
    for small in gsd.hoomd.open(FAULTS / "octahedra/patchy.gsd"):
        frames.append(frame := gsd.hoomd.Frame())
        side, own = small.configuration.box[0], frame.particles
        frame.configuration.box = [2 * side] * 3 + [0] * 3
        own.N, own.types, own.orientation = 576, ["A", "P"], np.tile(small.particles.orientation, (8, 1))
        own.position = np.vstack([small.particles.position + side * (np.array(k) - 0.5) for k in np.ndindex(2, 2, 2)])
        if with_sites:
            sites = (own.position[:, None] + ways_of(own) / 2 + side) % (2 * side) - side
            own.N, own.position, own.orientation = 5 * 576, np.vstack([own.position, *sites]), None
            own.typeid, own.body = np.repeat([0, 1], [576, 4 * 576]), np.r_[:576, np.repeat(range(576), 4)]
    with gsd.hoomd.open(path, "w") as target:
        for step in range(count):
            frames[step % len(frames)].configuration.step = step
            target.append(frames[step % len(frames)])


def script(path):
    """The sizes of the clusters in each frame."""
    sizes = []
    for frame in gsd.hoomd.open(path):
        side, ways = float(frame.configuration.box[0]), ways_of(frame.particles)
        centres = (frame.particles.position.astype(float) + side / 2) % side
        first, second = cKDTree(centres, boxsize=side).query_pairs(REACH, output_type="ndarray").T
        lines = (centres[second] - centres[first] + side / 2) % side - side / 2
        least = np.linalg.norm(lines, axis=1) * np.cos(HALF_ANGLE)
        bonded = (np.einsum("nki,ni->nk", ways[first], lines).max(1) >= least) & (
            np.einsum("nki,ni->nk", ways[second], -lines).max(1) >= least
        )
        graph = coo_matrix((np.ones(bonded.sum()), (first[bonded], second[bonded])), shape=(len(centres),) * 2)
        sizes.append(np.bincount(connected_components(graph, directed=False)[1]))
    return sizes


def track(*arguments):
    shutil.rmtree("out", ignore_errors=True)
    mmsm("track", *arguments, "-o", "out", "--threads", 1)


def main():
    write("few", 200)
    write("centres", FRAMES)
    write("bodies", FRAMES, with_sites=True)
    patches, close = (*PATCHES, "--bond", "P", "P", REACH), ("--bond", "P", "P", 0.4)
    assert [sum(frame.values()) for frame in clusters("few", *patches)] == list(map(len, script("few")))
    assert clusters("centres", *SITES, *close, "--last", 20) == clusters("bodies", *close, "--last", 20)
    runs = ("centres", *patches), ("centres", *SITES, *close), ("bodies", *close)
    by_patch, by_site, explicit = (1e6 * own / FRAMES for own in in_turn(*(lambda r=r: track(*r) for r in runs)))
    report("track 576 spheres by their patches", by_patch, "explicit sites", explicit, "µs")
    report("the same", by_patch, "gsd and a k-d tree", 1e6 * best_of(lambda: script("few"), 3) / 200, "µs")
    report("the same by sites in their own frame", by_site, "explicit sites", explicit, "µs")
    if (python := ROOT / "build/hoomd/bin/python3").exists():
        package = {"PYTHONPATH": f"{ROOT}/bindings/python/src", "MULTIMSM_LIBRARY": f"{BUILD}/lib/libmultimsm.so"}
        share = output(python, "-B", ROOT / "tests/simulators/in_hoomd.py", "time_writer", env=os.environ | package)
        report("HOOMDWriter, every 1,000 steps", 100 * float(share), "the whole run", 100, "%")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
