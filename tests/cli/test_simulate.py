"""Stochastic runs in a box, against the master equation and another simulator."""

import itertools
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from closed_forms import HEADER, JOIN, SPLIT
from harness import ROOT, mmsm, read, refusal
from scipy.linalg import expm

sys.path.insert(0, str(ROOT / "tests/bench/zoo"))
import zoo


def built(text, *options):
    Path("rates.csv").write_text(HEADER + text)
    mmsm("build", "--reactions", "rates.csv", *options, "-o", "model")


def simulated(subunits, runs, *options):
    return mmsm("simulate", "model", "--subunits", subunits, "--runs", runs, *options)


def master_equation(start, moves, time):
    """The chance of each sorted tuple of sizes. `moves` gives the (rate, taken, made) of one."""
    places, rates = {start: 0}, Counter()
    for sizes in (pending := [start]):
        for rate, taken, made in moves(sizes):
            after = tuple(sorted((Counter(sizes) - Counter(taken) + Counter(made)).elements()))
            if after not in places:
                places[after] = len(places)
                pending.append(after)
            rates[places[sizes], places[after]] += rate
    generator = np.zeros((len(places),) * 2)
    generator[tuple(zip(*rates))] = list(rates.values())
    return dict(zip(places, expm(time * (generator - np.diag(generator.sum(1))))[0]))


def assert_moments(values, chances, quantity):
    exact, weights = np.array([quantity(sizes) for sizes in chances]), np.array(list(chances.values()))
    for power in (1, 2):
        mean = weights @ exact**power
        assert abs((values**power).mean() - mean) < 4 * np.sqrt(weights @ (exact**power - mean) ** 2 / len(values))


def test_joins_splits_and_catalysis_follow_the_master_equation_past_the_own_sizes():
    # Sizes of 17 and more are in classes, and the concentration of 2 makes a volume of 10.
    built(f"{JOIN},0.2,i+j,\n{SPLIT},0.01,j,i>=2\nn(j) -> n1 + n(j-1),0.3,,\n2 n1 + n(j) -> n2 + n(j),0.05,j,\n")

    def moves(sizes):
        for a, b in itertools.combinations(sizes, 2):
            yield 0.2 * (a + b) / 10, (a, b), (a + b,)
        for place, n in enumerate(sizes):
            yield from ((0.01 * (n - i) / (1 + (2 * i == n)), (n,), (i, n - i)) for i in range(2, n // 2 + 1))
            if n > 1:
                yield 0.3, (n,), (1, n - 1)
            if (free := (sizes[:place] + sizes[place + 1 :]).count(1)) > 1:
                yield 0.05 * n * free * (free - 1) / 100, (1, 1), (2,)

    chances = master_equation((1,) * 20, moves, 5)
    found = simulated(20, 20_000, "--concentration", 2, "--at", 5, "--show", "n1,n18-19,scattering")
    assert_moments(found["n1"], chances, lambda sizes: sizes.count(1) / 20)
    assert_moments(found["n18-19"], chances, lambda sizes: sum(n for n in sizes if 18 <= n <= 19) / 20)
    assert_moments(found["scattering"], chances, lambda sizes: sum(n * n for n in sizes) / 20)


def test_a_long_chain_breaks_at_each_bond_alike():
    built(f"{SPLIT},0.002,,\n")
    states = mmsm("propagate", "model", "--start", "n300=1", "--at", 0, "--show", "scattering")
    length = round(states["scattering"][0])
    found = simulated(length, 4000, "--start", "n300=1", "--at", 20, "--show", "number,scattering")
    # Each bond has broken with this chance, and two subunits are together if none between them has.
    broken, apart = -np.expm1(-0.001 * 20), np.arange(1, length)
    assert (found["number"] * length).mean() == pytest.approx(1 + (length - 1) * broken, rel=0.02)
    assert found["scattering"].mean() == pytest.approx(
        1 + 2 * ((length - apart) * (1 - broken) ** apart).sum() / length, rel=0.02
    )


@pytest.mark.parametrize(("subunits", "runs"), [(30, 600), (600, 60)])
def test_the_mean_and_scatter_are_those_of_the_zoos_simulator(subunits, runs, monkeypatch, tmp_path):
    system = zoo.hierarchy(1) if subunits == 600 else zoo.starved(1)
    built(
        "".join(
            f"n{a} + n{b} -> n{a + b},{on!r},,\nn{a + b} -> n{a} + n{b},{off!r},,\n"
            for (a,), (b,), on, off in system.joins
        )
    )
    monkeypatch.setattr(zoo, "SUBUNITS", subunits)
    simulator, steps, theirs = zoo.build_simulator(tmp_path), 40, []
    for seed in range(runs):
        system.simulate(simulator, Path("run.csv"), steps, seed, 2)
        sizes = Counter(row["cluster"] for row in read("run.csv").rows if row["frame"] == "1").values()
        theirs.append([sum(n == 1 for n in sizes) / subunits, sum(n * n for n in sizes) / subunits])
    ours = simulated(subunits, 10 * runs, "--at", steps, "--show", "n1,scattering")
    for name, other in zip(("n1", "scattering"), np.transpose(theirs)):
        assert abs(ours[name].mean() - other.mean()) < 4 * other.std() / np.sqrt(runs)
        assert ours[name].std() == pytest.approx(other.std(), rel=4 / np.sqrt(2 * runs))


def test_the_time_to_the_first_target_is_that_of_the_last_join():
    built(f"{JOIN},0.5,,\n", "--frame-time", 3)
    found = simulated(40, 3000, "--target", "n40", "--steps", 1e5)
    # While k clusters are left, two join at the rate 0.5 k (k - 1) / (2 * 40).
    waits = np.array([160 / (k * (k - 1)) for k in range(2, 41)])
    assert np.all(found["events"] == 39)
    assert found["first_step"].mean() == pytest.approx(waits.sum(), abs=4 * np.sqrt((waits**2).sum() / 3000))
    assert found["first_time"] == pytest.approx(3 * found["first_step"])
    assert np.isnan(simulated(40, 5, "--target", "n40", "--steps", 1)["first_step"]).all()


def test_a_large_box_follows_a_protocol_as_the_rate_equations_do(varied):
    Path("protocol.csv").write_text("step,energy\n0,3.4\n60,2.2\n")
    options = "--protocol", "protocol.csv", "--at", "0,60,150", "--show", "n1,n16"
    bulk, boxes = mmsm("propagate", varied, *options), mmsm("simulate", varied, "--subunits", 100_000, *options)
    assert boxes.names == ["run", "step", "time", "n1", "n16"]
    for name in ("n1", "n16"):
        assert boxes[name] == pytest.approx(bulk[name], abs=0.02)


def test_held_monomers_pair_at_a_steady_rate():
    built("2 n1 -> n2,0.01,,\n")
    found = simulated(100, 500, "--hold-monomers", "--steps", 50, "--table", "runs")
    assert found["events"].mean() == pytest.approx(0.01 * 99 * 50, rel=0.03)


def test_the_result_goes_by_the_seed_and_not_by_the_threads():
    built(f"{JOIN},0.5,,\n{SPLIT},0.01,,\n")
    texts = [
        simulated(200, 7, "--steps", 50, "--seed", seed, "--threads", threads).text
        for seed, threads in ((1, 1), (1, 3), (2, 3))
    ]
    assert texts[0] == texts[1] != texts[2]


def test_what_a_box_cannot_do_is_refused(model):
    built("2 n1 -> n2,0.01,,\n")
    assert "subunits in the box" in refusal("simulate", "model", "--subunits", 0)
    assert "cannot be diluted" in refusal("simulate", "model", "--subunits", 10, "--dilute", "5:2")
    assert "matches no state" in refusal("simulate", "model", "--subunits", 10, "--target", "n3")
    assert "mass-action model" in refusal("simulate", model, "--subunits", 10)
