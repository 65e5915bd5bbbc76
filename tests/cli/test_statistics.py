"""Errors, checks and free energies where the right value is known."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, read


def write_runs(name, labels):
    """From cluster labels by run, frame and subunit."""
    Path(name).mkdir()
    for run, frames in enumerate(labels):
        rows = (f"{f},{s},{label}\n" for f, frame in enumerate(frames) for s, label in enumerate(frame))
        Path(f"{name}/{run}.csv").write_text("frame,subunit,cluster\n" + "".join(rows))
    return name


@pytest.mark.parametrize("lag", [1, 3, 8])
def test_one_event_has_one_events_error_at_any_lag(lag):
    runs = write_runs("runs", [[[0, 1, 2, 3]] * 50 + [[0, 0, 2, 3]] * 50])
    flags = (runs, "--volume", 4, "--lag", lag)
    mmsm("build", *flags, "--estimator", "mass-action", "-o", "model")
    reaction = mmsm("reactions", "model")
    exposure = (50 * 4 * 3 + (50 - lag) * 2 * 1) / 4
    assert (reaction["events"], reaction["windows"]) == (1, lag)
    assert reaction["rate"] == pytest.approx(lag / exposure)
    assert reaction["rate_error"] == pytest.approx(reaction["rate"])
    assert reaction["rate_high"] / reaction["rate"] == pytest.approx(5.57, rel=0.01)  # Poisson's, for one count
    assert mmsm("build", *flags, "--estimator", "mass-action", "--prune", 2, "-o", "pruned")["reactions"] == 0

    # Each of the two monomers makes one transition.
    for prune, forms in ((2, True), (3, False)):
        mmsm("build", *flags, "--bins", "0,1", "--prune", prune, "-o", "binned")
        assert (mmsm("propagate", "binned", "--at", 5, "--show", "n2")["n2"][0] > 0) == forms
    assert list(mmsm("validate", *flags, "--bins", "0,1", "--steps", 5, "--table", "states")["exits"]) == [2, 0]
    for estimator, events in (("mass-action", 1), ("binned", 2)):
        ranked = mmsm(
            "suggest", *flags, "--estimator", estimator, "--bins", "0,1", "--steps", 5, "--table", "transitions"
        )
        assert ranked["events"][0] == events


def test_a_longer_lag_does_not_make_few_events_trusted():
    # A dimer forms and parts ten times, which leaves its free energy open by 0.3 kT.
    runs = write_runs("runs", [([[0, 1, 2, 3]] * 40 + [[0, 0, 2, 3]] * 40) * 10 + [[0, 1, 2, 3]] * 40])
    for estimator in ("binned", "mass-action"):
        mmsm("build", runs, "--volume", 4, "--lag", 8, "--bins", "0,1", "--estimator", estimator, "-o", "model")
        assert list(mmsm("free-energy", "model", "--standard-concentration", 1)["trusted"]) == [1, 0]


def dimer_runs(seed, runs=4, subunits=60, frames=400):
    """Exact: per volume of 60 and frame, dimers form 0.05 [1]^2 times and part 0.2 [2] times."""
    random = np.random.default_rng(seed)
    for _ in range(runs):
        labels, time, run = np.arange(subunits), 0, []
        while len(run) < frames:
            sizes = np.bincount(labels, minlength=subunits)
            free, bound = np.flatnonzero(sizes[labels] == 1), np.flatnonzero(labels != np.arange(subunits))
            join, part = 0.05 * len(free) * (len(free) - 1) / 60, 0.2 * len(bound)
            time += random.exponential(1 / (join + part))
            run += [labels.copy()] * (min(frames, int(time) + 1) - len(run))
            if random.random() < join / (join + part):
                first, second = random.choice(free, 2, replace=False)
                labels[second] = first
            else:
                leaving = random.choice(bound)
                labels[leaving] = leaving
        yield run


@pytest.mark.parametrize("estimator", ["binned", "mass-action"])
@pytest.mark.parametrize("free", [0, 12])
def test_inert_runs_leave_the_dimers_free_energy_alone(estimator, free):
    active = write_runs("active", dimer_runs(1))
    # Frozen 12-mers, with or without a few subunits that react among them.
    gas = dimer_runs(2, subunits=free) if free else [[[]] * 400] * 4
    inert = write_runs("inert", [[[*frame, *(100 + np.arange(60 - free) // 12)] for frame in run] for run in gas])
    mmsm("build", active, inert, "--volume", 60, "--bins", "0,1", "--estimator", estimator, "-o", "model")
    table = mmsm("free-energy", "model", "--standard-concentration", 1)
    assert table["helmholtz"][1] == pytest.approx(np.log(4), abs=0.06)
    assert table["trusted"][1] == 1


def test_a_check_that_cannot_run_does_not_pass(histories):
    mmsm("build", *histories.glob("base*"), "--estimator", "mass-action", "-o", "model")
    said = mmsm("validate", "model", "--steps", 400, "--concentration", 1.5, "-o", "out").text
    assert "Every check passed" not in said
    assert "'bias' was not run" in said
    bias = next(row for row in read("out/checks.csv").rows if row["check"] == "bias")
    assert (bias["outcome"], bias["passed"]) == ("not run", "0")
    assert "no data above 1" in bias["problem"]
    assert read("out/summary.csv")["trusted"] == 0


def test_a_binned_build_says_when_it_misses_its_own_runs():
    # No one matrix describes both runs that react and runs that do not.
    runs = write_runs("runs", dimer_runs(3))
    frozen = write_runs("frozen", [[range(60)] * 1000] * 4)
    flags = ("--volume", 60, "--bins", "0,1", "-o", "model")
    assert "poorly" not in mmsm("build", runs, *flags).warnings
    assert "fits its own runs poorly" in mmsm("build", runs, frozen, *flags).warnings


def test_a_prediction_is_set_against_runs_of_its_own_concentration_and_start(histories):
    def run(*flags):
        mmsm("run", histories, "--bins", "0,0.6,0.8,1", "--steps", 400, "--bootstrap", 0, *flags, "-o", "out")
        return Path("out/report.html").read_text(), read("out/observed.csv")

    said, observed = run("--concentration", 0.8)
    assert observed["n1"] == pytest.approx(mmsm("yields", *histories.glob("n100*"))["n1"])
    assert "Rings are the mean of the runs" in said
    for flags in (("--concentration", 0.7), ("--start", "n1_0=0.5,n12_30=0.5")):
        said, observed = run(*flags)
        assert observed.text.startswith("step,time,runs,n1,n1_se")
        assert not observed.rows
        assert "No run has this concentration and start" in said
        assert "observed" not in Path("out/figures/yields.csv").read_text()
