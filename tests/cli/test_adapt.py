"""What `mmsm adapt` finds, and why it stops."""

import re
from pathlib import Path

import pytest
import simulator
from harness import clusters, mmsm, read, refusal
from loops import EASY, RARE, adapt, command, expect_planted_octahedra, lines, results, true_yield, words


def test_it_climbs_to_a_shell_that_no_plain_run_shows():
    said = adapt(run=command(RARE), budget=4000, steps=200_000)
    runs, rounds, answer = (read(f"loop/{name}.csv") for name in ("runs", "rounds", "answer"))
    assert rounds.names[:6] == ["round", "runs", "frames", "value", "low", "high"]
    assert (rounds["low"][0], rounds["high"][0], rounds.texts("problem")[0]) == (0, 1, "no run shows the target")
    assert (rounds["runs"][-1], rounds["frames"][-1]) == (len(runs.rows), sum(runs["frames"]))
    assert 3900 < rounds["frames"][-1] <= 4000
    assert "It stopped at the budget" in said.text
    assert len(re.findall(r"^mmsm: round \d+: ", said.warnings, re.M)) == len(rounds.rows)

    truth = true_yield(RARE, 200_000)
    assert answer["n8_low"][-1] < truth < answer["n8_high"][-1] < answer["n8_low"][-1] + 0.2
    assert (answer["n8"][-1], answer["trusted"][-1]) == (pytest.approx(rounds["value"][-1]), 1)
    fresh = [row for row in runs.rows if row["start"] == "fresh"]
    assert int(fresh[-1]["round"]) > 1
    assert not any(mmsm("yields", Path("loop", row["path"]), "--show", "n8")["n8"].any() for row in fresh)
    assert len(set(runs.texts("seed"))) == len(runs.rows)
    for row in [row for row in runs.rows if row["start"] == "planted"][::10]:
        label = f"n{row['size']}"
        assert clusters(Path("loop", row["path"]), "--last", 0)[0][label] >= int(row["planted"]) > 0
        assert label in clusters(Path("loop", row["parent"]))[int(row["parent_frame"])]
    assert list(read("loop/figures/rounds.csv")["x"][: len(rounds.rows)]) == list(rounds["frames"])
    assert "Which run came from which" in Path("loop/report.html").read_text()


@pytest.mark.parametrize("flags", [(), ("--tidy",)])
def test_its_manifest_gives_the_same_answer_wherever_the_folder_goes(flags):
    adapt("loop", *flags, budget=2400)
    Path("loop").rename("moved")
    mmsm("run", "moved/runs.csv", "--target", "n8", "--steps", 2000, "--bootstrap", 20, "-o", "again")
    assert read("again/answer.csv").text == read("moved/answer.csv").text
    kept = len(list(Path("moved").glob("runs/*/trajectory")))
    assert (kept < len(read("moved/runs.csv").rows)) == bool(flags)


def test_it_stops_at_the_precision():
    said = adapt("loop", "--precision", 0.03, budget=50_000)
    rounds = read("loop/rounds.csv")
    assert "It stopped at the precision asked for" in said.text
    assert max(rounds["high"][-1] - rounds["value"][-1], rounds["value"][-1] - rounds["low"][-1]) <= 0.03
    assert rounds["frames"][-1] < 25_000
    assert rounds["value"][-1] == pytest.approx(true_yield(EASY, 2000), abs=0.04)


def test_a_narrow_interval_that_is_not_trusted_does_not_stop_it():
    adapt("loop", "--precision", 0.1, run=command(RARE), budget=8000, steps=200_000)
    assert read("loop/answer.csv")["trusted"][-1] == 1
    assert read("loop/answer.csv")["n8"][-1] == pytest.approx(true_yield(RARE, 200_000), abs=0.1)


def test_it_gives_up_on_a_target_that_cannot_form():
    said = adapt(run=command(EASY, 6), budget=100_000)
    assert "more runs will not help: no run shows n8" in said.text
    assert "past 6 subunits" in said.text
    assert read("loop/rounds.csv")["frames"][-1] < 5000
    assert read("loop/answer.csv")["trusted"][-1] == 0


def test_a_larger_budget_goes_on_and_other_settings_are_refused():
    adapt(budget=700)
    first = results()
    assert "differs in --steps, which was 2000" in refusal(*words(steps=3000))
    assert "over the budget" in refusal(*words(budget=300))
    assert results() == first
    adapt(budget=1200)
    assert results()[2].startswith(first[2])
    assert read("loop/rounds.csv")["frames"][-1] > 1100


def test_without_planting_each_start_is_a_frame_of_its_parent():
    noted = f'echo "$MMSM_START,$MMSM_PARENT,$MMSM_PARENT_FRAME" >>"$MMSM_HOME/noted"; {command()}'
    adapt("loop", "--no-planting", run=noted, budget=1600)
    assert set(read("loop/runs.csv").texts("start")) == {"fresh", "continued"}
    assert lines("noted")[0] == ",,"
    for start, parent, frame in (line.split(",") for line in lines("noted") if line != ",,"):
        assert clusters(start) == [clusters(parent)[int(frame)]]


def test_it_chooses_the_conditions_of_its_runs():
    rows = ["path,barrier"]
    for seed, barrier in enumerate([0.6, 0.6, 0.6, 1.8, 1.8, 1.8]):
        simulator.simulate(f"{seed}.csv", 120, seed, "", simulator.off_rates(barrier))
        rows.append(f"{seed}.csv,{barrier}")
    Path("given.csv").write_text("\n".join(rows) + "\n")
    flags = ("--vary", "barrier", "--set", "barrier=1.6")
    assert "give runs at two or more values" in refusal(*words("loop", *flags))
    adapt("loop", "given.csv", *flags, run=command(99), budget=1600)
    rounds, answer = read("loop/rounds.csv"), read("loop/answer.csv")
    assert (rounds["round"][0], rounds["frames"][0]) == (0, 0)
    assert read("loop/runs.csv")["barrier"][1:].mean() > 1.3
    assert answer["n8_low"][-1] - 0.01 < true_yield(1.6, 2000) < answer["n8_high"][-1] + 0.01


@pytest.mark.parametrize(
    ("options", "flags", "message"),
    [
        ({"budget": 50}, (), "less than one run of 80"),
        ({"frames": 2}, (), "the number of frames in a run"),
        ({}, ("--precision", 5), "it is a mass fraction"),
        ({}, ("--lag", 40), "leave nothing of a run"),
        ({}, ("absent.csv",), "absent.csv"),
    ],
)
def test_bad_options_are_refused_before_any_run(options, flags, message):
    assert message in refusal(*words("loop", *flags, run='touch "$MMSM_HOME/ran"', **options))
    assert not Path("ran").exists()


def test_lammps_starts_from_what_is_planted():
    expect_planted_octahedra("with-lammps", 2)
