"""Frames of the `gsd` package."""

from __future__ import annotations

from collections.abc import Iterable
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


def track_frames(
    frames: Iterable[Any], rules: RulesLike, *, name: str = "gsd frames", **options: Unpack[FrameOptions]
) -> History:
    """Finds the clusters in frames of the `gsd` package, as one run.

    Args:
        frames: An open `gsd.hoomd` trajectory, a slice of one, or any iterable of its frames. All must
            have the same particles.
        rules: Such as ("E", "E", 0.3), a list of those, or the path of a file of rules.
        name: What messages and tables call the run.
        **options: The keywords of `track`, such as `frame_time`.
    """
    feed = None
    for number, frame in enumerate(with_progress(frames, options)):
        if not hasattr(frame, "particles"):
            raise TypeError(f"frames must hold frames of gsd, not {type(frame).__name__}; for a path, use track()")
        identities = _identities(number, frame.particles)
        if feed is None:
            first = names, ids, bodies = identities
            feed = Feed(rules, np.array(names)[ids], bodies, options)
        elif not all(map(np.array_equal, identities, first)):
            raise BadInputError(
                f"frame {number}: its particles, types or bodies differ from those of frame 0; "
                "only track() follows such changes, in a file"
            )
        if frame.particles.position is None:
            raise BadInputError(f"frame {number}: it has no positions")
        feed.push(frame.configuration.step or 0, _edges(frame.configuration), frame.particles.position)
    if feed is None:
        raise BadInputError("there are no frames")
    return feed.tracker.history(name)
