"""Models from the user's own rate constants, and their size classes."""

from pathlib import Path

import closed_forms
import numpy as np
import pytest
from closed_forms import HEADER, JOIN, SPLIT
from harness import PENTAGONS, ROOT, mmsm, refusal
from scipy.integrate import solve_ivp


def built(text, *options):
    Path("rates.csv").write_text(text)
    return mmsm("build", "--reactions", "rates.csv", *options, "-o", "model")


@pytest.mark.parametrize("mean", [2000, 1_000_000])
@pytest.mark.parametrize("case", closed_forms.CASES)
def test_closed_forms_are_met_within_a_hundredth(case, mean):
    known = case(mean)
    built(known.table)
    errors = closed_forms.errors_of(known, lambda show: mmsm("propagate", "model", "--at", known.steps, "--show", show))
    assert max(errors) < 0.01


@pytest.mark.parametrize("case", closed_forms.CASES)
def test_the_classes_hold_all_the_mass_and_end_where_it_does(case):
    known = case(3000)
    built(known.table)
    sizes = mmsm("propagate", "model", "--steps", known.steps, "--points", 7, "--log")
    masses = np.array([sizes[name] for name in sizes.names[2:]])
    assert masses.min() >= 0
    assert masses.sum(0) == pytest.approx(1, abs=1e-10)
    ranges = [[int(n) for n in name[1:].split("-")] for name in sizes.names[2:]]
    assert [own[0] for own in ranges] == [1] + [own[-1] + 1 for own in ranges[:-1]]
    assert len(mmsm("propagate", "model", "--at", 0).names) < len(sizes.names)


def test_nucleation_on_fibres_follows_the_equations_of_the_moments():
    built(
        HEADER + "2 n1 -> n2,1e-9,,\nn1 + n(j) -> n(j+1),2,,j>=2\n2 n1 + n(j) -> n2 + n(j),1e-6,j,j>=2\n",
        "--total-concentration",
        0.5,
    )

    def change(_, state):
        free, fibres = state
        born = free**2 * (1e-9 + 1e-6 * (0.5 - free))
        return [-2 * born - 2 * free * fibres, born]

    found = mmsm("propagate", "model", "--steps", 30_000, "--points", 16, "--show", "n1,bound,number")
    exact = solve_ivp(change, (0, 30_000), [0.5, 0], t_eval=found["step"], rtol=1e-10, atol=1e-18).y / 0.5
    assert exact[0, -1] < 0.01
    assert found["n1"] == pytest.approx(exact[0], abs=2e-3)
    assert found["bound"] == pytest.approx(1 - exact[0], abs=2e-3)
    assert found["number"] - found["n1"] == pytest.approx(exact[1], rel=1e-2)


@pytest.mark.parametrize("seed", range(4))
def test_random_kernels_give_what_a_state_for_every_size_gives(seed):
    random = np.random.default_rng(seed)
    (p, q), (joining, breaking) = random.uniform(-0.4, 0.3, 2), 10 ** random.uniform([-1.2, -5], [-0.8, -4])
    built(HEADER + f"{JOIN},{joining},(i*j)^{p},\n{SPLIT},{breaking},(i+j)^({q}),\n")
    n = np.arange(1.0, 1501)

    def change(_, c):
        own, broken = c * n**p, breaking * n**q * c
        gained = np.r_[0, joining / 2 * np.convolve(own, own)[: len(n) - 1]]
        return gained - joining * own * own.sum() + np.cumsum(broken[::-1])[::-1] - broken * (n + 1) / 2

    mass = n * solve_ivp(change, (0, 80), np.eye(len(n))[0], rtol=1e-7, atol=1e-13).y[:, -1]
    found = mmsm("propagate", "model", "--at", 80, "--show", "n1,n5-30,n31-70,n25,scattering")
    assert mass.sum() == pytest.approx(1, abs=1e-4)
    assert [found[name][0] for name in ("n1", "n5-30", "n31-70", "n25")] == pytest.approx(
        [mass[0], mass[4:30].sum(), mass[30:70].sum(), mass[24]], abs=5e-3
    )
    assert found["scattering"][0] == pytest.approx(n @ mass, rel=3e-3)


def test_a_gel_is_named():
    built(HEADER + f"{JOIN},0.01,i*j,\n")
    before = mmsm("propagate", "model", "--at", 90, "--show", "scattering")
    assert (before["scattering"][0], before.warnings) == (pytest.approx(10, rel=1e-2), "")
    built(HEADER + f"{JOIN},1,,\n")
    assert "last size class" in mmsm("propagate", "model", "--at", 1e10, "--show", "n1").warnings


def test_a_largest_size_ends_the_rules_and_the_other_commands_take_the_model():
    summary = built(HEADER + "n1 + n(j) -> n(j+1),3,,\nn(j) -> n1 + n(j-1),0.5,,\n", "--largest", 6, "--frame-time", 2)
    assert (summary["states"], summary["lag_time"], summary.texts("estimator")) == (6, 2, ["given"])
    assert mmsm("free-energy", "model", "--standard-concentration", 1)["helmholtz"] == pytest.approx(
        -np.log(6) * np.arange(6)
    )
    assert mmsm("entropy", "model", "--steps", 1000)["rate"][-1] < 1e-9
    forward = mmsm("tpt", "model", "--target", "n6", "--steps", 1000)["forward"]
    assert (forward[0], forward[-1]) == (0, 1)
    assert np.all(np.diff(forward) > 0)
    assert "a table of rate constants" in refusal("propagate", "model", "--bootstrap", 10)


def test_constants_that_break_detailed_balance_have_no_free_energies():
    built(HEADER + f"{JOIN},1,,\n{SPLIT},1,i,\n", "--largest", 6)
    assert "do not obey detailed balance" in refusal("free-energy", "model", "--standard-concentration", 1)


@pytest.mark.parametrize("stored", ["v1/mass-action", "v3/reactions", "v3/varied", "v4/classes", "v4/given", "shapes"])
def test_what_reactions_prints_reads_back(stored):
    model = ROOT / f"tests/formats/{stored}.mmm"
    if stored == "shapes":
        model = "shaped"
        runs = PENTAGONS / "base-01.dump.gz", "--bond", 4, 4, 0.3
        mmsm("build", *runs, "--states", "shape", "--estimator", "mass-action", "-o", model)
    first = mmsm("reactions", model)
    built(first.text)
    second = mmsm("reactions", "model")
    rates = [dict(zip(table.texts("reaction"), table["rate"])) for table in (first, second)]
    assert rates[1] == pytest.approx(rates[0], rel=1e-12)
    # The states themselves, which a fitted model's yields would show with their contacts.
    ends = [np.loadtxt(record(path), delimiter=",", skiprows=1, usecols=1) for path in (model, "model")]
    assert ends[1] == pytest.approx(ends[0], abs=1e-4)


def record(model):
    mmsm("propagate", model, "--steps", 200, "--record", "record.csv")
    return "record.csv"


def test_a_mixture_starts_in_the_shares_that_the_file_gives():
    built("reaction;rate;start\nn1_A1 + n1_B1 -> n2_A1_B1;0,5;n1_A1=0.25 n1_B1=0.75\n")
    found = mmsm("propagate", "model", "--at", 4, "--show", "A")
    # Of a second-order reaction with an excess of 0.5.
    assert found["A"][0] == pytest.approx(0.5 / (3 * np.exp(0.5 * 0.5 * 4) - 1), rel=1e-5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("n1 + n2 -> n4,1,,", "makes 1 subunit"),
        ("n1 + n(j) -> n(j),1,,", "loses 1 subunit"),
        ("n1 + n2 = n3,1,,", "is not a reaction"),
        ("n1 + n2 <-> n3,1,,", "a row of its own"),
        ("n1 + -> n1,1,,", "is missing"),
        ("n1 + x2 -> n3,1,,", "not a label"),
        ("n1 + n2-3 -> n3,1,,", "not a label"),
        ("n1_0 + n2_1 -> n3_2,1,,", "differ in length"),
        ("n1_A1 + n2_A2 -> n3_A3,1,,", "names its types"),
        ("n1_A1 + n1_B1 -> n2_A2,1,,", "of the type A"),
        ("n2 -> n2,1,,", "changes nothing"),
        ("n1 + n1 -> n2,3,,", "line 2 has the same reaction"),
        ("n1 + n2 -> n3,-1,,", "the rate is -1"),
        ("n1 + n2 -> n3,,,", "no rate"),
        ("n1 + n2 -> n3,fast,,", "fast"),
        ("n1 + n2 -> n3,1,j,", "goes by i or j"),
        ("n1 + n2 -> n3,1,,j>2", "no cluster of any size"),
        ("n1 + n(i) -> n(j+1),1,,", "one cluster of any size on each side"),
        ("n1 + n(j) -> n(j+1),1,2 j,", "an operator"),
        ("n1 + n(j) -> n(j+1),1,k,", "a number, i or j"),
        ("n1 + n(j) -> n(j+1),1,(j,", "')' is needed"),
        ("n1 + n(j) -> n(j+1),1,50-j,", "which no rate can be"),
        ("n1 + n(j) -> n(j+1),1,1/(j-1),", "at j = 1"),
        ("n1 + n(j) -> n(j+1),1,,large", "not conditions"),
        ("n1 + n(j) -> n(j+1),1,,j>5 j<3", "no size meets"),
        (f"{JOIN},1,,i>=2 j=1", "the smaller of the two"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(row, cause):
    Path("rates.csv").write_text(HEADER + f"2 n1 -> n2,1,,\n{row}\n")
    message = refusal("build", "--reactions", "rates.csv", "-o", "model")
    assert "rates.csv: line 3" in message
    assert cause in message
    assert not Path("model").exists()


def test_a_misspelt_column_and_options_for_runs_are_refused():
    Path("rates.csv").write_text("reaction,rate,factr\n2 n1 -> n2,1,2\n")
    assert "factr" in refusal("build", "--reactions", "rates.csv", "-o", "model")
    assert "--lag" in refusal("build", "--reactions", "rates.csv", "--lag", 2, "-o", "model", status=2)
