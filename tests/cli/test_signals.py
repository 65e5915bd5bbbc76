"""Signals and their summaries, against sums by hand and closed forms."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, refusal
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

CHAINS = "reaction,rate,sizes\nn1 + n(j) -> n(j+1),0.5,\nn(j) -> n1 + n(j-1),0.1,\n"


def built(text, *options):
    Path("rates.csv").write_text(text)
    mmsm("build", "--reactions", "rates.csv", *options, "-o", "model")
    return "model"


@pytest.mark.parametrize("largest", [[], ["--largest", 200]])
def test_weighted_sums_are_those_of_the_sizes(largest):
    j = np.arange(1.0, 201)
    mass = mmsm("propagate", built(CHAINS, "--largest", 200), "--at", 300)
    mass = np.array([mass[f"n{size}"][0] for size in range(1, 201)])
    wanted = {
        "scattering": j,
        "bound": j > 1,
        "number(n3-6)": ((j >= 3) & (j <= 6)) / j,
        "scattering(n2-1000)": j * (j > 1),
        "2*n2+j^(2/3)*n4-30": 2 * (j == 2) + j ** (2 / 3) * ((j >= 4) & (j <= 30)),
    }
    found = mmsm("propagate", built(CHAINS, *largest), "--at", 300, "--show", ",".join(wanted))
    assert [found[name][0] for name in wanted] == pytest.approx([own @ mass for own in wanted.values()], rel=1e-4)


def test_a_signal_has_an_interval(varied):
    found = mmsm("propagate", varied, "--set", "energy=2.8", "--at", 500, "--show", "scattering", "--bootstrap", 30)
    assert 1 < found["scattering_low"] < found["scattering"] < found["scattering_high"] < 16
    own = mmsm("summarise", varied, "--set", "energy=2.8", "--signal", "n16", "--steps", 1e4, "--bootstrap", 30)
    assert own["half_time_low"] < own["half_time"] < own["half_time_high"]


def test_dimers_that_never_part_have_the_exponent_minus_one():
    model = built("reaction,rate\n2 n1 -> n2,0.001\n", "--time-unit", "1min", "--concentration-unit", "1uM")
    found = mmsm("summarise", model, "--signal", "bound", "--concentration", "1uM,4uM", "--steps", 1e9)
    assert found["half_time"] == pytest.approx([500, 125], rel=1e-4)
    assert found["half_seconds"] == pytest.approx([30_000, 7500], rel=1e-4)
    assert found["exponent"] == pytest.approx(-1, abs=1e-3)
    assert found["lag_time"] == pytest.approx(0, abs=0.01)
    assert found["equilibrium"] == pytest.approx(1, abs=1e-6)


def test_the_equilibrium_of_chains_and_their_critical_concentration():
    totals = np.array([0.1, 1, 5])
    found = mmsm("summarise", built(CHAINS, "--largest", 400), "--signal", "n1", "--concentration", "0.1,1,5")
    free = [brentq(lambda x, total=total: x / (1 - 5 * x) ** 2 - total, 0, 0.1999) for total in totals]
    assert found["equilibrium"] == pytest.approx(free / totals, rel=1e-5)
    assert found["critical_concentration"] == pytest.approx((1 - 0.5**0.5) / 5, rel=1e-3)


def test_the_lag_of_fibres_is_where_the_steepest_tangent_starts():
    model = built("reaction,rate,sizes\n2 n1 -> n2,1e-7,\nn1 + n(j) -> n(j+1),1,j>=2\n")
    times = np.linspace(0, 30_000, 30_001)

    def change(_, y):
        return [1e-7 * (1 - y[1]) ** 2, 2e-7 * (1 - y[1]) ** 2 + (1 - y[1]) * y[0]]

    bound = solve_ivp(change, (0, times[-1]), [0, 0], t_eval=times, rtol=1e-10, atol=1e-16).y[1]
    steepest = np.argmax(np.gradient(bound))
    found = mmsm("summarise", model, "--signal", "bound", "--steps", 30_000)
    assert found["lag_time"] == pytest.approx(steepest - bound[steepest] / np.gradient(bound)[steepest], rel=2e-3)
    assert found["half_time"] == pytest.approx(np.interp(bound[-1] / 2, bound, times), rel=1e-3)


def test_what_is_no_signal_is_refused(model):
    own = built(CHAINS, "--largest", 6)
    assert "join its terms with +" in refusal("summarise", own, "--signal", "n2,n3")
    assert "no state" in refusal("summarise", own, "--signal", "n9")
    assert "mass-action" in refusal("summarise", model, "--signal", "bound")
