"""Models on which a solver can go wrong without saying so."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, refusal
from scipy import io, sparse


def imported(*matrices, bins="0,1", precision=17):
    flags = []
    for i, matrix in enumerate(matrices):
        io.mmwrite(f"{i}.mtx", sparse.coo_matrix(matrix), precision=precision, symmetry="general")
        flags += ["--matrix", f"{i}.mtx"]
    sizes = range(1, np.shape(matrices[0])[0] + 1)
    Path("states.csv").write_text("state\n" + "".join(f"n{size}\n" for size in sizes))
    mmsm("build", *flags, "--states", "states.csv", "--bins", bins, "-o", "model")
    return "model"


def test_a_lull_before_a_slow_change_is_not_taken_for_the_end():
    matrix = [[0.99, 0.01, 0], [0.01, 0.989999, 1e-6], [0, 0, 1]]
    yields = mmsm("propagate", imported(matrix))
    assert yields["n3"][-1] > 0.99
    assert yields["n3"][-1] == pytest.approx(np.linalg.matrix_power(matrix, int(yields["step"][-1]))[0, 2], abs=1e-5)


def test_chatter_on_an_edge_ends_and_is_reported():
    low = [[1, 0, 0], [0.1, 0.899999998, 2e-9], [0, 0, 1]]
    high = [[0.8, 0.2, 0], [0, 0.999999999, 1e-9], [0, 0, 1]]
    model = imported(low, high, bins="0,0.5,1")
    yields = mmsm("propagate", model, "--smoothing", 0, "--steps", "1e8", timeout=100)
    assert "chatters" in yields.warnings
    # The monomers stay near a half, so the dimers leak at between the two bins' rates.
    assert 0.5 * (1 - np.exp(-0.1)) < yields["n3"][-1] < 0.55 * (1 - np.exp(-0.2))


@pytest.mark.parametrize("flags", [[], ["--exact"]])
def test_all_mass_in_a_dead_end_came_from_the_source(flags):
    matrix = [[1 - 1e-7, 1e-7, 0, 0], [0.2, 0.6, 0.1, 0.1], [0, 0, 1, 0], [0, 0, 0, 1]]
    steps = ("--steps", "1e5", "--at", "5e4") if flags else ("--steps", "1e7", "--at", "5e6")
    committors = mmsm("tpt", imported(matrix), "--target", "n3", *steps, *flags)
    assert committors["backward"][3] == pytest.approx(1, abs=1e-4)
    assert committors["forward"][1] == pytest.approx(0.25, abs=1e-4)


def test_every_analysis_follows_the_trajectory_of_propagate(histories):
    mmsm("build", *histories.glob("base-*"), "--estimator", "mass-action", "-o", "model")
    flags = ("model", "--concentration", 10, "--steps", 2000)
    yields = mmsm("propagate", *flags, "--at", "1,2000", "--show", "n1,n12_30")
    assert yields["n1"][0] == pytest.approx(0.370, abs=0.001)
    rates = mmsm("tpt", *flags, "--target", "n12_30", "--table", "rates", "--at", 1)
    assert rates["monomer_fraction"][0] == pytest.approx(yields["n1"][0], abs=1e-5)
    backward = mmsm("backward", *flags, "--reward", "n12_30", "--at", 0)
    assert backward["value"][0] == pytest.approx(yields["n12_30"][1], abs=1e-4)
    entropy = [mmsm("entropy", *flags, "--at", "1,50", *exact)["rate"] for exact in ([], ["--exact"])]
    assert entropy[0] == pytest.approx(entropy[1], rel=1e-3)
    assert entropy[0][0] > entropy[0][1] > 0


def test_rows_that_miss_one_by_their_rounding_are_rescaled():
    matrix = np.array([[2 / 3, 1 / 3, 0], [1 / 3, 1 / 3, 1 / 3], [1 / 7, 2 / 7, 4 / 7]])
    yields = mmsm("propagate", imported(matrix, precision=5), "--at", "1e6")
    assert [yields[f"n{size}"][0] for size in (1, 2, 3)] == pytest.approx(
        np.linalg.matrix_power(matrix, 99)[0], abs=1e-4
    )
    matrix[1, 1] -= 0.01
    io.mmwrite("short.mtx", sparse.coo_matrix(matrix), precision=5)
    assert "sum" in refusal("build", "--matrix", "short.mtx", "--states", "states.csv", "--bins", "0,1", "-o", "other")


def test_an_unreachable_target_has_no_nucleus():
    matrix = [[0.9, 0.1, 0, 0], [0.1, 0.8, 0.1, 0], [0, 0.1, 0.9, 0], [0, 0, 0.1, 0.9]]
    rates = mmsm("tpt", imported(matrix), "--target", "n4", "--steps", 1000, "--at", 10, "--table", "rates")
    assert rates["critical_size"][0] <= 0
    assert np.isnan(rates["critical_nucleus"][0])
