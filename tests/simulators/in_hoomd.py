"""What test_hoomd.py runs in HOOMD-blue's own Python: `in_hoomd.py JOB [ARGUMENT...]`."""

import itertools
import runpy
import sys
import time
from pathlib import Path

import hoomd
import multimsm
import numpy as np

WAYS = np.array([[1, 0, 1], [0, 1, 1], [-1, 0, 1], [0, -1, 1]]) / 2**0.5
HALF_ANGLE, REACH, DEPTH = 0.42, 1.25, 7.0
RULES = [*(("patch", "A", "p", way, np.degrees(HALF_ANGLE)) for way in WAYS), ("p", "p", REACH)]
EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples/adapt/with-hoomd"))


def kern_frenkel(start=None, cells=4):
    """Patchy spheres in a tilted box."""
    simulation = hoomd.Simulation(hoomd.device.CPU(), seed=1)
    if start:
        simulation.create_state_from_gsd(start)
    else:
        box, snapshot = hoomd.Box(*[1.7 * cells] * 3, xy=0.4, xz=-0.3, yz=0.2), hoomd.Snapshot()
        snapshot.configuration.box = box
        snapshot.particles.N, snapshot.particles.types = cells**3, ["A"]
        places = (np.array(list(itertools.product(range(cells), repeat=3))) + 0.5) / cells - 0.5
        snapshot.particles.position[:] = places @ box.to_matrix().T
        simulation.create_state_from_snapshot(snapshot)
    moves = hoomd.hpmc.integrate.Sphere(default_d=0.2, default_a=0.25, nselect=1)
    moves.shape["A"] = {"diameter": 1, "orientable": True}
    well = hoomd.hpmc.pair.Step()
    well.params["A", "A"] = {"epsilon": [-DEPTH], "r": [REACH]}
    patches = hoomd.hpmc.pair.AngularStep(well)
    patches.mask["A"] = {"directors": list(map(tuple, WAYS)), "deltas": [HALF_ANGLE] * 4}
    moves.pair_potentials = [patches]
    simulation.operations.integrator = moves
    return simulation


def bonds(simulation):
    return round(-simulation.operations.integrator.pair_energy / DEPTH)


def track_patches():
    """Tracks one run in four ways, and prints the bonds of its energy in each frame."""
    simulation = kern_frenkel()
    multimsm.HOOMDWriter(simulation, 100, RULES, "writer.mmh")
    simulation.operations.writers.append(hoomd.write.GSD(100, "run.gsd"))
    tracker, snapshots = multimsm.Tracker.for_positions(RULES, ["A"], [0] * 64), []
    for frame in range(30):
        simulation.run(100 * (frame > 0), write_at_start=frame == 0)
        snapshots.append(simulation.state.get_snapshot())
        particles = snapshots[-1].particles
        tracker.push_oriented(simulation.timestep, simulation.state.box, particles.position, particles.orientation)
        print(bonds(simulation))
    simulation.operations.writers[-1].flush()
    tracker.history().save("pushed.mmh")
    multimsm.track_frames(snapshots, RULES).save("snapshots.mmh")


def track_on_another_rank():
    """conda-forge's HOOMD-blue has no MPI, so the rank is a stand-in. Prints the steps of its snapshots."""
    simulation = kern_frenkel()
    gather = hoomd.State.get_snapshot

    def empty_snapshot(state):
        print(simulation.timestep)
        gather(state)

    hoomd.State.get_snapshot = empty_snapshot
    hoomd.communicator.Communicator.rank = 1
    writer = multimsm.HOOMDWriter(simulation, 10, RULES, "writer.mmh")
    simulation.run(30)
    writer.flush()


def load_patches(start):
    simulation = kern_frenkel(start)
    simulation.run(0)
    print(bonds(simulation), simulation.operations.integrator.overlaps)


def load_bodies(start):
    EXAMPLE["simulate"]("next.gsd", 2, 1, start)


def time_writer():
    """For the benchmark: the share of a run's time that a frame every 1,000 steps takes."""
    simulation = kern_frenkel(cells=5)
    writer, spent = multimsm.HOOMDWriter(simulation, 1000, RULES), []
    take = writer._take

    def timed(*arguments):
        spent.append(-time.perf_counter())
        take(*arguments)
        spent[-1] += time.perf_counter()

    writer._take = timed
    simulation.run(20_000)
    print(sum(spent) / simulation.walltime)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
