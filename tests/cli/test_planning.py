"""What to run next, the starts for it, and runs that have a parent."""

import sys
from pathlib import Path

import numpy as np
import pytest
import simulator
from harness import FAULTS, PENTAGONS, ROOT, clusters, mmsm, read, refusal
from test_answer import pairing, pairing_runs
from test_particles import with_contacts
from test_statistics import write_runs

sys.path.insert(0, str(ROOT / "tests/bench/particles"))
import systems

OCTAHEDRA = FAULTS / "octahedra"


def shell_runs(barrier, runs=4):
    Path("runs").mkdir()
    for seed in range(runs):
        simulator.simulate(f"runs/{seed}.csv", 80, seed, "", simulator.off_rates(barrier))
    return "runs"


def test_the_error_that_is_foretold_is_that_of_counting():
    # With k known from n events, x = 1 / (1 + 2 k t) is off by x (1 - x) / sqrt(n). A run has 50 events.
    plan = mmsm("suggest", pairing_runs(lambda _: 0.005), "--steps", 100, "--target", "n2", "--budget", 2400)
    assert sum(plan["frames"]) == 2400
    assert plan["error"][0] == pytest.approx(0.25 / (8 * 50) ** 0.5, rel=0.1)
    assert plan["error_after"][-1] == pytest.approx(0.25 / (32 * 50) ** 0.5, rel=0.1)
    assert np.all(np.diff(plan["error_after"]) <= 0)


def test_a_batch_is_varied_and_its_start_files_hold_what_it_says():
    flags = ("--steps", 20_000, "--target", "n8", "--budget", 2000, "--volume", 150)
    plan = mmsm("suggest", shell_runs(1.8), *flags, "-o", "starts")
    assert len(set(plan.texts("advice"))) > 2
    for row in plan.rows:
        assert (row["start"] == "fresh") == (row["start_file"] == "")
        if row["start"] == "planted":
            (found,) = clusters(row["start_file"])
            assert found[f"n{row['size']}"] >= int(row["planted"])
            assert sum(int(label[1:]) * count for label, count in found.items()) == 150
    thinner = mmsm("suggest", "runs", *flags, "--concentration", 0.6, "-o", "thinner")
    reduced = thinner.rows[thinner.texts("start").index("reduced")]
    assert (clusters(reduced["start_file"]), float(reduced["concentration"])) == ([{"n1": 90}], pytest.approx(0.6))


def test_a_target_that_no_run_shows_leaves_the_rest_of_the_answer_and_says_how_to_go_on():
    said = mmsm("run", shell_runs(3.2), "--target", "n8", "--steps", 100_000, "-o", "out")
    answer = read("out/answer.csv")
    assert "no run shows n8" in said.warnings and "planted" in said.warnings and "mmsm adapt" in said.warnings
    assert (answer["n8_low"][-1], answer["n8_high"][-1], answer["trusted"][-1]) == pytest.approx((0, 1, 0), abs=1e-6)
    # Dimers hold 2 x^2 / e^3.2 of the mass, and trimers 3 x^3 / e^6.4.
    assert (np.interp(60, answer["step"], answer["n1"]), answer["trusted"][5]) == (pytest.approx(0.926, abs=0.02), 1)
    assert max(read("out/next-runs.csv")["size"]) == int(mmsm("yields", "runs").names[-1][1:])
    assert "n800" in refusal("run", "runs", "--target", "n800", "-o", "out")


@pytest.mark.parametrize("table", ["fractions", "runs"])
def test_a_frame_that_has_been_run_from_is_not_asked_for_again(table):
    flags = ("--steps", 1600, "--estimator", "reactions", "--table", table, "--no-planting")
    plan = mmsm("suggest", OCTAHEDRA / "short", OCTAHEDRA / "continued", *flags)
    asked = [Path(name).stem for name in plan.texts("run" if table == "fractions" else "parent")]
    assert "r2" not in asked and any(name.startswith("c") for name in asked)


def test_the_run_that_limits_how_far_the_model_is_attested_goes_on_first():
    randoms = [np.random.default_rng(seed) for seed in range(6)]
    lengths = [300, 200, 100, 60, 60, 60]
    runs = write_runs(
        "runs", [with_contacts(r, pairing(r, lambda _: 0.005, frames=n)) for r, n in zip(randoms, lengths)]
    )
    plan = mmsm("suggest", runs, "--steps", 2000, "--target", "n2", "--frames", 60, "--budget", 240)
    assert Path(plan.texts("parent")[0]).stem == "2"


def test_planted_rings_are_different_ones_that_last():
    system, patchy = systems.FAMILIES["rings"], systems.build_simulator(Path.cwd())
    system.simulate(patchy, "run.dump", 150, 1, form="dump")
    made = mmsm("frame", "run.dump", *system.rules, "--capsids", 20, "--target", "n4", "-o", "start.data")
    assert (made["planted"], made.texts("states")) == (20, ["20 n4_3"])
    assert made["different"] > 5
    system.simulate(patchy, "next.dump", 3, 2, form="dump", start="start.data")
    assert list(mmsm("yields", "next.dump", *system.rules, "--show", "n4-600")["n4-600"] * 600 > 64) == [True] * 3


def test_clusters_are_planted_beside_a_number_of_monomers():
    rule = ("--bond", "E", "E", 0.3)
    made = mmsm("frame", PENTAGONS / "strong.gsd", *rule, "--subunits", 14, "--capsids", 5, "-o", "start.gsd")
    assert made.texts("states") == ["5 n12_30"]
    assert clusters("start.gsd", *rule) == [{"n1_0": 14, "n12_30": 5}]


def test_a_tables_start_keeps_the_types_of_its_subunits():
    rows = [f"{frame},{k},{k // 3 * 3 if frame and k < 6 else k},{'AAB'[k % 3]}" for frame in (0, 1) for k in range(18)]
    Path("run.csv").write_text("\n".join(["frame,subunit,cluster,type", *rows]) + "\n")
    mmsm("frame", "run.csv", "--capsids", 5, "--target", "n3", "-o", "start.csv")
    assert clusters("start.csv", "--composition") == [{"n1_A1": 2, "n1_B1": 1, "n3_A2_B1": 5}]


def family(parents, start="continued"):
    """Runs from monomers, each with one that goes on from its end."""
    rows = ["path,parent,parent_frame,start"]
    runs = []
    for seed in range(parents):
        whole = pairing(np.random.default_rng(seed), lambda _: 0.005, frames=200)
        runs += [whole[:100], whole[99:]]
        rows += [f"runs/{2 * seed}.csv,,,", f"runs/{2 * seed + 1}.csv,runs/{2 * seed}.csv,99,{start}"]
    if not Path("runs").exists():
        write_runs("runs", runs)
    Path("runs.csv").write_text("\n".join(rows) + "\n")
    return "runs.csv"


def test_a_run_is_as_old_as_its_parents_frame_and_they_count_as_one():
    mmsm("track", family(3), "-o", "histories")
    assert list(mmsm("info", "histories")["parent_frame"]) == [-1, 99] * 3
    mmsm("build", "histories", "--bins", "0,1", "-o", "model")
    assert "has 3" in mmsm("propagate", "model", "--steps", 9, "--bootstrap", 9).warnings
    mmsm("run", "histories", "--target", "n6", "--steps", 1000, "--bootstrap", 0, "-o", "out")
    assert read("out/model-answer.csv")["untrusted_from"] == 200


def test_the_first_frames_of_planted_runs_are_left_out_at_no_cost_to_the_answer():
    ends = []
    for start in ("continued", "planted"):
        mmsm("build", family(3, start), "--estimator", "reactions", "--contact", 4, "-o", "model")
        ends.append(mmsm("propagate", "model", "--steps", 100)["n1"][-1])
    assert ends[1] == pytest.approx(ends[0], abs=0.02)


def test_a_bad_parent_is_refused_by_its_line():
    assert "line 3: the start is" in refusal("info", family(1, "branched"))
    Path("runs.csv").write_text("path,parent,parent_frame\nruns/1.csv,runs/0.csv,-4\n")
    assert "line 2: parent_frame is -4" in refusal("info", "runs.csv")
