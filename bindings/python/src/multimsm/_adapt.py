"""The sampling loop, around a simulator that is a Python function."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from ._errors import BadInputError
from ._generated.stages import RulesLike, Sampler, Study
from ._layout import FilePath
from ._results import Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._generated.stages import AdaptOptions


@dataclass(frozen=True)
class Request:
    """A run to simulate: write `frames` frames, the start included, to the path `output`."""

    run: int
    round: int
    #: "fresh", "continued", "planted" or "reduced".
    start: str
    frames: int
    seed: int
    #: The run's own folder, which holds `output`.
    folder: str
    output: str
    #: Empty for the simulator's own initial state.
    start_file: str
    #: The run and the frame that the start came from, or "" and -1.
    parent: str
    parent_frame: int
    #: The size of the planted clusters, and their number.
    size: int
    planted: int
    subunits: int
    #: With `vary`, the conditions to simulate at.
    parameters: dict[str, float]


def _request(table: Table, row: int) -> Request:
    cells = {name: column[row : row + 1].tolist()[0] for name, column in table.items()}
    own = {field.name: cells.pop(field.name) for field in fields(Request)[:-1]}
    return Request(**own, parameters=cells)


def adapt(
    simulate: Callable[[Request], object],
    output: FilePath,
    *,
    rules: RulesLike | None = None,
    **options: Unpack[AdaptOptions],
) -> Study:
    """Simulates, fits and chooses the next runs until a yield is known well enough, as `mmsm adapt` does.

    A run whose output is of no use is asked for again. An exception in `simulate` ends the call, and
    the same call then goes on from the finished runs. To simulate many runs at a time, use `Sampler`.

    Args:
        simulate: Takes a `Request`, and writes that run in any format that `track` reads.
        output: The folder for the runs, the tables and report.html.
        rules: For trajectories: ("E", "E", 0.3), a list of such, or the path of a file of rules.
        frames: Of a run. Planted runs may be shorter.
        budget: The most frames to simulate in all.
        target: The product, such as "n12".
        steps: The horizon at which its yield is wanted.
        precision: Stop once that yield's interval is within this either way.
        **options: Any other keyword of `Sampler.open`.
    """
    sampler = Sampler.open(output, rules=rules, **options)
    try:
        while (asked := sampler.requests()).rows:
            for request in (_request(asked, row) for row in range(asked.rows)):
                simulate(request)
                try:
                    sampler.collect(request.run)
                except BadInputError as problem:
                    sampler.retry(request.run, f"its output is of no use: {problem}")
        study = sampler.study()
        words = [f"{name}={value!r}" for name, value in {"rules": rules, **options}.items() if value is not None]
        study.save(output, command=f"multimsm.adapt(..., {', '.join([repr(os.fspath(output)), *words])})")
        return study
    finally:
        sampler.close()
