"""A writer for HOOMD-blue."""

from __future__ import annotations

import atexit
import os
import time
from typing import TYPE_CHECKING, Any

from ._feed import require_interval
from ._generated.stages import FrameOptions, History, RulesLike
from ._hoomd_frames import HoomdFeed
from ._layout import FilePath

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A job that is killed loses no more than this.
SECONDS_BETWEEN_SAVES = 60


class HOOMDWriter:
    """Finds the clusters of a HOOMD-blue simulation as it runs, so that no trajectory is needed.

    It adds itself to the simulation's writers, and takes the present state as the first frame. Make it
    after the integrator. Under MPI, make it on every rank; rank 0 holds the history.

    Args:
        simulation: A `hoomd.Simulation`.
        interval: The steps between frames.
        rules: Such as ("E", "E", 0.3), a list of those and of sites and patches, or a file of rules.
        output: A file for the history. It is written once a minute, by `flush`, and when Python ends.
        **options: The keywords of `track`, such as `group`.
    """

    def __init__(
        self,
        simulation: Any,
        interval: int,
        rules: RulesLike,
        output: FilePath | None = None,
        **options: Unpack[FrameOptions],
    ) -> None:
        import hoomd

        require_interval(interval)
        # Monte Carlo has no time step.
        step_size = getattr(simulation.operations.integrator, "dt", 0)
        options["frame_time"] = options.get("frame_time") or float(f"{interval * step_size:.12g}")
        self._feed = HoomdFeed(rules, options)
        self._on_root = simulation.device.communicator.rank == 0
        self._output = None if output is None else os.path.abspath(output)
        self._last_step: int | None = None
        self._unsaved = False
        self._saved_at = time.monotonic()
        self._take(simulation.state, simulation.timestep)
        # A path that cannot be written should fail before the run.
        self.flush()
        atexit.register(self.flush)

        def act(action: Any, step: int) -> None:
            self._take(action._state, step)

        action = type("TrackClusters", (hoomd.custom.Action,), {"act": act})()
        trigger = hoomd.trigger.Periodic(int(interval), simulation.timestep % int(interval))
        simulation.operations.writers.append(hoomd.write.CustomWriter(trigger, action))

    def _take(self, state: Any, step: int) -> None:
        # `run(write_at_start=True)` brings a step again.
        if step == self._last_step:
            return
        self._last_step = step
        snapshot = state.get_snapshot()
        if not self._on_root:
            return
        self._feed.push(step, snapshot)
        self._unsaved = True
        if time.monotonic() > self._saved_at + SECONDS_BETWEEN_SAVES:
            self.flush()

    def flush(self) -> None:
        """Writes the frames so far to `output`."""
        if self._unsaved and self._output is not None:
            self.history(self._output).save(self._output)
        self._unsaved, self._saved_at = False, time.monotonic()

    def history(self, name: str = "HOOMD-blue") -> History:
        """The frames so far, as one run of this name. The simulation may go on afterwards."""
        return self._feed.history(name)
