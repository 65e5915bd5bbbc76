"""Subunits on nanoparticles, against a count by SAASH's definition."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from harness import ROOT, mmsm, output, refusal
from numpy.typing import NDArray
from scenes import Scene, write_gsd
from scipy.sparse.csgraph import connected_components
from writers import save

EXAMPLE = ROOT / "examples/templates"
Points = NDArray[np.float64]


def distances(first: Points, second: Points, side: float) -> Points:
    apart = first[:, None] - second
    return np.linalg.norm(apart - side * np.round(apart / side), axis=2)


def pieces(bonded: NDArray[np.bool_]) -> list[tuple[int, int]]:
    count, labels = connected_components(bonded, directed=False)
    return [((labels == c).sum(), np.triu(bonded, 1)[labels == c].sum()) for c in range(count)]


def brute_force(spheres: Points, centres: Points, bonded: NDArray[np.bool_], reach: float, side: float) -> Counter:
    """How many clusters have each size, bonds, and size of the largest cluster on a sphere."""
    near = distances(spheres, centres, side) < reach
    assert near.sum(0).max() <= 1
    states = Counter((size, bonds, 0) for size, bonds in pieces(bonded[~near.any(0)][:, ~near.any(0)]))
    for on in near:
        largest, bonds = max(pieces(bonded[on][:, on])) if on.any() else (0, 0)
        states[1 + on.sum(), bonds, largest] += 1
    return states


def tracked(*arguments: object) -> list[Counter]:
    subunits = mmsm("info", *arguments)["subunits"][0]
    frames = []
    for row in mmsm("yields", *arguments, "--show", "states").rows:
        frames.append(Counter())
        for label, value in list(row.items())[1:]:
            numbers = tuple(map(int, label[1:].split("_")[:3]))
            frames[-1][numbers] += round(float(value) * subunits / numbers[0])
    return frames


def test_the_lammps_example() -> None:
    output("lmp", "-in", EXAMPLE / "template.in", *"-log none -var seed 1 -var steps 20000 -var out run".split())
    expected = []
    for frame in Path("run").read_text().split("ITEM: ATOMS id element type x y z\n")[1:]:
        atoms = np.loadtxt(frame.splitlines()[:216], usecols=(0, 2, 3, 4, 5))
        beads, spheres = (atoms[atoms[:, 1] == kind, 2:] for kind in (1, 2))
        expected.append(brute_force(spheres, beads, distances(beads, beads, 30) < 1.35, 1.6 * 0.5 + 1.35, 30))
    rules = ("--rules", EXAMPLE / "rules.txt")
    assert tracked("run", *rules) == expected
    assert (
        tracked("run", "--bond", "A", 1, 1.35, "--template", "2=0.5", "--states", "shape", "--threads", 3) == expected
    )
    assert max(largest for _, _, largest in expected[-1]) >= 10
    mmsm("frame", "run", *rules, "--frame", 100, "-o", "start")
    assert tracked("start", "--bond", 1, 1, 1.35, "--template", "2=0.5") == expected[-1:]
    shells = sum(size * count for (size, _, largest), count in expected[-1].items() if largest >= 9)
    free = sum(size * count for (size, _, largest), count in expected[-1].items() if size > 1 and not largest)
    yields = mmsm("yields", "run", *rules, "--show", "N1_largest9-30,n2-30_N0")
    assert (yields["N1_largest9-30"][-1], yields["n2-30_N0"][-1]) == (shells / 216, free / 216)


@pytest.mark.parametrize("rigid", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_bodies_are_adsorbed_by_their_centres(seed: int, rigid: bool) -> None:
    random = np.random.default_rng(seed)
    spheres = np.array([[4.9, 4.9, 4.9], [0, 0, 0]])
    cores = 10 * random.random((300, 3)) - 5
    sites = cores + random.normal(0, 0.4, (300, 3))
    frame = Scene(0).snapshot()
    frame.configuration.box = [10, 10, 10, 0, 0, 0]
    frame.particles.N, frame.particles.types = 602, ["C", "E", "N"]
    frame.particles.typeid = np.repeat([0, 1, 2], [300, 300, 2])
    bodies = np.tile(np.arange(300), 2)
    frame.particles.body = np.append(bodies if rigid else -2 - bodies, [-1, -1])
    frame.particles.position = (np.vstack([cores, sites, spheres]) + 5) % 10 - 5
    write_gsd("run", [frame])
    centres = cores if rigid else (cores + sites) / 2
    expected = brute_force(spheres, centres, distances(sites, sites, 10) < 0.9, 1.6 * 1.2 + 0.9, 10)
    assert tracked("run", "--rules", save("rules", "E E 0.9\nN 1.2\n")) == [expected]


def test_a_subunit_between_two_spheres_counts_once_with_a_warning() -> None:
    save("run", "4\n\nN 0 0 0\nN 3 0 0\nA 1.4 0 0\nA -1 0 0\n")
    flags = ("run", "--bond", "*", "*", 1.1, "--template", "N=0.5", "--box", "none")
    assert tracked(*flags) == [Counter({(3, 0, 1): 1, (1, 0, 0): 1})]
    assert "50.0% of the adsorbed subunits are in reach of several" in mmsm("yields", *flags).warnings
    assert "needs bond rules" in refusal("yields", "run", "--template", "N=1")
    assert "radius is -1" in refusal("yields", *flags, "--template", "M=-1")
