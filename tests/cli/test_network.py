"""The pathway network and the limiting reactions."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, refusal
from scipy.integrate import solve_ivp
from two_routes import TwoRoutes


def built(text):
    Path("rates.csv").write_text("reaction,rate\n" + text)
    mmsm("build", "--reactions", "rates.csv", "-o", "model")


def shares(*options):
    return {(row["from"], row["to"]): float(row["share"]) for row in mmsm("tpt", *options, "--table", "network").rows}


@pytest.mark.parametrize("seed", range(4))
def test_a_stationary_chain_has_the_flux_of_dense_algebra_and_its_routes_and_trap_stay_apart(seed):
    chain = TwoRoutes(seed)
    places, found, groups = chain.network()
    member = np.eye(len(found))[places]
    assert found == pytest.approx(np.maximum(0, member.T @ chain.net_flux() @ member), abs=2e-3)
    assert len(found) <= 15
    routes = np.array([kind // 10 for _, kind in chain.states])
    assert not set(places[routes == 1]) & set(places[routes == 2])
    assert np.sum(places == places[2]) == 1
    flow = member.T @ (chain.stationary[:, None] * chain.matrix) @ member
    assert groups["lifetime"] == pytest.approx(flow.sum(1) / (flow.sum(1) - flow.diagonal()), rel=0.01)


def test_a_branch_that_shifts_as_the_monomers_go_is_summed_over_time():
    built("2 n1 -> n2,0.01\nn1 + n2 -> n3,0.1\nn1 + n3 -> n4,0.3\n2 n2 -> n4,0.2\n")

    def change(_, c):
        pair, third, fourth, direct = 0.01 * c[0] ** 2, 0.1 * c[0] * c[1], 0.3 * c[0] * c[2], 0.2 * c[1] ** 2
        return [-2 * pair - third - fourth, pair - third - 2 * direct, third - fourth, fourth, direct]

    *_, through, direct = solve_ivp(change, (0, 500), [1, 0, 0, 0, 0], "LSODA", rtol=1e-9, atol=1e-12).y[:, -1]
    share = through / (through + direct)
    wanted = {("source", "n2"): 1, ("n2", "n3"): share, ("n3", "target"): share, ("n2", "target"): 1 - share}
    assert shares("model", "--target", "n4", "--steps", 500) == pytest.approx(wanted, abs=0.01)


def test_a_target_that_trades_monomers_for_ever_adds_no_flux():
    built(
        "2 n1 -> n2,0.01\nn2 -> 2 n1,1e-12\nn1 + n2 -> n3,1\nn3 -> n1 + n2,1e-12\nn1 + n3 -> n4,1\nn4 -> n1 + n3,0.01\n"
    )
    wanted = {("source", "n2"): 1, ("n2", "n3"): 1, ("n3", "target"): 1}
    assert shares("model", "--target", "n4", "--steps", 1e6) == pytest.approx(wanted, abs=1e-3)


def test_pieces_that_grow_again_give_no_share_above_1():
    built("2 n1 -> n2,1e-4\nn1 + n2 -> n3,1\nn1 + n3 -> n4,1\nn4 -> 2 n2,3\nn1 + n4 -> n5,1\n")
    wanted = dict.fromkeys([("source", "n2"), ("n2", "n3"), ("n3", "n4"), ("n4", "target")], 1)
    assert shares("model", "--target", "n5", "--steps", 1000) == pytest.approx(wanted, abs=1e-3)


def test_a_dead_end_is_a_trap_and_the_reactions_that_feed_it_limit_the_yield():
    rates = {"2 n1_0 -> n2_1": 0.001, "n1_0 + n2_1 -> n3_3": 1, "n2_1 -> n2_0": 0.2}

    def table(**changed):
        return "".join(f"{text},{rate * changed.get(text, 1)}\n" for text, rate in rates.items())

    def final(**changed):
        built(table(**changed))
        return mmsm("propagate", "model", "--at", 2000, "--show", "n3,n2_0")

    changed, plain = final(**{"n2_1 -> n2_0": 0.5}), final()
    asked = ("tpt", "model", "--target", "n3", "--steps", 2000, "--table")
    trap = next(row for row in mmsm(*asked, "groups").rows if row["state"] == "n2_0")
    assert (float(trap["trapped"]), trap["lifetime"], trap["fed_by"]) == (
        pytest.approx(plain["n2_0"][0]),
        "Inf",
        "n2_1",
    )
    limit = next(row for row in mmsm(*asked, "limits").rows if row["reaction"] == "n2_1 -> n2_0")
    assert (limit["factor"], float(limit["gain"])) == (
        "0.5",
        pytest.approx(changed["n3"][0] - plain["n3"][0], abs=1e-3),
    )


def test_a_fitted_network_conserves_its_flux_and_has_intervals(varied, model):
    asked = (varied, "--set", "energy=3.6", "--target", "n16", "--steps", 2000)
    for edges in (shares(*asked), shares(model, "--target", "n12_30", "--steps", 4000)):
        groups = {name for edge in edges for name in edge}
        gains = {name: sum(share * ((b == name) - (a == name)) for (a, b), share in edges.items()) for name in groups}
        assert len(groups) <= 15
        assert gains == pytest.approx(dict.fromkeys(groups, 0) | {"source": -1, "target": 1}, abs=0.01)
    found = mmsm("tpt", *asked, "--table", "groups", "--bootstrap", 40)
    trap = np.argmax(found["trapped"])
    assert 0 < found["trapped_low"][trap] < found["trapped"][trap] < found["trapped_high"][trap]
    assert np.all((found["lifetime_low"] < found["lifetime"]) & (found["lifetime"] < found["lifetime_high"]))
    assert "--steps" in refusal("tpt", *asked, "--table", "network", "--at", 5, status=2)
    assert "mass-action" in refusal("tpt", model, "--steps", 100, "--table", "limits")


def test_no_flux_is_said():
    built("2 n1 -> n2,1\nn3 -> n1 + n2,1\n")
    found = mmsm("tpt", "model", "--target", "n3", "--steps", 10, "--table", "network")
    assert (found.rows, "no flux reaches n3" in found.warnings) == ([], True)
