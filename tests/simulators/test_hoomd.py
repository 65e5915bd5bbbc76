"""A real HOOMD-blue, whose python3 must come first in PATH."""

import os
from pathlib import Path

import pytest
from harness import BUILD, FAULTS, ROOT, clusters, mmsm, output
from loops import expect_planted_octahedra
from oriented import PATCHES, SITES, bond_counts


def in_hoomd(*words):
    package = {"PYTHONPATH": f"{ROOT}/bindings/python/src", "MULTIMSM_LIBRARY": f"{BUILD}/lib/libmultimsm.so"}
    said = output("python3", "-B", Path(__file__).with_name("in_hoomd.py"), *words, env=os.environ | package)
    return list(map(int, said.split()))


def test_hoomd_starts_from_what_is_planted():
    expect_planted_octahedra("with-hoomd", "P")


def test_patches_bond_as_in_hoomds_energy_and_their_starts_load():
    logged, rule = in_hoomd("track_patches"), (*PATCHES, "--bond", "p", "p", 1.25)
    assert logged[-1] > 20
    for run in (["writer.mmh"], ["pushed.mmh"], ["snapshots.mmh"], ["run.gsd", *rule]):
        assert bond_counts(*run) == logged
    mmsm("frame", "run.gsd", *rule, "--subunits", 3, "--capsids", 3, "--target", "n3", "-o", "start.gsd")
    assert in_hoomd("load_patches", "start.gsd") == [*bond_counts("start.gsd", *rule), 0]


def test_other_ranks_join_each_gathering_and_write_nothing():
    assert in_hoomd("track_on_another_rank") == [0, 10, 20, 30]
    assert not list(Path().glob("writer*"))


@pytest.mark.parametrize("sites", [SITES, ("--topology", FAULTS / "octahedra/rigid.gsd")])
def test_a_start_from_centres_loads_as_rigid_bodies(sites):
    rule = ("--bond", "P", "P", 0.372)
    mmsm("frame", FAULTS / "octahedra/centres.gsd", *sites, *rule, "--frame", 40, "-o", "start.gsd")
    in_hoomd("load_bodies", "start.gsd")
    assert clusters("next.gsd", *rule)[0] == clusters(FAULTS / "octahedra/centres.gsd", *sites, *rule)[40]
