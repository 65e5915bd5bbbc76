"""mmsm info on a bare trajectory."""

from dataclasses import replace

import numpy as np
import pytest
from harness import FAULTS, PENTAGONS, mmsm, refusal
from writers import Shot, dcd, save, walk

SHOTS = walk(1)


def test_what_a_trajectory_holds() -> None:
    (row,) = mmsm("info", save("run", dcd(SHOTS)), "--topology", save("top", SHOTS[0].data())).rows
    texts = {"format": "dcd", "frames": "5", "last_step": "400", "last_time": "8", "particles": "120"}
    texts |= {"types": "1=H (40) 2=T (80)", "molecules": "40", "free_particles": "0", "bonds": "80", "periodic": "abc"}
    assert {name: row[name] for name in texts} == texts
    assert [float(row[name]) for name in ("a", "b", "c", "alpha", "beta", "gamma")] == pytest.approx(SHOTS[0].cell())
    types = mmsm("info", save("gro", SHOTS[0].gro()), "--table", "types")
    assert (types.texts("type"), list(types["particles"]), list(types["molecules"])) == (["H", "T"], [40, 80], [40, 40])
    assert mmsm("info", FAULTS / "cluster-column.dump").texts("columns") == ["id type c_cl"]
    assert list(mmsm("info", FAULTS / "continued")["files"]) == [3] * 3


def gas(seed: int, lengths: np.ndarray) -> bytes:
    """Free particles, and pairs at the given distances."""
    random = np.random.default_rng(seed)
    shots = []
    for own in lengths:
        directions = random.normal(size=(len(own), 3))
        centres = 30 * random.random((300, 3))
        partners = centres[: len(own)] + own[:, None] * directions / np.linalg.norm(directions, axis=1)[:, None]
        shots.append(Shot(np.vstack([centres, partners]), 30 * np.eye(3), 0))
    return dcd([replace(shot, step=100 * i) for i, shot in enumerate(shots)])


@pytest.mark.parametrize(("seed", "length", "frames"), [(0, 1.0, 40), (1, 0.2, 40), (2, 0.5, 2), (3, 0.05, 10)])
def test_suggested_cutoffs_hold_the_bonded_pairs(seed: int, length: float, frames: int) -> None:
    lengths = np.random.default_rng(seed).normal(length, 0.08 * length, (frames, 60))
    found = mmsm("info", save("run", gas(seed, lengths)), "--pair", "1,1")
    assert found["peak"] == pytest.approx(length, rel=0.08)
    assert np.quantile(lengths, 0.9) < found["cutoff"] <= found["break_cutoff"] < 2.1 * length
    assert np.quantile(lengths, 0.99) < found["break_cutoff"]
    assert f"try --bond 1 1 {found.texts('cutoff')[0]} " in found.warnings


@pytest.mark.parametrize("seed", range(5))
def test_an_ideal_gas_has_its_own_distances_and_no_cutoff(seed: int) -> None:
    save("run", gas(seed, np.zeros((40, 0))))
    assert "no peak of bonded pairs" in refusal("info", "run", "--pair", "1,1")
    bins = mmsm("info", "run", "--pair", "1,1", "--table", "distances")
    shells = 4 / 3 * np.pi * (bins["high"] ** 3 - bins["low"] ** 3)
    assert bins["pairs"][-10:] == pytest.approx(300 * 299 / 2 * shells[-10:] / 30**3, rel=0.1)


def test_the_pentagons_get_cutoffs_that_find_their_capsids() -> None:
    run = PENTAGONS / "strong.gsd"
    found = mmsm("info", run, "--pair", "E,E")
    suggested = mmsm("yields", run, "--bond", "E", "E", found["cutoff"][0], found["break_cutoff"][0])
    plain = mmsm("yields", run, "--bond", "E", "E", 0.3)
    assert list(suggested["n12"]) == list(plain["n12"])
    assert "types here are" in refusal("info", run, "--pair", "E,Z")
