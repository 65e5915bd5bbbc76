"""The one answer of `mmsm run`: what it chooses, its intervals, and where its trust ends."""

import re
from pathlib import Path

import numpy as np
import pytest
from harness import EDGES, PENTAGONS, ROOT, mmsm, read, refusal
from reactions import Network
from test_report import filaments
from test_statistics import write_runs

LONG = read(PENTAGONS / "long-observed.csv")


def at_steps(answer, column, steps):
    return np.interp(steps, answer["step"], answer[column])


@pytest.mark.parametrize("pattern", ["base-*", "*"])
def test_the_pentagons_answer_meets_the_long_runs(histories, pattern):
    said = mmsm("run", *histories.glob(pattern), "--steps", 4000, "--show", "n12", "-o", "out")
    answer = read("out/answer.csv")
    yields = [selector + end for selector in ("n1", "n12_30", "n12") for end in ("", "_low", "_high")]
    assert answer.names == ["step", "time", "trusted", *yields]
    assert abs(at_steps(answer, "n12", LONG["frame"]) - LONG["n12"]).max() < 0.08
    assert np.all(at_steps(answer, "n12_high", LONG["frame"]) > LONG["n12"] - 2 * LONG["n12_se"])
    assert np.all(at_steps(answer, "n12_low", LONG["frame"]) < LONG["n12"] + 2 * LONG["n12_se"])
    assert answer["trusted"].all()
    assert "warning" not in said.warnings
    assert said.text.startswith(f"Yield:      By time 40000, n12_30 holds {answer['n12_30'][-1]:.3f} (95%")
    again = mmsm("propagate", "out/answer.mmm", "--at", 4000, "--show", "n12")
    assert (again["time"], again["n12"]) == (40000, pytest.approx(answer["n12"][-1], abs=1e-5))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--estimator", "binned", "--bridge", 0], {"estimator": "binned", "bridge": "0", "counted_lag": "1"}),
        (["--estimator", "elementary", "--bridge", 3], {"estimator": "elementary", "bridge": "3"}),
        (["--states", "size", "--lag", 2], {"answer_target": "n12", "counted_lag": "2", "lag": "2"}),
    ],
)
def test_a_users_choice_wins(histories, flags, expected):
    runs = sorted(histories.glob("base-*"))
    mmsm("run", *runs, "--bins", EDGES, "--steps", 500, "--bootstrap", 0, *flags, "-o", "out")
    assert expected.items() <= read("out/model-answer.csv").rows[0].items()
    answer = read("out/answer.csv")
    assert np.isnan(answer["n1_low"]).all()
    assert answer["time"][-1] == 5000 * int(expected.get("lag", 1))
    if "binned" in flags:
        assert list(answer["n12_30"]) == list(read("out/yields.csv")["n12_30"])
    if "elementary" in flags:
        assert "its bonds are asked for" in refusal("run", *runs, *flags, "--target", "n12_30", "-o", "other")


def test_the_answer_goes_above_the_concentration_at_which_the_binned_model_ends(histories):
    said = mmsm("run", *histories.glob("base-*"), "--steps", 500, "--concentration", 1.3, "-o", "out")
    assert "binned model left out" in said.warnings
    again = mmsm("propagate", "out/answer.mmm", "--at", 500, "--concentration", 1.3, "--show", "n1")
    assert read("out/answer.csv")["n1"][-1] == pytest.approx(again["n1"][0], abs=1e-5)


def pairing(random, chance, subunits=200, frames=100):
    """Free subunits pair for good, with a chance that may change with the frame."""
    labels, run = np.arange(subunits), []
    for frame in range(frames):
        run.append(labels.copy())
        free = random.permutation(np.flatnonzero(np.bincount(labels, minlength=subunits)[labels] == 1))
        pairs = min(len(free) // 2, random.poisson(chance(frame) * len(free) * (len(free) - 1) / subunits))
        labels[free[:pairs]] = free[pairs : 2 * pairs]
    return run


def pairing_runs(chance, runs=8):
    return write_runs("runs", [pairing(np.random.default_rng(seed), chance) for seed in range(runs)])


def test_a_split_that_no_run_shows_has_a_bound_and_widens_the_interval_with_time():
    mmsm("build", pairing_runs(lambda _: 0.005), "--estimator", "mass-action", "-o", "model")
    yields = mmsm("propagate", "model", "--at", "100,1e7", "--show", "n1", "--bootstrap", 200)
    assert yields["n1_low"][0] < 1 / (1 + 2 * 0.005 * 100) < yields["n1_high"][0]
    # With 2.4 splits in the 25,000 frames that dimers were watched, a tenth would stay free.
    assert yields["n1"][1] < 1e-4
    assert 0.05 < yields["n1_high"][1] < 0.2


def test_trust_ends_where_the_model_leaves_its_runs_and_the_drift_is_named():
    said = mmsm("run", pairing_runs(lambda frame: 0.02 * (frame > 60)), "--steps", 1000, "-o", "out")
    answer, summary = read("out/answer.csv"), read("out/model-answer.csv")
    limit = summary["untrusted_from"][0]
    assert 0 < limit < 100
    assert list(answer["trusted"]) == list(answer["step"] < limit)
    assert f"do not use the answer from step {limit:.0f} on: the model fits its own runs poorly" in said.warnings
    failed = {row["check"] for row in read("out/checks-answer.csv").rows if row["outcome"] == "failed"}
    assert "join_drift" in failed
    page = Path("out/report.html").read_text()
    assert all(words in page for words in ("end of trust", summary.texts("reason")[0], summary.texts("remedy")[0]))


def test_first_halves_that_do_not_forecast_the_second_fail_their_check():
    mmsm("run", pairing_runs(lambda frame: 0.002 if frame < 50 else 0.01), "--steps", 1000, "-o", "out")
    checks = {row["check"]: row for row in read("out/checks-answer.csv").rows}
    assert "does not forecast its own runs" in checks["forecast"]["problem"]
    assert read("out/candidates.csv").texts("problem") == [checks["forecast"]["problem"]]
    assert checks["join_drift"]["outcome"] == "failed"
    assert read("out/answer.csv")["trusted"][-1] == 0


def test_steady_runs_pass_every_check():
    mmsm("run", pairing_runs(lambda _: 0.005), "--steps", 1000, "-o", "out")
    assert "failed" not in read("out/checks-answer.csv").texts("outcome")
    answer = read("out/answer.csv")
    assert answer["trusted"].all()
    assert answer["n1_low"][-1] < 1 / (1 + 2 * 0.005 * 1000) < answer["n1_high"][-1]


def test_a_cycle_that_is_driven_is_followed_and_named():
    # Trimers grow by a monomer into tetramers, which fall into two dimers.
    cycle = Network(
        [((1,), (1,), 0.02, 0.1), ((1,), (2,), 0.1, 0.005), ((1,), (3,), 0.1, 0.002), ((2,), (2,), 0.002, 0.05)]
    )
    Path("runs").mkdir()
    for seed in range(6):
        cycle.simulate(f"runs/{seed}.csv", [300], 200, seed)
    said = mmsm(
        "run", "runs", "--volume", 300, "--target", "n4", "--steps", 1000, "--contact", 0, "--bridge", 0, "-o", "out"
    )
    assert "do not obey detailed balance" in said.warnings
    assert read("out/answer.csv")["n4"][-1] == pytest.approx(cycle.mass(cycle.solve(cycle.start(1), 1000), 4), abs=0.02)


def test_too_few_runs_to_test_are_trusted_only_as_far_as_they_go():
    mmsm("run", pairing_runs(lambda _: 0.005, 2), "--steps", 1000, "-o", "out")
    assert read("out/model-answer.csv")["untrusted_from"] == 100


def test_filaments_grow_past_the_largest_size_seen():
    Path("runs").mkdir()
    for run in range(8):
        Path(f"runs/{run}.csv").write_text(filaments(np.random.default_rng(run), frames=50))
    seen = int(mmsm("yields", "runs").names[-1][1:])
    said = mmsm("run", "runs", "--steps", 300, "--show", f"n{seen + 1}-400", "-o", "out")
    long_runs = Path("long")
    long_runs.mkdir()
    for run in range(8):
        (long_runs / f"{run}.csv").write_text(filaments(np.random.default_rng(100 + run), frames=301))
    truth = mmsm("yields", long_runs, "--show", f"n{seen + 1}-400")[f"n{seen + 1}-400"][-1]
    answer = read("out/answer.csv")
    assert 0.2 < answer[f"n{seen + 1}-400_low"][-1] < truth < answer[f"n{seen + 1}-400_high"][-1]
    assert re.search(r"do not use the answer from step \d+ on: clusters outgrow", said.warnings)


@pytest.mark.parametrize("version", [1, 2])
def test_a_model_of_an_earlier_format_gives_an_answer_at_its_own_lag(version):
    folder = ROOT / f"tests/formats/v{version}"
    flags = ("--steps", 50, "--contact", 0, "--bridge", 0)
    mmsm("run", folder / "mass-action.mmm", *flags, "-o", "out")
    mmsm("run", folder / "history.mmh", *flags, "-o", "whole")
    assert read("out/model-answer.csv").texts("estimator") == ["reactions"]
    assert read("out/answer.csv")["n1"][-1] == pytest.approx(read("whole/answer.csv")["n1"][-1], abs=0.02)
    assert "another lag needs the history" in refusal("run", folder / "mass-action.mmm", "--lag", 2, "-o", "other")


def test_a_stored_model_among_the_inputs_gives_the_answer_of_its_runs(histories):
    runs = sorted(histories.glob("base-*"))[:6]
    mmsm("build", *runs[:3], "-o", "part.mmm")
    flags = ("--steps", 800, "--bootstrap", 0)
    mmsm("run", "part.mmm", *runs[3:], *flags, "-o", "parts")
    mmsm("run", *runs, *flags, "-o", "whole")
    assert read("parts/answer.csv").text == read("whole/answer.csv").text


@pytest.mark.parametrize("flags", [(), ("--estimator", "elementary", "--bridge", 4)])
def test_every_command_takes_the_answers_model(histories, flags):
    flags = ("--steps", 800, "--bootstrap", 10, *flags)
    mmsm("run", *histories.glob("base-*"), *flags, "-o", "out")
    for command in ("tpt", "entropy", "suggest", "validate", "efficiency", "backward --reward n12"):
        assert mmsm(*command.split(), "out/answer.mmm", "--steps", 800).rows
    assert mmsm("free-energy", "out/answer.mmm", "--standard-concentration", 1)["error"][1] > 0
    assert np.all(read("out/entropy.csv")["rate_sd"][1:] > 0)
    assert read("out/committor-by-size.csv")["forward_sd"][4] > 0


@pytest.mark.parametrize("seed", [1, 2])
def test_a_shell_that_never_split_is_not_drawn_to_split_often(seed):
    system = Network([((1,), (n,), 0.1, off) for n, off in enumerate([0.2, 0.1, 0.02, 0.01, 0], 1)])
    paths = [f"{run}.csv" for run in range(4)]
    for run, path in enumerate(paths):
        system.simulate(path, [120], 200, 10 * seed + run)
    shell_frames = sum(20 * mmsm("yields", path, "--show", "n6")["n6"].sum() for path in paths)
    mmsm("build", *paths, "--volume", 120, "--estimator", "reactions", "-o", "model")
    # So dilute that no piece comes back. No event in that exposure allows at most 3.7, by Poisson.
    alone = ("--start", "n6=1", "--concentration", 1e-12, "--at", round(shell_frames / 10), "--show", "n6")
    found = mmsm("propagate", "model", *alone, "--bootstrap", 400)
    assert np.exp(-0.37) < found["n6_low"][0] < found["n6"][0]
