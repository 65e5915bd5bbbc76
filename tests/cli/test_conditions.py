"""Rates that depend on a parameter, at one value or along a protocol."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, read, refusal
from reactions import GAINS, Network, shell, shell_yield


def protocol_file(rows, header="step,energy"):
    Path("protocol.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return "protocol.csv"


@pytest.fixture(scope="module")
def counted(energies, tmp_path_factory):
    path = tmp_path_factory.mktemp("counted") / "counted.mmm"
    mmsm("build", energies, "--vary", "energy", "--estimator", "mass-action", "-o", path)
    return path


def predictions(model):
    for protocol in ([(0, 2.4)], [(0, 3.2)], [(0, 3.4), (60, 2.2)], [(0, 2.2), (300, 3.5), (320, 2.5)]):
        flags = ("--set", f"energy={protocol[0][1]}") if len(protocol) == 1 else ("--protocol", protocol_file(protocol))
        yield (
            mmsm("propagate", model, *flags, "--at", 1000, "--show", "n16", "--bootstrap", 60),
            shell_yield(protocol, 1000),
        )


def test_yields_at_other_energies_and_under_protocols(varied):
    cases = list(predictions(varied))
    assert np.mean([abs(found["n16"][0] - truth) for found, truth in cases]) < 0.03
    assert all(found["n16_low"][0] < truth < found["n16_high"][0] for found, truth in cases)


def test_the_intervals_of_counted_reactions_allow_for_steps_that_the_lag_hides(counted):
    assert all(found["n16_low"][0] < truth < found["n16_high"][0] for found, truth in predictions(counted))


def test_a_protocol_is_its_stages_one_after_the_other(varied):
    flags = ("--show", "states", "--tolerance", 1e-9)
    whole = mmsm("propagate", varied, "--protocol", protocol_file([(0, 3.4), (70, 2.1)]), "--at", "70,200", *flags)
    first = mmsm("propagate", varied, "--set", "energy=3.4", "--at", 70, *flags)
    start = ",".join(f"{name}={first[name][0]}" for name in first.names[2:])
    second = mmsm("propagate", varied, "--set", "energy=2.1", "--start", start, "--at", 130, *flags)
    for name in first.names[2:]:
        assert whole[name] == pytest.approx([first[name][0], second[name][0]], abs=1e-7)
    # So are its entropy production, and the chance of a subunit to end in a shell.
    rates = mmsm("entropy", varied, "--protocol", "protocol.csv", "--at", "69,100", "--tolerance", 1e-9)["rate"]
    assert rates[0] == pytest.approx(mmsm("entropy", varied, "--set", "energy=3.4", "--at", 69)["rate"][0], rel=1e-3)
    later = ("--set", "energy=2.1", "--start", start)
    assert rates[1] == pytest.approx(mmsm("entropy", varied, *later, "--at", 30)["rate"][0], rel=1e-3)
    backward = mmsm("backward", varied, "--protocol", "protocol.csv", "--steps", 200, "--reward", "n16", "--at", 0)
    assert backward["value"][0] == pytest.approx(whole["n16_43"][1], abs=1e-5)
    committors = mmsm("tpt", varied, "--protocol", "protocol.csv", "--steps", 200, "--at", 100, "--target", "n16")
    alone = mmsm("tpt", varied, *later, "--steps", 130, "--at", 30, "--target", "n16")
    assert committors["forward"] == pytest.approx(alone["forward"], abs=1e-4)


def test_remarks_in_a_protocol_change_nothing(varied):
    Path("remarks.csv").write_text('step,Notes,energy\n0,"cold, to nucleate",3.4\n70,,2.1\n')
    files = ("remarks.csv", protocol_file([(0, 3.4), (70, 2.1)]))
    remarked, plain = (mmsm("propagate", varied, "--protocol", file, "--at", "70,200") for file in files)
    assert (remarked.text, remarked.warnings) == (plain.text, plain.warnings)


def test_a_protocol_goes_with_feeding_and_dilution(varied):
    fed = [(0, 3.0, 0.3), (100, 2.4, 0.5), (400, 2.4, 0.2)]
    flags = ("--at", 1000, "--show", "n16", "--concentration", 1.2)
    found = mmsm("propagate", varied, "--protocol", protocol_file(fed, "step,energy,feed"), *flags)
    assert (found["n16"][0], found["total"][0]) == (
        pytest.approx(shell_yield(fed, 1000, 1.2), abs=0.03),
        pytest.approx(1.2),
    )
    found = mmsm("propagate", varied, "--protocol", protocol_file([(0, 3), (100, 2.4)]), "--dilute", "100:2", *flags)
    truth = shell(2.4).solve(shell(3).solve(shell(3).start(1.2), 100) / 2, 900)
    assert found["n16"][0] == pytest.approx(shell(3).mass(truth, 16), abs=0.03)


def test_free_energies_and_slopes_at_a_set_value(varied):
    found = mmsm("free-energy", varied, "--set", "energy=2.4", "--standard-concentration", 1)
    truth = np.cumsum([0] + [4.2 - 2.4 * gain for gain in GAINS])
    assert found["helmholtz"][:4] == pytest.approx(truth[:4], abs=0.3)
    reactions = mmsm("reactions", varied, "--set", "energy=2.4")
    slopes = dict(zip(reactions.texts("reaction"), reactions["slope_energy"]))
    assert slopes["n3_2 -> n1_0 + n2_1"] == pytest.approx(-1, abs=0.4)
    assert slopes["n1_0 + n4_5 -> n5_8"] == pytest.approx(0, abs=0.3)


def dimer_runs(offs, header="temperature"):
    rows = [f"path,volume,{header}"]
    for value, off in list(offs.items()) * 3:
        Network([((1,), (1,), 0.02, off)]).simulate(f"{len(rows)}.csv", [300], 150, len(rows))
        rows.append(f"{len(rows)}.csv,300,{value}")
    Path("runs.txt").write_text("\n".join(rows) + "\n")
    return "runs.txt"


def parting(estimator, vary, runs, setting):
    mmsm("build", runs, "--vary", vary, "--estimator", estimator, "-o", "model")
    reactions = mmsm("reactions", "model", "--set", setting)
    return reactions["rate"][reactions.texts("reaction").index("n2_1 -> 2 n1_0")]


@pytest.mark.parametrize("estimator", ["mass-action", "elementary"])
def test_arrhenius_law_from_two_temperatures_and_a_curve_from_three(estimator):
    runs = dimer_runs({t: 0.2 * np.exp(-4 / t) for t in (1, 4)})
    assert parting(estimator, "1/temperature", runs, "temperature=2") == pytest.approx(0.2 * np.exp(-2), rel=0.15)
    assert parting(estimator, "temperature", runs, "temperature=2") < 0.6 * 0.2 * np.exp(-2)
    runs = dimer_runs({t: 0.04 * np.exp(-((t - 2) ** 2)) for t in (1, 2, 3)})
    assert parting(estimator, "temperature", runs, "temperature=1.5") == pytest.approx(0.04 * np.exp(-0.25), rel=0.15)


@pytest.mark.parametrize("estimator", ["mass-action", "elementary"])
def test_two_parameters(estimator):
    offs = {f"{x},{y}": 0.01 * np.exp(x - 0.5 * y) for x in (0, 1) for y in (0, 2)}
    runs = dimer_runs(offs, "salt,ph")
    assert parting(estimator, "salt,ph", runs, "ph=0.5,salt=0.75") == pytest.approx(0.01 * np.exp(0.5), rel=0.15)


def test_intervals_widen_away_from_the_energies_and_the_clusters_that_were_run(varied):
    def width(*flags):
        found = mmsm("propagate", varied, *flags, "--at", 1000, "--show", "n1", "--bootstrap", 60)
        return found["n1_high"][0] - found["n1_low"][0], found.warnings

    inside, quiet = width("--set", "energy=2.8")
    outside, warned = width("--set", "energy=1.5")
    assert outside > 2 * inside
    assert (quiet, "energy=1.5 is outside the runs' range, 2 to 3.6" in warned) == ("", True)
    assert "no value is set for energy, so it is 2.8" in width()[1]


@pytest.mark.parametrize("flags", [["--bins", "0,0.5,1"], ["--estimator", "mass-action"]])
def test_runs_with_different_rates_are_named_if_they_are_pooled(energies, flags):
    said = mmsm("build", *energies.glob("2.[08]*"), *flags, "-o", "model").warnings
    fast, slow = said.split("follow different rates")[1].split(" as in ")
    assert (fast.count("2.0-"), fast.count("2.8-"), slow.count("2.8-")) == (5, 0, 5)
    assert "give --vary energy" in slow
    for alike in ("2.0*", "2.8*", "3.6*"):
        assert "different rates" not in mmsm("build", *energies.glob(alike), *flags, "-o", "model").warnings


def test_the_report_maps_the_yield_and_marks_the_best_energy(energies):
    said = mmsm("run", energies, "--vary", "energy", "--steps", 1000, "--bootstrap", 30, "-o", "out")
    assert "warning" not in said.warnings
    assert "The answer is at energy=2.8" in said.text
    assert read("out/answer.csv")["n16_43"][-1] == pytest.approx(shell_yield([(0, 2.8)], 1000), abs=0.03)
    assert set(read("out/answer-observed.csv")["runs"]) == {5} == set(read("out/model.csv")["runs"])
    grid = read("out/map-energy.csv")
    truth = np.array([shell_yield([(0, e)], 1000, c) for e, c in zip(grid["energy"], grid["concentration"])])
    assert abs(grid["n16_43"] - truth).mean() < 0.03
    marks = read("out/figures/map-energy.csv").rows
    (best,) = (float(row["x"]) for row in marks if row["series"] == "best constant")
    assert shell_yield([(0, best)], 1000) > truth[grid["concentration"] == 1].max() - 0.02
    assert min(float(row["x"]) for row in marks if row["series"] == "trapped") > best


def test_a_study_between_the_runs_or_under_a_protocol_says_what_it_leaves_out(energies):
    flags = ("run", energies, "--vary", "energy", "--steps", 500, "--bootstrap", 0)
    assert "binned model left out: no run has energy=2.4" in mmsm(*flags, "--set", "energy=2.4", "-o", "out").warnings
    again = mmsm("propagate", "out/answer.mmm", "--at", 500, "--show", "n1")
    assert (again["n1"][0], again.warnings) == (pytest.approx(read("out/answer.csv")["n1"][-1], abs=1e-5), "")
    rows = [(0, 3.4), (60, 2.2)]
    assert "free energies left out" in mmsm(*flags, "--protocol", protocol_file(rows), "-o", "other").warnings
    assert read("other/answer.csv")["n16_43"][-1] == pytest.approx(shell_yield(rows, 500), abs=0.03)
    assert read("other/entropy.csv").rows and read("other/committors.csv").rows
    assert "Suggested lag" in mmsm("validate", "out/answer.mmm", "--steps", 100).text


def test_suggest_names_the_energy_at_which_the_answer_is_asked(varied):
    for energy, low, high in ((2.0, 2.0, 2.4), (3.6, 2.7, 3.6)):
        found = mmsm("suggest", varied, "--set", f"energy={energy}", "--steps", 1000, "--target", "n16")
        assert low <= found["energy"][0] <= high
        assert list(found["share"]) == sorted(found["share"], reverse=True)
        assert 0 < found["error_after"][0] < 0.9 * found["error"][0]
    assert set(found.texts("start")) == {"monomers", "continued"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("step,energy\n0,2\n50,3\n20,2\n", "not sorted: step 20 follows step 50"),
        ("step,energy\n10,2\n", "starts at step 10"),
        ("step,salt\n0,2\n", "no parameter 'salt'; it has energy"),
        ("step,energy\n0,2\n10,\n", "line 3: there is no value for energy"),
        ("time,energy\n0,2\n", "needs a column 'step'"),
        ("step,energy\n", "no rows"),
        ("step,feed\n0,0\n5,1\n", "feed at step 0"),
    ],
)
def test_bad_protocols_are_refused_by_name(varied, text, words):
    Path("bad.csv").write_text(text)
    assert words in refusal("propagate", varied, "--steps", 100, "--protocol", "bad.csv")


def test_bad_parameters_are_refused_by_name(energies, varied, model):
    def build(*inputs, vary="energy"):
        return refusal("build", *inputs, "--vary", vary, "-o", "model")

    assert "every run has energy=2.8" in build(*energies.glob("2.8*"))
    assert "the runs have no number for 'salt'" in build(energies, vary="salt")
    shell(3).simulate("bare.csv", [300], 20, 1)
    assert "these runs have no number for 'energy': bare.csv" in build(energies, "bare.csv", "--volume", 300)
    mmsm("track", "bare.csv", "--volume", 300, "--parameter", "energy=0", "-o", "zero")
    assert "1/energy needs a value above 0" in build(energies, "zero", vary="1/energy")
    assert "binned model's rates cannot depend on energy" in build(energies, "--estimator", "binned")
    assert "no parameter 'salt'; it has energy" in refusal("propagate", varied, "--set", "salt=1")
    assert "no parameter 'energy'; build it with --vary" in refusal("propagate", model, "--set", "energy=1")
