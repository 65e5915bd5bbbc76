"""Errors, checks and free energies where the right value is known."""

from pathlib import Path

import pytest
from harness import mmsm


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
