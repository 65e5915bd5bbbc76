"""Tracking beside python gsd with scipy's k-d tree or freud, and reading dumps beside zlib."""

import gzip
import os
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import freud
import gsd.hoomd
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from timing import best_of, in_turn, report

# isort: split
from harness import MMSM, PENTAGONS, clusters, mmsm

RULE = ("--bond", "E", "E", "0.3")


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


def with_freud(path):
    """The size of each cluster in each frame."""
    result = []
    with gsd.hoomd.open(path) as trajectory:
        for frame in trajectory:
            sites = frame.particles.typeid == frame.particles.types.index("E")
            bodies, owners = np.unique(frame.particles.body[sites], return_inverse=True)
            points = frame.particles.position[sites]
            query = freud.locality.AABBQuery(freud.box.Box.from_box(frame.configuration.box), points)
            pairs = owners[query.query(points, {"r_max": 0.3, "exclude_ii": True}).toNeighborList()[:]]
            graph = coo_matrix((np.ones(len(pairs)), pairs.T), shape=(len(bodies),) * 2)
            result.append(np.bincount(connected_components(graph, directed=False)[1]))
    return result


def compare_dumps():
    frames = gzip.decompress((PENTAGONS / "base-01.dump.gz").read_bytes()).split(b"ITEM: TIMESTEP\n")[1:]
    text = b"".join(b"ITEM: TIMESTEP\n%d\n" % i + frame.split(b"\n", 1)[1] for i, frame in enumerate(frames * 10))
    Path("dump").write_bytes(text)
    Path("packed").write_bytes(packed := gzip.compress(text, 6))
    tracking = ("--bond", 4, 4, 0.3, "-o", "out", "--threads")
    plain, two = in_turn(*(lambda n=n: track("dump", *tracking, n) for n in (1, 2)))
    unpacking = best_of(lambda: track("packed", *tracking, 1), 3)
    report(f"read and track a dump of {len(text) / 1e6:.0f} MB", plain, "300 MB/s", len(text) / 300e6, "s")
    report("the same, two threads in one file", two, "ours on one thread", plain, "s")
    report("the same, gzipped on one thread", unpacking, "zlib alone", best_of(lambda: gzip.decompress(packed), 3), "s")


def track(*arguments):
    """Afresh, as mmsm skips what it has tracked before."""
    shutil.rmtree("out", ignore_errors=True)
    mmsm("track", *arguments)


def peak_megabytes(*arguments):
    shutil.rmtree("out")
    done = subprocess.run(["/usr/bin/time", "-f", "%M", MMSM, *arguments], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1e3


def main():
    few, many = 1000, 10000
    write_frames("few.gsd", few)
    write_frames("many.gsd", many)
    expected = [dict(Counter(f"n{n}_{b}" for n, b in zip(*frame))) for frame in script("few.gsd")]
    assert clusters("few.gsd", *RULE) == expected

    theirs = 1e6 * best_of(lambda: script("few.gsd"), 3) / few
    seconds = in_turn(*(lambda n=n: track("many.gsd", *RULE, "-o", "out", "--threads", n) for n in (1, 2)))
    one, two = (1e6 * own / many for own in seconds)
    report("GSD frame of 1,625 particles, one thread", one, "gsd and k-d tree", theirs, "us")
    freud.parallel.set_num_threads(1)
    assert all(sorted(a) == sorted(b) for a, (b, _) in zip(with_freud("few.gsd"), script("few.gsd")))
    report("the same", one, "gsd and freud", 1e6 * best_of(lambda: with_freud("few.gsd"), 2) / few, "us")
    report("the same, two threads in one file", two, "ours on one thread", one, "us")
    large, small = (peak_megabytes("track", name, *RULE, "-o", "out") for name in ("many.gsd", "few.gsd"))
    report("memory, 10,000 frames", large, "ours on 1,000 frames", small, "MB")
    compare_dumps()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
