"""Molecules that the trajectory does not name."""

import gzip
from dataclasses import replace

import numpy as np
import pytest
from harness import FAULTS, PENTAGONS, clusters, mmsm, refusal
from writers import ANY, TAILS, dcd, save, walk

SHOTS = walk(4)
EXPECTED = [shot.clusters() for shot in SHOTS]
CONECT = [f"CONECT{i + 2:5}{i + 1:5}{i + 3:5}\n" for i in range(0, 120, 3)]
TOPOLOGIES = {
    "gro": (SHOTS[0].gro(), ()),
    "pdb": (SHOTS[0].pdb(), ()),
    "data": (SHOTS[0].data(), ()),
    "data by its bonds": (SHOTS[0].data(molecules=False), ("--molecules", "bonds")),
    "data in threes": (SHOTS[0].data(molecules=False), ("--molecules", 3)),
    "pdb by its bonds": ([SHOTS[0].pdb(), *CONECT], ("--molecules", "bonds")),
}


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_each_topology_with_and_without_ids(name: str) -> None:
    content, flags = TOPOLOGIES[name]
    flags = (*TAILS, "--topology", save("top", content), *flags)
    tails = np.random.default_rng(0).permutation([i for i in range(120) if i % 3])
    for run in (
        dcd(SHOTS),
        [shot.dump(molecules=False) for shot in SHOTS],
        [shot.dump(tails, False) for shot in SHOTS],
    ):
        assert clusters(save("run", run), *flags) == EXPECTED
        assert mmsm("info", "run", *flags).warnings == ""


def test_a_gsd_file_as_the_topology() -> None:
    mmsm("frame", save("first", SHOTS[0].gro()), *TAILS, "-o", "top.gsd")
    assert clusters(save("run", dcd(SHOTS)), *TAILS, "--topology", "top.gsd") == EXPECTED


def test_a_topology_that_does_not_match_is_named() -> None:
    few = walk(4, molecules=39)[0]
    save("run", dcd(SHOTS))
    save("dump", SHOTS[0].dump(molecules=False))
    assert "120 particles, but the topology few has 117" in refusal("info", "run", "--topology", save("few", few.gro()))
    assert "id 120, but the topology few has none" in refusal("info", "dump", "--topology", save("few", few.data()))
    assert "type 7, but the topology top has only 2" in refusal(
        "info", save("odd", SHOTS[0].dump().replace(" 1 H ", " 7 H ")), "--topology", save("top", SHOTS[0].data())
    )
    assert (
        "other types than in the topology"
        in mmsm("info", save("odd", SHOTS[0].dump().replace("\n1 1 H ", "\n1 2 T ")), "--topology", "top").warnings
    )
    assert "announces 120 atoms, but it lists 32" in refusal(
        "info", "run", "--topology", save("cut", "".join(SHOTS[0].data().splitlines(True)[:51]))
    )
    assert "names no types" in refusal("info", "run", "--topology", "run")
    assert "give them with --topology" in refusal("yields", "run", *TAILS)
    assert "do not divide into molecules of 7" in refusal("yields", "run", *ANY, "--molecules", 7)
    assert "lie far apart" in mmsm("yields", "run", *ANY, "--molecules", 4).warnings
    assert "needs a list of bonds" in refusal("yields", "run", *ANY, "--molecules", "bonds")


@pytest.mark.parametrize(
    ("run", "remedy"),
    [
        ((FAULTS / "no-mol.dump", "--bond", 2, 2, 1.2), ("--topology", FAULTS / "no-mol.data")),
        ((FAULTS / "bonded-molecules.gsd", "--bond", "T", "T", 1.2), ("--molecules", "bonds")),
    ],
)
def test_beads_taken_for_subunits_are_pointed_out(run: tuple, remedy: tuple) -> None:
    assert remedy[0] in mmsm("yields", *run).warnings
    assert mmsm("info", *run)["subunits"] == 12
    assert mmsm("yields", *run, "--molecules", 1).warnings == ""
    table = mmsm("yields", *run, *remedy)
    assert (list(table["n1"]), list(table["n3"]), table.warnings) == ([0.5, 0.5], [0.5, 0.5], "")


def test_patches_that_never_touch_each_other_are_pointed_out() -> None:
    text = gzip.decompress((PENTAGONS / "base-01.dump.gz").read_bytes()).replace(b" mol ", b" other ")
    assert "move together" in mmsm("yields", save("run", text), "--bond", 4, 4, 0.3).warnings


@pytest.mark.parametrize("pace", [0.02, 0.3, 5])
def test_free_particles_get_no_such_warning(pace: float) -> None:
    random = np.random.default_rng(1)
    lattice = np.mgrid[:5, :5, :6].reshape(3, -1).T / (5, 5, 6) @ SHOTS[0].edges
    moved = lattice + np.cumsum(random.normal(0, pace, (20, 150, 3)), 0)
    run = dcd([replace(SHOTS[0], positions=positions) for positions in moved])
    assert mmsm("yields", save("run", run), "--bond", 1, 1, 0.72).warnings == ""


def test_residues_of_a_peptide_are_pointed_out() -> None:
    save("run", SHOTS[0].gro().replace("SURF ", "PHE  "))
    assert "each amino acid" in mmsm("yields", "run", *TAILS).warnings
    assert mmsm("yields", "run", *TAILS, "--molecules", 3).warnings == ""


def test_particles_that_change_their_type_stay_subunits() -> None:
    run = (FAULTS / "types-change.dump", "--bond", 2, 2, 1)
    for flags in ((), ("--subunit-types", 1), ("--threads", 3)):
        assert mmsm("info", *run, *flags)["subunits"] == 4
        table = mmsm("yields", *run, *flags)
        assert list(table["n2"]) == [0.5, 0, 0.5]
        assert ("--subunit-types" in table.warnings) == ("--subunit-types" not in flags)
    assert "must keep its type" in refusal("yields", *run, "--composition")


def test_a_flat_dump_with_a_z_column_has_an_area() -> None:
    flat = [replace(shot, positions=shot.positions * (1, 1, 0), edges=np.diag([6, 5, 0.2])) for shot in SHOTS]
    about = mmsm("info", save("run", [shot.dump() for shot in flat]), *TAILS)
    assert about["volume"] == pytest.approx(30)
    assert "taken as 2D" in about.warnings
    assert mmsm("info", "run", *TAILS, "--dimensions", 3)["volume"] == pytest.approx(6)
    flat[-1].positions[7, 2] = 0.01
    assert mmsm("info", save("run", [shot.dump() for shot in flat]), *TAILS)["volume"] == pytest.approx(6)
