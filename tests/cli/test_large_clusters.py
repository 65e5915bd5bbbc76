"""Fits to runs whose clusters fall into size classes, and to runs in small boxes."""

from pathlib import Path

import numpy as np
import pytest
import scale
from closed_forms import HEADER, JOIN, SPLIT
from harness import mmsm, read
from reactions import Network


@pytest.mark.parametrize("length", [30, 600])
def test_fibres_follow_their_runs_and_settle_at_the_critical_concentration(length):
    Path("runs").mkdir()
    scale.fibres("runs", length, 10, 100)
    mmsm("run", "runs", "--volume", 1000, "--steps", 1000, "--bootstrap", 20, "-o", "out")
    answer, seen = read("out/answer.csv"), read("out/aggregation-observed.csv")
    assert np.interp(seen["step"], answer["step"], answer["n1"]) == pytest.approx(seen["free_fraction"], abs=0.05)
    assert answer["n1"][-1] == pytest.approx(0.1, abs=0.015)
    assert answer["trusted"].all()
    means = read("out/aggregation-answer.csv")
    assert np.interp(99, means["step"], means["weight_mean"]) == pytest.approx(seen["weight_mean"][-1], rel=0.2)
    for name in ("sizes-answer", "sizes-observed"):
        sizes = read(f"out/{name}.csv")
        masses = [sizes[column] for column in sizes.names if column[0] == "n" and not column.endswith("_se")]
        assert len(masses) < 250
        assert np.sum(masses, 0) == pytest.approx(1)


def breaking_chains(seed, joining, breaking, subunits=6000, frames=150):
    """Chains of 100 join end to end, and break at any bond. The volume is `subunits`."""
    random, now = np.random.default_rng(seed), 0
    chains = np.split(np.arange(subunits), subunits // 100)
    for frame in range(frames):
        while now < frame:
            joins = joining * len(chains) * (len(chains) - 1) / 2 / subunits
            breaks = breaking / 2 * (subunits - len(chains))
            now += random.exponential(1 / (joins + breaks))
            if random.uniform(0, joins + breaks) < joins:
                chains.append(np.concatenate([chains.pop(random.integers(len(chains))) for _ in range(2)]))
            else:
                bonds = np.array([len(chain) - 1 for chain in chains])
                chain = chains.pop(random.choice(len(chains), p=bonds / bonds.sum()))
                chains += np.split(chain, [random.integers(1, len(chain))])
        labels = np.empty(subunits, int)
        for chain in chains:
            labels[chain] = chain[0]
        yield labels


def test_end_to_end_joins_and_breaks_give_the_equilibrium_of_the_true_constants():
    Path("runs").mkdir()
    for seed in range(8):
        scale.write_wide(f"runs/{seed}.csv", list(breaking_chains(seed, 8, 4e-4)))
    mmsm("build", "runs", "--volume", 6000, "--estimator", "reactions", "-o", "fitted")
    Path("true.csv").write_text(HEADER + f"{JOIN},8,,\n{SPLIT},4e-4,,\n")
    mmsm("build", "--reactions", "true.csv", "-o", "true")
    for concentration in (1, 3):
        options = "--start", "n100=1", "--concentration", concentration, "--at", 3000, "--show", "scattering"
        fitted, true = (mmsm("propagate", model, *options)["scattering"][0] for model in ("fitted", "true"))
        assert fitted == pytest.approx(true, rel=0.15)


def test_droplets_follow_smoluchowskis_solution():
    Path("runs").mkdir()
    scale.droplets("runs", 600, 10, 600)
    mmsm("run", "runs", "--volume", 1000, "--steps", 600, "--bootstrap", 20, "--show", "scattering", "-o", "out")
    answer = read("out/answer.csv")
    assert answer["n1"] == pytest.approx((1 + answer["step"] / 3) ** -2, abs=0.05)
    assert answer["scattering"] == pytest.approx(1 + 2 * answer["step"] / 3, rel=0.2)


def test_a_small_box_is_checked_by_stochastic_runs_and_named():
    # Six subunits make one tetramer at most, and the bulk goes on to nearly all.
    tetramers = Network([((1,), (1,), 0.05, 0.2), ((1,), (2,), 0.2, 0.05), ((1,), (3,), 0.2, 0.0005)])
    for subunits, runs in ((6, 120), (400, 8)):
        Path(f"runs-{subunits}").mkdir()
        for seed in range(runs):
            tetramers.simulate(Path(f"runs-{subunits}/{seed}.csv"), [subunits], 200, seed)
        options = "--volume", subunits, "--steps", 200, "--target", "n4", "--bootstrap", 0
        said = mmsm("run", f"runs-{subunits}", *options, "-o", "out")
        checks = read("out/checks-answer.csv")
        outcomes = dict(zip(checks.texts("check"), checks.texts("outcome")))
        assert (outcomes["fit"], outcomes.get("box")) == ("passed", "failed" if subunits == 6 else None)
        assert ("box of 6 subunits is too small" in said.text) == (subunits == 6)
        assert ("is too small for the answer" in Path("out/report.html").read_text()) == (subunits == 6)
