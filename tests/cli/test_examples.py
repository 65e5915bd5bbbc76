"""The paper's two systems."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, clusters, mmsm, output

TRIANGLES = ROOT / "examples/triangles"
RULES = ("--rules", TRIANGLES / "bonds.txt")


def test_a_geometric_capsid_across_the_box_corner_is_n60_60_30():
    Path("capsid").write_text(output(TRIANGLES / "geometry.py", "capsid"))
    assert clusters("capsid", *RULES) == [{"n60_60_30": 1}]
    atoms = np.loadtxt("capsid", skiprows=9)
    gaps = np.linalg.norm(atoms[:45, None, 3:] - atoms[None, 45:, 3:], axis=2)
    assert gaps.min() == pytest.approx(2 ** (1 / 6))


def test_lammps_runs_the_triangles():
    Path("triangle.mol").write_text(output(TRIANGLES / "geometry.py"))
    shutil.copy(TRIANGLES / "triangle.in", ".")
    output(
        "lmp",
        *"-in triangle.in -var molecule triangle.mol -var seed 1 -var cells 3 -var steps 2000 -var out run".split(),
    )
    about = mmsm("info", "run", *RULES)
    assert (about["subunits"][0], about["frames"][0]) == (27, 3)


def test_the_kinetic_stand_in_reaches_capsids_and_their_traps():
    output(BUILD / "bin/t3_kinetic", 10, 3000, "runs")
    assert len(mmsm("info", "runs", "--table", "states").rows) > 1000
    yields = mmsm("yields", "runs", "--show", "n60_60_30,n56-59")
    assert yields["n60_60_30"][-1] > 0
    assert yields["n56-59"][-1] > 0.05
