import multimsm
import numpy as np
import openmm
import pytest
from frames import clusters_of
from openmm import app, unit
from scenes import CUTOFF, Scene

RULE = ("E", "E", CUTOFF)


def gas(periodic=True, integrator=None):
    """Bonded pairs that pass through each other, in the tilted box of a Scene."""
    scene = Scene(3, periodic=(periodic,) * 3)
    scene.molecules = np.repeat(np.arange(25), 2)
    system, topology, bonds = openmm.System(), app.Topology(), openmm.HarmonicBondForce()
    chain = topology.addChain()
    for first in range(0, 50, 2):
        residue = topology.addResidue("M", chain)
        for _ in range(2):
            system.addParticle(10)
            topology.addAtom("E", None, residue)
        bonds.addBond(first, first + 1, 0.5, 100)
    bonds.setUsesPeriodicBoundaryConditions(periodic)
    system.addForce(bonds)
    system.setDefaultPeriodicBoxVectors(*scene.edges)
    integrator = integrator or openmm.LangevinMiddleIntegrator(300, 1, 0.02)
    simulation = app.Simulation(topology, system, integrator, openmm.Platform.getPlatformByName("Reference"))
    simulation.context.setPositions(scene.positions())
    return scene, simulation


def by_brute_force(scene, simulation):
    positions = simulation.context.getState(getPositions=True).getPositions(asNumpy=True).value_in_unit(unit.nanometer)
    scene.fractions = positions @ np.linalg.inv(scene.edges)
    scene.fractions -= np.floor(scene.fractions) * scene.periodic
    return scene.clusters()


@pytest.mark.filterwarnings("error::multimsm.MultiMSMWarning")
@pytest.mark.parametrize(
    ("periodic", "options"), [(True, {}), (True, {"molecules": "bonds"}), (False, {"volume": 120})]
)
def test_the_reporter_against_brute_force(periodic, options):
    scene, simulation = gas(periodic)
    simulation.step(7)
    reporter = multimsm.OpenMMReporter(simulation, 25, RULE, **options)
    simulation.reporters += [reporter, app.DCDReporter("other.dcd", 10)]
    expected = [by_brute_force(scene, simulation)]
    for _ in range(8):
        simulation.step(10)
        simulation.step(15)
        expected.append(by_brute_force(scene, simulation))
    history = reporter.history("gas")
    assert clusters_of(history) == expected
    assert expected[0] != expected[-1]
    runs = history.runs()
    assert (runs["name"][0], runs["frame_time"][0], runs["spacing"][0], runs["segments"][0]) == ("gas", 0.5, 25, 1)
    assert runs["volume"][0] == pytest.approx(120)


def test_refusals():
    _, simulation = gas(periodic=False)
    with pytest.raises(multimsm.BadInputError, match="volume="):
        multimsm.OpenMMReporter(simulation, 10, RULE)
    _, simulation = gas(integrator=openmm.VariableVerletIntegrator(1e-3))
    with pytest.raises(multimsm.BadArgumentError, match="varies its time step"):
        multimsm.OpenMMReporter(simulation, 10, RULE)
    _, simulation = gas()
    with pytest.raises(multimsm.BadInputError, match="one of the chains"):
        multimsm.OpenMMReporter(simulation, 10, RULE, molecules="chains")
    with pytest.raises(multimsm.BadArgumentError, match="interval"):
        multimsm.OpenMMReporter(simulation, 0, RULE)
    simulation.reporters.append(multimsm.OpenMMReporter(simulation, 10, RULE))
    simulation.integrator.setStepSize(0.01)
    with pytest.raises(multimsm.BadArgumentError, match="from 0.02 to 0.01"):
        simulation.step(10)
