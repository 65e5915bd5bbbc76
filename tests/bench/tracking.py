"""Tracking beside a script of python gsd and scipy's k-d tree."""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import gsd.hoomd
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
from harness import MMSM, PENTAGONS, clusters, mmsm

RULE = ("--bond", "E", "E", "0.3")


def best_of(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work, ours, peer, theirs, unit):
    print(f"| {work} | {ours:.3g} {unit} | {peer} | {theirs:.3g} {unit} | {theirs / ours:.3g} |", flush=True)


def write_frames(path, count):
    with gsd.hoomd.open(PENTAGONS / "strong.gsd") as source, gsd.hoomd.open(path, "w") as target:
        frames = list(source)
        for i in range(count):
            frames[i % len(frames)].configuration.step = i
            target.append(frames[i % len(frames)])


def script(path):
    """The size and bond count of each cluster in each frame."""
    result = []
    with gsd.hoomd.open(path) as trajectory:
        for frame in trajectory:
            particles, box = frame.particles, frame.configuration.box[:3].astype(float)
            sites = particles.typeid == particles.types.index("E")
            bodies, owners = np.unique(particles.body[sites], return_inverse=True)
            tree = cKDTree((particles.position[sites] + box / 2) % box, boxsize=box)
            pairs = np.sort(owners[tree.query_pairs(0.3, output_type="ndarray")], axis=1)
            pairs = pairs[pairs[:, 0] != pairs[:, 1]]
            first, second = np.divmod(np.unique(pairs @ (len(bodies), 1)), len(bodies))
            graph = coo_matrix((np.ones(len(first)), (first, second)), shape=(len(bodies),) * 2)
            count, labels = connected_components(graph, directed=False)
            result.append((np.bincount(labels), np.bincount(labels[first], minlength=count)))
    return result


def peak_megabytes(*arguments):
    done = subprocess.run(["/usr/bin/time", "-f", "%M", MMSM, *arguments], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1e3


def main():
    few, many = 1000, 10000
    write_frames("few.gsd", few)
    write_frames("many.gsd", many)
    expected = [dict(Counter(f"n{n}_{b}" for n, b in zip(*frame))) for frame in script("few.gsd")]
    assert clusters("few.gsd", *RULE) == expected

    theirs = 1e6 * best_of(lambda: script("few.gsd"), 3) / few
    one, two = (
        1e6 * best_of(lambda n=n: mmsm("track", "many.gsd", *RULE, "-o", "out", "--threads", n)) / many for n in (1, 2)
    )
    report("GSD frame of 1,625 particles, one thread", one, "gsd and k-d tree", theirs, "us")
    report("the same, two threads in one file", two, "ours on one thread", one, "us")
    large, small = (peak_megabytes("track", name, *RULE, "-o", "out") for name in ("many.gsd", "few.gsd"))
    report("memory, 10,000 frames", large, "ours on 1,000 frames", small, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
