import re
import shutil
import subprocess
from pathlib import Path

import gsd.fl
import gsd.hoomd
import numpy as np
import pytest
from harness import FAULTS, PENTAGONS, clusters, mmsm, output, refusal
from scenes import Scene, write_gsd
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


def chains(boundary: str) -> float:
    """Simulates charged chains, and returns the energy of the last frame."""
    shutil.copy(FAULTS / "tri.mol", ".")
    script = (FAULTS / "chains.in").read_text().replace("lj/cut 2.5", "lj/cut/coul/cut 2.5")
    # Debian's LAMMPS cannot keep random molecules apart.
    sites = "lattice sc 0.0305 origin 0.7 0.7 0.7\ncreate_atoms 0 region in mol m 3"
    script = re.sub("create_atoms.*", sites, script)
    # The charges change after the topology is written.
    changes = "write_data top.data\nset type 2 charge -0.8\ndump_modify 1 format float %.17g\nrun 300"
    return energy_after(script.replace("run 300", changes), "-var", "b", boundary)


def energy_after(script: str, *flags: str) -> float:
    log = output("lmp", "-log", "none", *flags, input=script + '\nprint "energy $(pe*atoms:%.15g) of $(atoms) atoms"\n')
    return float(re.findall(r"^energy (\S+) of", log, re.MULTILINE)[-1])


def energy_of(path: str, boundary: str = "p") -> float:
    styles = "atom_style full\npair_style lj/cut/coul/cut 2.5\nbond_style harmonic\n"
    return energy_after(f"boundary {boundary} {boundary} {boundary}\n{styles}read_data {path}\nrun 0")


@pytest.mark.parametrize("boundary", "ps")
def test_lammps_gives_the_energy_of_the_source_frame(boundary: str) -> None:
    energy = chains(boundary)
    command = ("frame", f"bonded_{boundary}.dump", "--bond", 1, 1, 1.3, "--frame", 3, "-o", "start.data")
    assert mmsm(*command, "--topology", "top.data").warnings == ""
    assert energy_of("start.data", boundary) == pytest.approx(energy, rel=1e-9)
    assert "3 atom types" in Path("start.data").read_text()
    assert "no bonds, charges" in mmsm(*command).warnings


def test_reduced_and_seeded_frames_keep_their_bonds() -> None:
    chains("p")
    command = ("frame", "bonded_p.dump", "--topology", "top.data", "--bond", 1, 1, 1.3, "-o", "start.data")
    for flags, molecules in ((("--subunits", 3), 3), (("--capsids", 1, "--target", "n2", "--clearance", 1), 27)):
        mmsm(*command, *flags)
        assert clusters("start.data", "--file-bonds", "all", "--molecules", 1) == [{"n3_2": molecules}]
        assert abs(energy_of("start.data")) < 5 * molecules
    assert "ties two clusters" in refusal(*command, "--molecules", 1, "--subunits", 2)


def test_numeric_types_are_kept_beside_elements() -> None:
    mmsm("frame", FAULTS / "element-column.dump", "--bond", "E", "E", 0.3, "-o", "start.data")
    atoms = np.loadtxt(Path("start.data").read_text().split("molecular\n")[1].splitlines())
    assert list(atoms[:, 2]) == [4, 2, 1] * 2


def test_doubles_become_a_file_that_any_hoomd_reads() -> None:
    mmsm("frame", FAULTS / "doubles.gsd", "--bond", "E", "E", 0.3, "--frame", 1, "-o", "start.gsd")
    mode = "r" if hasattr(gsd.hoomd, "Frame") else "rb"
    with gsd.fl.open("start.gsd", mode) as file, gsd.fl.open(str(FAULTS / "doubles.gsd"), mode) as source:
        assert all(file.read_chunk(0, name).dtype != np.float64 for name in file.find_matching_chunk_names(""))
        for name, frame in (("type_shapes", 0), ("mass", 0), ("body", 0), ("orientation", 0), ("velocity", 1)):
            assert file.read_chunk(0, f"particles/{name}") == pytest.approx(
                source.read_chunk(frame, f"particles/{name}")
            )


def test_bodies_without_their_centres_keep_their_ids() -> None:
    said = mmsm("frame", FAULTS / "sites-only.gsd", "--bond", "E", "E", 0.3, "-o", "start.gsd").warnings
    assert "lacks the centres" in said
    assert list(opened("start.gsd")[0].particles.body) == list(np.arange(16) // 2)


def test_gsd_bonds_and_constraints_follow_their_particles() -> None:
    frame = Scene(0, molecules=9).snapshot()
    frame.particles.body = None
    frame.particles.position = np.mgrid[:3, :2, :3].reshape(3, -1).T * (1.5, 2, 0.5) - 1.5
    frame.bonds.N, frame.bonds.types = 12, ["b"]
    frame.bonds.group = np.array([(i - 1, i) for i in range(18) if i % 3])
    frame.constraints.N, frame.constraints.group = 6, np.arange(18).reshape(6, 3)[:, ::2]
    frame.constraints.value = np.arange(6.0)
    frame.particles.charge = np.repeat(np.arange(6.0), 3)
    write_gsd("run", [frame])
    mmsm("frame", "run", "--bond", "E", "E", 0.6, "--molecules", "bonds", "--subunits", 2, "-o", "start.gsd")
    (start,) = opened("start.gsd")
    assert start.bonds.group.tolist() == [[0, 1], [1, 2], [3, 4], [4, 5]]
    assert list(start.constraints.value) == list(start.particles.charge[start.constraints.group[:, 1]])
    assert set(start.particles.body) == {-1}
