"""Frames of the `gsd` package, and snapshots of HOOMD-blue, which have the same fields."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInputError
from ._feed import FREE, Feed, one_each, with_progress
from ._generated.stages import FrameOptions, History, RulesLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


def bodies_of(particles: Any) -> NDArray[np.int64]:
    if particles.body is None:
        return np.full(particles.N, FREE)
    bodies = one_each("body", particles.body, particles.N).astype(np.int64)
    # HOOMD holds bodies unsigned, and some writers store its "no body" that way.
    return np.where(bodies == 0xFFFFFFFF, FREE, bodies)


def _identities(number: int, particles: Any) -> tuple[list[str], NDArray[Any], NDArray[np.int64]]:
    """The type names, and each particle's type and body. A frame made in memory has None for a default."""
    names = ["A"] if particles.types is None else list(particles.types)
    ids = np.zeros(particles.N, int) if particles.typeid is None else one_each("typeid", particles.typeid, particles.N)
    if ids.size and not 0 <= ids.min() <= ids.max() < len(names):
        raise BadInputError(
            f"frame {number}: its typeid goes from {ids.min()} to {ids.max()}, but it has {len(names)} types"
        )
    return names, ids.copy(), bodies_of(particles)


def _edges(configuration: Any) -> NDArray[np.float64]:
    x, y, z, xy, xz, yz = np.asarray([1, 1, 1, 0, 0, 0] if configuration.box is None else configuration.box, float)
    if configuration.dimensions == 2:
        z = 0
    return np.array([[x, 0, 0], [xy * y, y, 0], [xz * z, yz * z, z]])


class HoomdFeed:
    """The first frame says what the particles are."""

    def __init__(self, rules: RulesLike, options: Mapping[str, Any]) -> None:
        self._rules, self._options = rules, options
        self._feed: Feed | None = None
        self._first: tuple[Any, ...] = ()
        self._frames = 0

    def push(self, step: int, frame: Any) -> None:
        identities: tuple[Any, ...] = _identities(self._frames, frame.particles)
        if self._feed is None:
            self._first = names, ids, bodies = identities
            self._feed = Feed(self._rules, np.array(names)[ids], bodies, self._options)
        elif not all(map(np.array_equal, identities, self._first)):
            raise BadInputError(
                f"frame {self._frames}: its particles, types or bodies differ from those of frame 0; "
                "only track() follows such changes, in a file"
            )
        if frame.particles.position is None:
            raise BadInputError(f"frame {self._frames}: it has no positions")
        self._feed.push(step, _edges(frame.configuration), frame.particles.position, frame.particles.orientation)
        self._frames += 1

    def history(self, name: str) -> History:
        if self._feed is None:
            raise BadInputError("there are no frames")
        return self._feed.tracker.history(name)


def track_frames(
    frames: Iterable[Any], rules: RulesLike, *, name: str = "gsd frames", **options: Unpack[FrameOptions]
) -> History:
    """Finds the clusters in frames of the `gsd` package or snapshots of HOOMD-blue, as one run.

    Args:
        frames: An open `gsd.hoomd` trajectory, a slice of one, or any iterable of frames or snapshots.
            All must have the same particles.
        rules: Such as ("E", "E", 0.3), a list of those, or the path of a file of rules.
        name: What messages and tables call the run.
        **options: The keywords of `track`, such as `frame_time`.
    """
    feed = HoomdFeed(rules, options)
    for number, frame in enumerate(with_progress(frames, options)):
        if not hasattr(frame, "particles"):
            raise TypeError(f"frames must hold frames of gsd, not {type(frame).__name__}; for a path, use track()")
        # A snapshot does not know its step.
        feed.push(getattr(frame.configuration, "step", number) or 0, frame)
    return feed.history(name)
