import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from harness import EDGES, MMSM, PENTAGONS, call, mmsm, read, refusal
from scipy.sparse.csgraph import connected_components

LONG = read(PENTAGONS / "long-observed.csv")


def long_time_error(model):
    return mmsm("propagate", model, "--at", ",".join(LONG.texts("frame")), "--show", "n12")["n12"] - LONG["n12"]


def test_mass_action_predicts_the_long_runs_from_the_base_runs_alone(histories):
    assert mmsm("build", *histories.glob("base*"), "--estimator", "mass-action", "-o", "model").warnings == ""
    assert abs(long_time_error("model")).max() < 0.08
    assert mmsm("reactions", "model").texts("reaction")[0] in ("2 n1_0 -> n2_1", "n2_1 -> 2 n1_0")
    fed = mmsm("propagate", "model", "--at", "99,100", "--concentration", 2, "--dilute", "100:4", "--add", "100:1")
    assert fed["total"] == pytest.approx([2, 1.5])


def test_the_optimiser_lowers_the_misfit_and_keeps_fixed_edges(model, histories):
    edges = mmsm("bins", model, "--fixed", 0.66, "--norm", 1, "-o", "better")
    assert edges["cost"][0] < edges["first_cost"][0]
    assert 0.66 in edges["edge"]
    assert mmsm("bins", "better", "--norm", 1)["first_cost"][0] == pytest.approx(edges["cost"][0])
    other = mmsm("bins", model, "--observed", histories / "base-02.mmh", "--norm", "inf", "--show", "n1")
    assert other["first_cost"][0] != edges["first_cost"][0]


def test_refinement_splits_a_wide_bin(histories):
    edges = mmsm("bins", histories, "--bins", "0,0.9,1", "--refine", "--steps", 4000, "--bootstrap", 40)
    assert len(edges.rows) > 3
    assert edges["cost"][0] < edges["first_cost"][0]


def test_the_base_runs_are_flagged_and_need_low_fractions(histories):
    base = sorted(histories.glob("base*"))
    assert "long-time prediction is not supported" in mmsm("validate", *base, "-o", "out").text
    assert read("out/summary.csv")["trusted"] == 0
    assert all(read(path).rows for path in Path("out").iterdir())
    first = mmsm("suggest", *base, "--steps", 4000).rows[0]
    assert float(first["high"]) <= 0.7
    assert first["remedy"] in ("continued", "reduced", "fraction")


def test_timescales_are_those_of_numpys_eigenvalues(histories):
    flags = (histories, "--bins", "0,1")
    mmsm("build", *flags, "-o", "model")
    mmsm("info", "model", "--export", "out")
    matrix = scipy.io.mmread("out/matrix-0.mtx").toarray()
    labels = connected_components(matrix, connection="strong")[1]
    kept = matrix[labels == labels[0]][:, labels == labels[0]]
    kept += np.diag(1 - kept.sum(1))
    expected = -10 / np.log(np.sort(abs(np.linalg.eigvals(kept)))[-2:-5:-1])
    assert mmsm("validate", *flags, "--table", "timescales")["timescale"][:3] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("command", "column"),
    [
        (("propagate", "--at", "100,900", "--show", "n12"), "n12"),
        (("tpt", "--steps", 2000, "--at", 300, "--table", "sizes"), "forward"),
        (("entropy", "--at", "100,900"), "rate"),
        (("free-energy", "--standard-concentration", 1), "helmholtz"),
    ],
)
def test_bootstraps_keep_the_estimate_and_ignore_threads(model, command, column):
    plain = (command[0], model, *command[1:])
    table = mmsm(*plain, "--bootstrap", 30, "--seed", 4, "--threads", 1)
    assert list(table[column]) == list(mmsm(*plain)[column])
    assert table[column + "_low"][1] < table[column + "_mean"][1] < table[column + "_high"][1]
    assert table.text == mmsm(*plain, "--bootstrap", 30, "--seed", 4, "--threads", 5).text
    assert table.text != mmsm(*plain, "--bootstrap", 30, "--seed", 5).text


def test_efficiency_follows_the_spread_of_the_runs(model, histories):
    table = mmsm("efficiency", model, "--steps", 4000, "--target", "n12", "--error", 0.01, "--bootstrap", 30)
    error = mmsm("yields", *histories.glob("base*"), "--errors", "--show", "n12")["n12_se"][-1]
    assert table["brute_force_runs"] == np.ceil(20 * error**2 / 0.01**2)
    assert table["speedup"] == pytest.approx(table["brute_force_time"] / table["model_time"])


def mpirun(*arguments):
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "plm_rsh_agent", "false", "-n", "2"]
    subprocess.run([*launcher, MMSM, *map(str, arguments), "--shard", "auto"], check=True, timeout=120)


def test_tracking_under_mpirun_equals_one_process_and_a_rerun_skips():
    flags = ("track", PENTAGONS / "runs.csv", "--bond", 4, 4, 0.3, "-o", "out")
    mpirun(*flags)
    mmsm(*flags[:-1], "alone")
    assert {p.name: p.read_bytes() for p in Path("out").iterdir()} == {
        p.name: p.read_bytes() for p in Path("alone").iterdir()
    }
    inodes = {path: path.stat().st_ino for path in Path("out").iterdir()}
    Path("out/base-07.mmh").write_text("damaged")
    mmsm(*flags)
    assert [path.name for path in inodes if path.stat().st_ino != inodes[path]] == ["base-07.mmh"]
    mmsm(*flags, "--last", 9)
    assert set(mmsm("info", "out")["frames"]) == {10}


def test_a_changed_input_is_tracked_again():
    Path("run").write_text("frame,subunit,cluster\n0,1,1\n0,2,1\n")
    mmsm("track", "run", "-o", "out")
    Path("run").write_text("frame,subunit,cluster\n0,1,1\n0,2,2\n")
    mmsm("track", "run", "-o", "out")
    assert mmsm("yields", "out").names == ["frame", "n1"]


def test_bootstrap_shards_merge_to_the_bit(model):
    flags = ("propagate", model, "--steps", 500, "--bootstrap", 21)
    expected = mmsm(*flags).text
    mpirun(*flags, "--work", "parts")
    before = sorted(os.listdir("parts"))
    assert mmsm(*flags, "--work", "parts").text == expected
    assert sorted(os.listdir("parts")) == before != []

    shutil.rmtree("parts")
    array = {"SLURM_ARRAY_TASK_COUNT": "3", "SLURM_ARRAY_TASK_MIN": "1", "SLURM_ARRAY_TASK_ID": "3"}
    assert call(*flags, "--work", "parts", "--shard", "auto", env=os.environ | array).stdout == ""
    assert os.listdir("parts")[0].endswith("-2.mmb")
    assert mmsm(*flags, "--work", "parts").text == expected
    assert "--work" in refusal(*flags, "--shard", "0/2", status=2)
    assert EDGES in mmsm("info", model).text
