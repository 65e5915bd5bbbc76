"""The answer on particle dynamics, which no rate law made, and on runs that strain the model."""

import sys
from pathlib import Path

import numpy as np
import pytest
import scale
from harness import FAULTS, MMSM, ROOT, mmsm, output, read, refusal
from test_answer import at_steps, pairing
from test_statistics import write_runs

OCTAHEDRA = FAULTS / "octahedra"
BENCH = ROOT / "tests/bench"


def scores(folder, *flags):
    header, *_, total = output(
        sys.executable, "-B", BENCH / folder / "score.py", MMSM, "--seeds", "1-1", *flags
    ).splitlines()[folder == "zoo" :]
    return dict(zip(header.split(), map(float, total.split()[1:])))


def test_filaments_of_patchy_spheres_meet_their_long_runs():
    found = scores("particles", "--families", "filaments")
    assert found["mean_error"] < 0.035
    assert found["trusted_but_wrong"] == 0


def test_one_seed_of_the_zoo():
    found = scores("zoo", "--families", "shell,flickering")
    assert (found["mean_error"] < 0.02, found["covered"] >= 0.9, found["trusted_but_wrong"]) == (True, True, 0)


@pytest.mark.parametrize(
    ("folders", "selector", "step", "truth", "error"),
    [(["centres"], "n1", 1600, 0.061, 0.006), (["short", "seeded"], "n6_12", 705, 0.234, 0.035)],
)
def test_octahedra_meet_runs_ten_times_as_long(folders, selector, step, truth, error):
    mmsm("run", *(OCTAHEDRA / name for name in folders), "--steps", 1600, "-o", "out")
    answer = read("out/answer.csv")
    assert answer.names[-3] == "n6_12"
    assert at_steps(answer, selector + "_low", step) < truth + 2 * error
    assert at_steps(answer, selector + "_high", step) > truth - 2 * error


def test_a_start_on_a_lattice_bars_only_the_first_steps():
    said = mmsm("run", OCTAHEDRA / "centres", "--steps", 400, "-o", "out")
    answer, summary = read("out/answer.csv"), read("out/model-answer.csv")
    assert "fits the start of its own runs poorly" in said.warnings
    assert 0 < summary["early_from"] <= 10 <= summary["early_to"] < 32
    early = (summary["early_from"] <= answer["step"]) & (answer["step"] <= summary["early_to"])
    assert list(answer["trusted"]) == list(~early)


def test_runs_whose_first_frame_comes_a_period_late_are_all_compared_and_timed_from_their_start():
    mmsm("run", OCTAHEDRA / "patchy-distance", "--steps", 1000, "--target", "n6_12", "-o", "out")
    answer, observed = read("out/answer.csv"), read("out/answer-observed.csv")
    assert set(observed["runs"]) == {12}
    assert observed["step"][0] == 1
    assert observed["n1"][0] == pytest.approx(mmsm("yields", OCTAHEDRA / "patchy-distance")["n1"][0])
    trusted = at_steps(answer, "trusted", observed["step"]) == 1
    gaps = abs(at_steps(answer, "n6_12", observed["step"]) - observed["n6_12"])
    assert trusted.any() and gaps[trusted].max() < 0.05


@pytest.mark.parametrize("flags", [("--contact", 400), ("--bridge", 400), ("--contact", 100, "--bridge", 100)])
def test_lengths_that_leave_no_window_are_refused(flags):
    assert "leave no window in runs of 160 frames" in refusal("run", OCTAHEDRA / "short", *flags, "-o", "out")


def test_options_of_the_reaction_model_that_do_not_hold_are_named():
    flags = ("build", OCTAHEDRA / "short", "--largest", 3, "-o", "model")
    assert "--largest is 3, but the runs hold" in mmsm(*flags, "--estimator", "reactions").warnings
    assert "are for the reaction model" in mmsm(*flags).warnings


def with_contacts(random, run):
    """A fifth of the free subunits touch another in each frame, and stay for one frame or two."""
    shown = np.array(run)
    for frame in range(1, len(run) - 2, 1):
        alone = np.bincount(shown[frame], minlength=shown.shape[1])[shown[frame]] == 1
        later = np.bincount(shown[frame + 1], minlength=shown.shape[1])[shown[frame + 1]] == 1
        free = random.permutation(np.flatnonzero(alone & later))
        pairs = min(len(free) // 2, random.poisson(0.07 * len(free) ** 2 / shown.shape[1]))
        for first, second in free[: 2 * pairs].reshape(-1, 2):
            shown[frame : frame + random.integers(1, 3), first] = second
    return shown


def test_brief_contacts_are_told_from_bonds_and_still_show_in_the_yields():
    randoms = [np.random.default_rng(seed) for seed in range(8)]
    runs = write_runs("runs", [with_contacts(random, pairing(random, lambda _: 0.005)) for random in randoms])
    mmsm("run", runs, "--volume", 200, "--steps", 1000, "-o", "out")
    answer, observed = read("out/answer.csv"), read("out/answer-observed.csv")
    assert read("out/model-answer.csv")["contact"] >= 2
    assert read("out/contacts.csv")["parted"][0] > read("out/contacts.csv")["reached"][0] / 3
    assert abs(at_steps(answer, "n1", observed["step"]) - observed["n1"])[5:-3].max() < 0.05
    assert answer["n1"][-1] == pytest.approx(1 / (1 + 2 * 0.005 * 1000), abs=0.02)
    # Taken for bonds, the contacts make dimers look fragile, and the monomers stay.
    mmsm("run", runs, "--volume", 200, "--steps", 1000, "--contact", 0, "-o", "plain")
    assert read("plain/answer.csv")["n1"][-1] > 0.3
    assert read("plain/answer.csv")["trusted"][-1] == 0


def test_droplets_that_merge_many_times_in_a_frame_are_right_or_not_trusted():
    Path("runs").mkdir()
    scale.droplets("runs", 2000, 4, 30)
    mmsm("run", "runs", "--volume", 1000, "--steps", 30, "--bootstrap", 0, "-o", "out")
    answer = read("out/answer.csv")
    exact = (1 + answer["step"] * 2000 / 90) ** -2
    assert np.all((abs(answer["n1"] - exact) < 0.05) | (answer["trusted"] == 0))
    assert read("out/model-answer.csv").texts("estimator") == ["reactions"]


def test_too_little_memory_is_refused_and_no_other_model_answers():
    Path("runs").mkdir()
    scale.fibres("runs", 100, 4, 100)
    assert "memory" in refusal("run", "runs", "--volume", 1000, "--memory", 10, "-o", "out")


def test_copies_of_a_run_count_once():
    runs = write_runs("runs", [pairing(np.random.default_rng(seed % 3), lambda _: 0.005) for seed in range(6)])
    mmsm("track", runs, "-o", "histories")
    for inputs in ([runs], [runs, "histories"]):
        built = mmsm("build", *inputs, "--bins", "0,1", "-o", "model")
        assert built["runs"] == 3
        assert "identical copies of others, and are counted once" in built.warnings


def test_one_long_run_does_not_narrow_the_interval_as_three_do():
    def reach(long_runs):
        randoms = [np.random.default_rng(seed) for seed in range(8)]
        lengths = [400] * long_runs + [60] * (8 - long_runs)
        runs = [with_contacts(r, pairing(r, lambda _: 0.005, frames=n)) for r, n in zip(randoms, lengths)]
        mmsm("build", write_runs(f"runs{long_runs}", runs), "--estimator", "reactions", "-o", "model")
        found = mmsm("propagate", "model", "--at", 390, "--show", "n1", "--bootstrap", 40)
        return (found["n1"] - found["n1_low"])[-1]

    # From step 60 to 390, the monomers fall from 0.625 to 0.204. A fifth of that is in doubt.
    assert reach(1) == pytest.approx(0.2 * (0.625 - 0.204), abs=0.02)
    assert reach(3) < 0.04
