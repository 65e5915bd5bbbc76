"""Universes of MDAnalysis."""

from __future__ import annotations

import itertools
import os
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadArgumentError, BadInputError
from ._feed import FREE, Feed, one_each, require_several, with_progress
from ._generated.stages import FrameOptions, History, RulesLike, file_kind
from ._hoomd_frames import bodies_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

_GROUPINGS = {"residues": "resindices", "segments": "segindices", "fragments": "fragindices", "molnums": "molnums"}
_FRAMES_TIMED = 9


def _topology_kind(universe: Any) -> str:
    path = universe.filename
    return file_kind(path) if isinstance(path, str | os.PathLike) and os.path.isfile(path) else "unknown"


def _residues(atoms: Any) -> NDArray[Any]:
    """MDAnalysis makes one residue of all the particles that HOOMD or LAMMPS leave in no molecule."""
    kind = _topology_kind(atoms.universe)
    if kind == "gsd":
        import gsd.hoomd

        with gsd.hoomd.open(atoms.universe.filename) as file:
            return np.asarray(bodies_of(file[0].particles)[atoms.ix])
    if kind in ("dump", "data"):
        return np.where(atoms.resids == 0, FREE, atoms.resindices)
    return np.asarray(atoms.resindices)


def _molecules(atoms: Any, molecules: Any) -> NDArray[Any] | None:
    if not isinstance(molecules, str):
        return None if molecules is None else one_each("molecules", molecules, len(atoms))
    if molecules not in _GROUPINGS:
        raise BadArgumentError(
            f"molecules is {molecules!r}, but it must be one of {', '.join(_GROUPINGS)}, an array or None"
        )
    found = _residues(atoms) if molecules == "residues" else np.asarray(getattr(atoms, _GROUPINGS[molecules]))
    require_several(found, molecules, "choose other molecules=, or None to make each particle a subunit")
    return found


def _frame_time(trajectory: Any) -> float | None:
    """The median over the first frames, as the reader's own `dt` is that of the first two."""
    data = trajectory.ts.data
    # Without a dt, the reader of dumps gives each step the time 1.
    if "dt" not in data and ("time" not in data or trajectory.format == "LAMMPSDUMP"):
        return None
    times = [float(frame.time) for frame in itertools.islice(filter(_has_positions, trajectory), _FRAMES_TIMED)]
    rises = sorted(rise for rise in np.diff(times) if rise > 0)
    # Files hold times in single precision.
    return float(f"{rises[(len(rises) - 1) // 2]:.6g}") if rises else None


def _has_positions(frame: Any) -> bool:
    return bool(frame.has_positions)


def _step(trajectory: Any, frame: Any, frame_time: float | None) -> int:
    """Gaps and restarts are found from it."""
    # A DCD reader's step is the place in its own file, which starts anew in each file of a chain.
    if getattr(trajectory, "active_reader", trajectory).format in ("DCD", "LAMMPS"):
        return int(frame.frame)
    if "step" in frame.data:
        return int(frame.data["step"])
    return round(float(frame.time) / frame_time + 0.25) if frame_time else int(frame.frame)


def _edges(frame: Any, from_gsd: bool) -> NDArray[Any] | None:
    if frame.dimensions is None:
        return None
    if not from_gsd:
        return np.asarray(frame.triclinic_dimensions)
    if not np.allclose(frame.dimensions[3:], 90):
        raise BadInputError("MDAnalysis misreads the tilt of a GSD file's box; give the file itself to track()")
    return np.diag(frame.dimensions[:3])


def track_universe(
    atoms: Any,
    rules: RulesLike,
    *,
    types: str | ArrayLike = "types",
    molecules: Literal["residues", "segments", "fragments", "molnums"] | ArrayLike | None = "residues",
    name: str | None = None,
    **options: Unpack[FrameOptions],
) -> History:
    """Finds the clusters in the trajectory of an MDAnalysis universe, as one run.

    Lengths and times are those of MDAnalysis: ångströms and picoseconds, whatever the file holds.

    Args:
        atoms: A `Universe`, or an `AtomGroup` of it.
        rules: Such as ("C1", "C1", 4.5), a list of those, or the path of a file of rules.
        types: What the rules name: an attribute of the atoms, such as "names", or a value per atom.
        molecules: What a subunit is, or a number per atom (-1 for none). None makes each atom a subunit.
        name: What messages and tables call the run. The default is the trajectory's file.
        **options: The keywords of `track`, such as `stride`.
    """
    if not hasattr(atoms, "universe"):
        raise TypeError(f"atoms must be a Universe or an AtomGroup, not {type(atoms).__name__}")
    if hasattr(atoms, "update_selection"):
        raise BadArgumentError("the selection is an updating one, but a run must keep its particles")
    atoms = atoms.atoms
    trajectory = atoms.universe.trajectory
    labels = one_each("types", getattr(atoms, types) if isinstance(types, str) else types, len(atoms))
    from_gsd = _topology_kind(atoms.universe) == "gsd"
    place = trajectory.ts.frame
    try:
        frame_time = _frame_time(trajectory)
        options["frame_time"] = options.get("frame_time") or frame_time
        feed = Feed(rules, labels, _molecules(atoms, molecules), options)
        for frame in filter(_has_positions, with_progress(trajectory, options)):
            feed.push(_step(trajectory, frame, frame_time), _edges(frame, from_gsd), atoms.positions)
    finally:
        trajectory[place]
    return feed.tracker.history(name or str(trajectory.filename or "universe"))
