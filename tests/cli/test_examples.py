"""The paper's two systems, and the surfactant in GROMACS."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, clusters, mmsm, output, read, refusal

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


def test_the_capsid_example_runs_and_its_monomers_follow_the_long_runs():
    said = output(ROOT / "examples/capsids/run", "capsids", 4, 40, env=os.environ | {"MMSM_BUILD": str(BUILD)})
    assert "frame 4000: predicted" in said and "observed 0.600" in said
    answer, long = read("capsids/results/answer.csv"), read(ROOT / "tests/bench/particles/truth/t3_pentamers.csv")
    assert np.interp(40, answer["step"], answer["n1"]) == pytest.approx(long["n1"][2], abs=0.05)


def test_the_surfactant_has_the_cluster_sizes_of_gmx_clustsize() -> None:
    output(ROOT / "examples/surfactant/simulate", 1, 20000)
    # No distance between coordinates of three decimals is this cutoff.
    output(*"gmx clustsize -f run-1.xtc -s run-1.tpr -mol -cut 0.6505".split())
    run = ("run-1.xtc", "--topology", "run-1.gro")
    yields = mmsm("yields", *run, "--bond", "*", "*", 0.6505)
    sizes = np.array([int(name[1:]) for name in yields.names[1:]])
    counts = np.round(150 * np.array([yields[name] for name in yields.names[1:]]).T / sizes)
    number, largest, mean = (
        np.loadtxt(f"{name}.xvg", comments=("#", "@"))[:, 1] for name in ("nclust", "maxclust", "histo-clust")
    )
    assert list(counts.sum(1)) == list(number)
    assert list((sizes * (counts > 0)).max(1)) == list(largest)
    assert counts.mean(0) == pytest.approx(mean[sizes], abs=6e-4)
    assert largest[-1] > 5
    assert "gmx editconf" in refusal("info", "run-1.xtc", "--topology", "run-1.tpr")
    mmsm("run", *run, "--bond", "T", "T", 0.59, 0.69, "--bootstrap", 10, "-o", "results")
    assert "<svg" in Path("results/report.html").read_text()
