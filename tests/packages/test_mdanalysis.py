from pathlib import Path

import MDAnalysis
import multimsm
import numpy as np
import pytest
from frames import clusters_of
from harness import PENTAGONS
from scenes import CUTOFF, Scene, write_gsd

pytestmark = pytest.mark.filterwarnings("ignore", "error::multimsm.MultiMSMWarning")
SCENES = [Scene(seed) for seed in range(6)]
EXPECTED = [scene.clusters() for scene in SCENES]
RULE = ("E", "E", CUTOFF)


def write(path, scenes, times=None, steps=None, box=True):
    """Through the writers of MDAnalysis, with a topology in start.gro."""
    order = np.argsort(scenes[0].molecules, kind="stable")
    universe = MDAnalysis.Universe.empty(50, 25, atom_resindex=scenes[0].molecules[order], trajectory=True)
    for name, values in (("names", ["E"] * 50), ("resnames", ["M"] * 25), ("resids", range(1, 26))):
        universe.add_TopologyAttr(name, list(values))
    if box:
        universe.trajectory.ts.triclinic_dimensions = scenes[0].edges
    universe.atoms.write("start.gro")
    with MDAnalysis.Writer(path, 50, **{"dt": 2.5} if path.endswith("dcd") else {}) as writer:
        for k, scene in enumerate(scenes):
            universe.atoms.positions = scene.positions()[order]
            universe.trajectory.ts.time = times[k] if times else 2.5 * k
            universe.trajectory.ts.data["step"] = steps[k] if steps else 100 * k
            writer.write(universe.atoms)
    return path


@pytest.mark.parametrize("path", ["run.trr", "run.dcd", "run.ncdf"])
def test_a_tilted_box_against_brute_force(path):
    universe = MDAnalysis.Universe("start.gro", write(path, SCENES))
    universe.trajectory[2]
    history = multimsm.track_universe(universe, RULE, types="names")
    assert clusters_of(history) == EXPECTED
    runs = history.runs()
    assert (runs["name"][0], runs["segments"][0], runs["frame_time"][0]) == (path, 1, 2.5)
    assert runs["volume"][0] == pytest.approx(120, rel=1e-5)
    assert universe.trajectory.frame == 2
    some = multimsm.track_universe(universe, RULE, types="names", first_frame=1, last_frame=4, stride=2)
    assert (clusters_of(some), some.runs()["frame_time"][0]) == (EXPECTED[1:5:2], 5)


@pytest.mark.parametrize("path", ["run.trr", "run.ncdf"])
def test_a_gap_splits_the_run_even_after_the_first_frame(path):
    places = [0, 5, 6, 7, 8, 9]
    write(path, SCENES, [2.5 * k for k in places], [100 * k for k in places])
    with pytest.warns(multimsm.MultiMSMWarning, match="gap before frame 1"):
        runs = multimsm.track_universe(MDAnalysis.Universe("start.gro", path), RULE, types="names").runs()
    assert (runs["segments"][0], runs["frame_time"][0]) == (2, 2.5)


def test_a_chain_of_files_is_one_run():
    parts = [write("a.dcd", SCENES[:3]), write("b.dcd", SCENES[3:])]
    history = multimsm.track_universe(MDAnalysis.Universe("start.gro", parts), RULE, types="names")
    assert clusters_of(history) == EXPECTED


def test_lammps_and_hoomd_runs_equal_our_own_reading():
    dump = MDAnalysis.Universe(PENTAGONS / "base-01.dump.gz", format="LAMMPSDUMP")
    theirs = multimsm.track_universe(dump.select_atoms("type 4"), (4, 4, 0.3), last_frame=150)
    ours = multimsm.track(PENTAGONS / "base-01.dump.gz", rules=(4, 4, 0.3), last_frame=150)
    assert clusters_of(theirs) == clusters_of(ours)
    assert theirs.runs()["frame_time"] == pytest.approx(ours.runs()["frame_time"], nan_ok=True)
    theirs = multimsm.track_universe(MDAnalysis.Universe(PENTAGONS / "strong.gsd"), ("E", "E", 0.3))
    assert clusters_of(theirs) == clusters_of(multimsm.track(PENTAGONS / "strong.gsd", rules=("E", "E", 0.3)))


def test_particles_in_no_molecule_are_subunits_by_themselves():
    scene = Scene(0, tilts=(0, 0, 0))
    frame = scene.snapshot()
    frame.particles.body = np.maximum(scene.molecules - 5, -1)
    write_gsd("run.gsd", [frame])
    scene.molecules = frame.particles.body
    Path("run.dump").write_text(scene.dump())
    free = scene.molecules < 0
    scene.molecules = np.where(free, 19 + np.cumsum(free), scene.molecules)
    assert clusters_of(multimsm.track_universe(MDAnalysis.Universe("run.gsd"), RULE)) == [scene.clusters()]
    dump = MDAnalysis.Universe("run.dump", format="LAMMPSDUMP")
    assert clusters_of(multimsm.track_universe(dump, (1, 1, CUTOFF))) == [scene.clusters()]


def test_without_a_box_nothing_is_periodic_and_the_volume_is_needed():
    universe = MDAnalysis.Universe(write("run.xyz", SCENES, box=False))
    with pytest.raises(multimsm.BadInputError, match="one of the residues"):
        multimsm.track_universe(universe, RULE)
    given = {"types": ["E"] * 50, "molecules": np.repeat(range(25), 2)}
    with pytest.raises(multimsm.BadInputError, match="volume="):
        multimsm.track_universe(universe, RULE, **given)
    history = multimsm.track_universe(universe, RULE, volume=7, **given)
    assert clusters_of(history) == [Scene(seed, periodic=(False,) * 3).clusters() for seed in range(6)]
    assert history.runs()["volume"][0] == 7


def test_refusals():
    write_gsd("tilted.gsd", [Scene(0).snapshot()])
    tilted = MDAnalysis.Universe("tilted.gsd")
    with pytest.raises(multimsm.BadInputError, match="tilt"):
        multimsm.track_universe(tilted, RULE)
    with pytest.raises(multimsm.BadArgumentError, match="updating"):
        multimsm.track_universe(tilted.select_atoms("prop x > 0", updating=True), RULE)
    with pytest.raises(multimsm.BadArgumentError, match="50 particles"):
        multimsm.track_universe(tilted, RULE, molecules=[1, 2])
    with pytest.raises(TypeError, match="no option 'box'"):
        multimsm.track_universe(tilted, RULE, box=5)
    with pytest.raises(TypeError, match="Universe"):
        multimsm.track_universe("tilted.gsd", RULE)
