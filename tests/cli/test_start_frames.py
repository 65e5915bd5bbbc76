import re
import subprocess
from pathlib import Path

import gsd.hoomd
import numpy as np
import pytest
from harness import PENTAGONS, clusters, mmsm, refusal
from scenes import Scene
from scipy.spatial import cKDTree

DUMP = (PENTAGONS / "base-01.dump.gz", "--bond", 4, 4, 0.3)
MOLECULE = ("--molecule", PENTAGONS / "pentagon.mol")
GSD = (PENTAGONS / "strong.gsd", "--bond", "E", "E", 0.3)
KINDS = {
    "continued": (("--frame", 400), 125),
    "reduced": (("--subunits", 64), 64),
    "fraction": (("--capsids", 4), 125),
}


def opened(path):
    with gsd.hoomd.open(str(path), "r" if hasattr(gsd.hoomd, "Frame") else "rb") as file:
        return list(file)


@pytest.mark.parametrize("kind", KINDS)
def test_lammps_runs_from_each_kind_of_start(kind):
    flags, subunits = KINDS[kind]
    assert mmsm("frame", *DUMP, *MOLECULE, *flags, "-o", "start.data")["particles"] == 12 * subunits
    script = (PENTAGONS / "pentagon.in").read_text()
    script = re.sub(r"region box.*\ncreate_box.*\n", "read_data start.data\n", script)
    Path("in").write_text(re.sub(r"(?s)molecule pent.*compress no\n", "", script).replace("custom 2000", "custom 100"))
    variables = ["-var", "seed", "1", "-var", "out", "out.dump", "-var", "steps", "200"]
    log = subprocess.check_output(["lmp", "-in", "in", "-log", "none", *variables], text=True)
    # An overlap would show as a huge energy, and then as heat.
    thermo = np.array(re.findall(r"^ +(?:0|200) +([-\d.e]+) +([-\d.e]+)", log, re.MULTILINE), float)
    assert thermo.shape == (2, 2)
    assert np.all(thermo < (1.5, 0.05))
    first = clusters("out.dump", *DUMP[1:])[0]
    expected = {"continued": clusters(*DUMP, "--first", 400)[0], "reduced": {"n1_0": 64}}
    assert first == expected.get(kind, {"n1_0": 77, "n12_30": 4})


def test_a_fraction_start_for_hoomd_keeps_its_rigid_bodies():
    mmsm("frame", *GSD, "--capsids", 3, "--target", "n12_30", "--seed", 2, "-o", "start.gsd")
    assert clusters("start.gsd", *GSD[1:]) == [{"n1_0": 89, "n12_30": 3}]
    (frame,) = opened("start.gsd")
    particles = frame.particles
    assert [particles.types[i] for i in particles.typeid].count("E") == 625
    assert list(particles.body[:125]) == list(range(125))
    assert set(np.bincount(particles.body)) == {13}
    assert np.all(abs(particles.position) < 10)
    whole = particles.position + 20 * particles.image
    assert np.linalg.norm(whole - whole[particles.body], axis=1).max() == pytest.approx(1, abs=0.01)
    centres = (particles.position[:125] + 10) % 20
    assert cKDTree(centres, boxsize=20).query(centres, 2)[0][:, 1].min() > 1.2


def test_orientations_follow_their_particles():
    frame = Scene(1).snapshot()
    frame.particles.charge = np.arange(50)
    with gsd.hoomd.open("run", "w" if hasattr(gsd.hoomd, "Frame") else "wb") as file:
        file.append(frame)
    mmsm("frame", "run", "--bond", "E", "E", 0.3, "--subunits", 9, "-o", "start.gsd")
    (start,) = opened("start.gsd")
    assert start.particles.N == 18
    assert start.particles.position == pytest.approx(
        frame.particles.position[start.particles.charge.astype(int)], abs=1e-4
    )


def test_finding_a_state():
    found = mmsm("frame", *GSD, "--state", "n12_30")
    showing = [i for i, frame in enumerate(clusters(*GSD)) if "n12_30" in frame]
    assert (found["frame"], found["frames"]) == (showing[0], len(showing))
    mmsm("frame", *GSD, "--state", "n12_30", "-o", "start.gsd")
    assert clusters("start.gsd", *GSD[1:]) == [clusters(*GSD)[showing[0]]]


def test_impossible_starts_are_named():
    assert "has 125 monomers" in refusal("frame", *GSD, "--subunits", 200, "-o", "out")
    assert "too few monomers" in refusal("frame", *GSD, "--capsids", 11, "-o", "out")
    assert "no room" in refusal("frame", *GSD, "--capsids", 9, "--clearance", 12, "-o", "out")
    Path("big.mol").write_text((PENTAGONS / "pentagon.mol").read_text().replace("0.809017", "1.8"))
    assert "is it the right one" in refusal("frame", *DUMP, "--molecule", "big.mol", "-o", "out")
    assert not Path("out").exists()
    assert "give its molecule file" in mmsm("frame", *DUMP, "-o", "out").warnings
