"""The main job."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from ._arguments import listed
from ._context import hearing
from ._errors import BadArgumentError
from ._generated.stages import Counts, History, Model, RulesLike, Study, StudyOptions, TrackOptions, file_kind, track
from ._layout import FilePath

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._generated.stages import RunOptions

T = TypeVar("T")
Input: TypeAlias = FilePath | History | Counts | Model


def _merged(parts: list[T], merge: Callable[[T, T], T]) -> T:
    """By halves, as a merge copies both sides."""
    half = len(parts) // 2
    return merge(_merged(parts[:half], merge), _merged(parts[half:], merge)) if half else parts[0]


def _opened(item: Any) -> Any:
    """A stored model as a model. A pipe is not looked into, as it can be read only once."""
    is_file = isinstance(item, str | os.PathLike) and os.path.isfile(item)
    return Model.load(item) if is_file and file_kind(item) == "model" else item


def run(
    inputs: Input | Iterable[Input],
    *,
    rules: RulesLike | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Study:
    """Predicts long-time yields from runs, with intervals, as `mmsm run` does.

    It picks the estimator, lag, bridging, states and horizon unless you give them. The result is in
    `.answer`, and printing the study says what it chose and found.

    Args:
        inputs: Paths of trajectories, cluster tables, manifests, folders, stored histories and stored
            models; or objects such as the histories of `track_frames` and `track_universe`.
        rules: For trajectories: ("E", "E", 0.3), a list of such, or the path of a file of rules.
        output: A folder for the tables, the models and report.html.
        target: The product, such as "n12". The default is the largest well-populated state.
        steps: The horizon, such as 1e6. The default is until the yields settle.
        show: Further columns of the answer, such as ["n2", "n56-60"].
        **options: Any other keyword of `track` or `Study`.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name in options.keys() - TrackOptions.__annotations__.keys() - StudyOptions.__annotations__.keys():
        raise TypeError(f"run() got an unexpected keyword argument {name!r}")
    tracking = {name: value for name, value in given.items() if name in TrackOptions.__annotations__}
    studying = {name: value for name, value in given.items() if name in StudyOptions.__annotations__}

    items = listed(inputs)
    if not items:
        raise BadArgumentError("there are no inputs")
    with hearing() as heard:
        opened = [_opened(item) for item in items]
        paths = [item for item in opened if not isinstance(item, History | Counts | Model)]
        unused = sorted(tracking.keys() - studying.keys())
        if unused and len(paths) < len(opened):
            raise BadArgumentError(f"{unused[0]} is for reading runs, and cannot change a history, counts or a model")
        histories = [track(paths, rules=rules, **tracking)] if paths else []
        histories += [item for item in opened if isinstance(item, History)]
        counts = [item.counts() for item in opened if isinstance(item, Model)]
        counts += [item for item in opened if isinstance(item, Counts)]
        studying["input_warnings"] = [*listed(studying.get("input_warnings", [])), *heard]
        study = Study(
            history=_merged(histories, History.merge) if histories else None,
            counts=_merged(counts, Counts.merge) if counts else None,
            **studying,
        )
    if output is not None:
        words = [repr([os.fspath(item) if isinstance(item, os.PathLike) else item for item in items])]
        words += [f"{name}={value!r}" for name, value in {"rules": rules, **given}.items() if value is not None]
        study.save(output, command=f"multimsm.run({', '.join(words)})")
    return study
