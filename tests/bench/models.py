"""Counting, estimation, committors, steps and the bootstrap, beside deeptime and scipy.

Our times are those of whole mmsm commands, with start-up and files. The peers get their arrays for free.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
from deeptime.markov import TransitionCountEstimator
from deeptime.markov.msm import MaximumLikelihoodMSM
from deeptime.markov.tools.analysis import committor
from timing import best_of, report

# isort: split
from harness import BUILD, EDGES, PENTAGONS, mmsm, output

ONE = ("--threads", 1)


def compare_counting(copies):
    rows = np.loadtxt(PENTAGONS / "base-01.csv.gz", delimiter=",", skiprows=1, dtype=int)
    frames = rows[-1, 0] + 1
    clusters = rows[:, 0] * 10**4 + rows[:, 2]
    _, cluster, sizes = np.unique(clusters, return_inverse=True, return_counts=True)
    _, states = np.unique(sizes[cluster] * 1000 + rows[:, 3], return_inverse=True)
    sequences = [np.ascontiguousarray(one, dtype=np.int32) for one in states.reshape(frames, -1).T] * copies
    # Identical runs would count once, so each has its subunits in another order.
    Path(tables := f"tables-{copies}").mkdir()
    for i in range(copies):
        rows[:, 1] = np.tile(np.random.default_rng(i).permutation(len(rows) // frames), frames)
        np.savetxt(f"{tables}/{i}.csv", rows, "%d", ",", header="frame,subunit,cluster,bonds", comments="")
    mmsm("track", tables, "-o", folder := f"copies-{copies}")

    def theirs():
        counts = TransitionCountEstimator(1, "sliding").fit_fetch(sequences)
        return MaximumLikelihoodMSM(reversible=False).fit_fetch(counts).transition_matrix

    ours = best_of(lambda: mmsm("build", folder, "--bins", "0,1", "-o", "model", *ONE), 3)
    mmsm("info", "model", "--export", "matrices")
    assert np.allclose(scipy.io.mmread("matrices/matrix-0.mtx").toarray(), theirs())
    report(f"count and build, {copies} pentagon runs", ours, "deeptime", best_of(theirs, 2), "s")


def step_time(model, steps):
    """In microseconds, without the time to start and to load the model."""
    stepping = ("propagate", model, "--exact", "--show", "n1", *ONE)
    short, long = (best_of(lambda n=n: mmsm(*stepping, "--at", n), 3) for n in (1, steps + 1))
    return 1e6 * (long - short) / steps


def compare_on_triangles():
    output(BUILD / "bin/t3_kinetic", 20, 3000, "t3")
    mmsm("build", "t3", "--bins", "0,1", "-o", "model")
    mmsm("info", "model", "--export", "matrices")
    matrix = scipy.io.mmread("matrices/matrix-0.mtx").tocsr()
    size, about = matrix.shape[0], f"{matrix.shape[0]} states, {matrix.nnz} non-zeros"

    route = ("tpt", "model", "--table", "stationary", "--target", "n60_60_30", "--clusterise", "none", *ONE)
    target = [mmsm("info", "model", "--table", "states").texts("state").index("n60_60_30")]
    assert np.allclose(mmsm(*route)["forward"], committor(matrix, [0], target), atol=1e-8)
    ours, theirs = best_of(lambda: mmsm(*route)), best_of(lambda: committor(matrix, [0], target), 2)
    report(f"stationary committor, {about}", ours, "deeptime", theirs, "s")

    steps, transposed = 20000, matrix.T.tocsr()

    def loop():
        mass = np.eye(1, size)[0]
        for _ in range(steps):
            mass = transposed @ mass
        return mass

    stepping = ("propagate", "model", "--at", steps, "--exact", "--show", "n1")
    assert abs(mmsm(*stepping)["n1"][0] - loop()[0]) < 1e-9
    one = step_time("model", steps)
    report(f"step, {about}", one, "scipy loop", 1e6 * best_of(loop, 2) / steps, "us")

    mmsm("build", "t3", "-o", "model")
    resampled = 1e6 * best_of(lambda: mmsm(*stepping, "--bootstrap", 256, "--threads", 2), 1) / (256 * steps)
    report(
        "256 bootstraps on two threads, per replicate and step", resampled, "our step", step_time("model", steps), "us"
    )

    mmsm("build", "t3", "--estimator", "mass-action", "-o", "model")
    short, long = (best_of(lambda n=n: mmsm("propagate", "model", "--at", n, *ONE), 1) for n in ("1e5", "1e9"))
    report(f"mass action to 1e9, {size} states", long, "ours to 1e5", short, "s")


def time_pentagon_bootstrap():
    mmsm("build", PENTAGONS / "histories", "--bins", EDGES, "-o", "model")
    solve = ("propagate", "model", "--steps", 4000, "--show", "n12")
    ours = best_of(lambda: mmsm(*solve, "--bootstrap", 1000, "--threads", 2), 1)
    report("1,000 pentagon bootstraps of 4,000 steps", ours, "ours without them", best_of(lambda: mmsm(*solve)), "s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        compare_counting(56)
        compare_counting(560)
        compare_on_triangles()
        time_pentagon_bootstrap()
