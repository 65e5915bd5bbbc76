"""A reporter for OpenMM."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadArgumentError
from ._feed import Feed, one_each, require_interval, require_several
from ._generated.stages import FrameOptions, History, RulesLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _plain(quantity: Any) -> Any:
    """In nanometres or picoseconds."""
    from openmm import unit

    return quantity.value_in_unit_system(unit.md_unit_system)


def _molecules(simulation: Any, molecules: Any, count: int) -> NDArray[Any] | None:
    if not isinstance(molecules, str):
        return None if molecules is None else one_each("molecules", molecules, count)
    if molecules == "bonds":
        found = np.empty(count, int)
        for number, members in enumerate(simulation.context.getMolecules()):
            found[list(members)] = number
    elif molecules in ("residues", "chains"):
        residues = [atom.residue for atom in simulation.topology.atoms()]
        found = one_each("the topology", [(r.chain if molecules == "chains" else r).index for r in residues], count)
    else:
        raise BadArgumentError(f"molecules is {molecules!r}, but it must be residues, chains, bonds, an array or None")
    require_several(found, molecules, "choose other molecules=, or None to make each particle a subunit")
    return found


class OpenMMReporter:
    """Finds the clusters of a simulation as it runs, with no trajectory file.

    Make it when the run is about to start, as it takes the present positions as the first frame. Then
    append it to `simulation.reporters`. Lengths are in nanometres and times in picoseconds.

    Args:
        simulation: An `openmm.app.Simulation`, whose time step must not vary.
        interval: The steps between frames.
        rules: Such as ("CA", "CA", 0.6), a list of those, or the path of a file of rules.
        types: What the rules name, with a value per particle. The default is the atoms' names.
        molecules: What a subunit is, where "bonds" joins the particles that the system bonds or
            constrains; or a number per particle (-1 for none). None makes each particle a subunit.
        **options: The keywords of `track`, such as `group`.
    """

    def __init__(
        self,
        simulation: Any,
        interval: int,
        rules: RulesLike,
        *,
        types: ArrayLike | None = None,
        molecules: Literal["residues", "chains", "bonds"] | ArrayLike | None = "residues",
        **options: Unpack[FrameOptions],
    ) -> None:
        require_interval(interval)
        if type(simulation.integrator).__name__.startswith("Variable"):
            raise BadArgumentError("the integrator varies its time step, but frames must be evenly spaced in time")
        count = simulation.system.getNumParticles()
        labels = one_each("types", [a.name for a in simulation.topology.atoms()] if types is None else types, count)
        self._interval = int(interval)
        self._first_step = int(simulation.currentStep)
        self._step_size = _plain(simulation.integrator.getStepSize())
        self._periodic = simulation.system.usesPeriodicBoundaryConditions()
        options["frame_time"] = options.get("frame_time") or float(f"{interval * self._step_size:.12g}")
        self._feed = Feed(rules, labels, _molecules(simulation, molecules, count), options)
        self.report(simulation, simulation.context.getState(getPositions=True))

    def describeNextReport(self, simulation: Any) -> tuple[int, bool, bool, bool, bool]:
        """For OpenMM: the steps until the next frame, and that it needs the positions alone."""
        return self._interval - (simulation.currentStep - self._first_step) % self._interval, True, False, False, False

    def report(self, simulation: Any, state: Any) -> None:
        """For OpenMM: takes a frame."""
        step_size = _plain(simulation.integrator.getStepSize())
        if not math.isclose(step_size, self._step_size):
            raise BadArgumentError(
                f"the time step changed from {self._step_size} to {step_size} ps, but frames must be evenly spaced "
                "in time; start another reporter"
            )
        edges = _plain(state.getPeriodicBoxVectors(asNumpy=True)) if self._periodic else None
        self._feed.push(simulation.currentStep, edges, _plain(state.getPositions(asNumpy=True)))

    def history(self, name: str = "OpenMM") -> History:
        """The frames so far, as one run of this name. The simulation may go on afterwards."""
        return self._feed.tracker.history(name)
