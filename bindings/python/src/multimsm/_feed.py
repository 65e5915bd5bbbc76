"""What the adapters to other packages share: frames of positions, pushed into a tracker."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._context import Display
from ._errors import BadArgumentError, BadInputError
from ._generated.stages import FrameOptions, RulesLike, Tracker

T = TypeVar("T")
FREE = -1


def one_each(name: str, values: ArrayLike, count: int) -> NDArray[Any]:
    array = np.asarray(values)
    if array.shape != (count,):
        raise BadArgumentError(f"{name} has the shape {array.shape}, but there are {count} particles")
    return array


def require_interval(interval: float) -> None:
    if not (interval >= 1 and interval == int(interval)):
        raise BadArgumentError(f"the interval is {interval}, but it must be a whole number of steps above 0")


def require_several(molecules: NDArray[Any], what: str, remedy: str) -> None:
    """A topology that knows no molecules puts all particles in one, and no cluster would ever form."""
    if molecules.size > 1 and molecules[0] != FREE and np.all(molecules == molecules[0]):
        raise BadInputError(
            f"all {molecules.size} particles are in one of the {what}, so there is one subunit; {remedy}"
        )


class Feed:
    """`types` and `molecules` have one value per particle, and a molecule of FREE means none."""

    def __init__(
        self, rules: RulesLike, types: NDArray[Any], molecules: NDArray[Any] | None, options: Mapping[str, Any]
    ) -> None:
        for name in options.keys() - FrameOptions.__annotations__.keys():
            known = ", ".join(FrameOptions.__annotations__)
            raise TypeError(f"frames in memory take no option {name!r}; they take {known}")
        names, places = np.unique(types.astype(str), return_inverse=True)
        self._options = options
        self.tracker = Tracker.for_positions(rules, names.tolist(), places, bodies=molecules, **options)

    def push(
        self, step: int, edges: ArrayLike | None, positions: ArrayLike, orientations: ArrayLike | None = None
    ) -> None:
        """With no `edges`, the system is not periodic."""
        if edges is not None and orientations is not None:
            self.tracker.push_oriented(step, edges, positions, orientations)
            return
        if edges is not None:
            self.tracker.push_positions(step, edges, positions)
            return
        volume = self._options.get("volume")
        if not volume:
            raise BadInputError("there is no periodic box, so give the volume that concentrations refer to as volume=")
        side = volume ** (1 / (self._options.get("dimensions") or 3))
        self.tracker.push_positions(step, side * np.eye(3), positions, periodic=[False] * 3)


def with_progress(frames: Iterable[T], options: Mapping[str, Any]) -> Iterator[T]:
    """It ends at the option `last_frame`, so that the rest is not read."""
    last = options.get("last_frame")
    end = float("inf") if last is None or last < 0 else last + 1
    total = min(end, len(frames) if isinstance(frames, Sized) else float("inf"))
    with Display() as display:
        for done, frame in enumerate(frames, 1):
            yield frame
            display.progress("tracking", done / total)
            if done >= end:
                return
