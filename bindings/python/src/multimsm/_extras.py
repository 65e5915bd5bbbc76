"""What some handles have beyond their C functions. The generated class `X` inherits from `XExtras`."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import Arguments, listed
from ._calls import invoke
from ._context import perform
from ._errors import BadArgumentError
from ._handles import Handle
from ._layout import Value
from ._results import Table

R = TypeVar("R", bound="RulesExtras")


def _table(handle: Handle, method: str) -> Table:
    table: Table = getattr(handle, method)()
    return table


def _framed_report(save: Callable[[str], object]) -> str:
    """In a frame that keeps its styles from the notebook's, and without the links to files."""
    with TemporaryDirectory() as folder:
        save(folder)
        page = (Path(folder) / "report.html").read_text(encoding="utf-8", errors="replace")
    page = re.sub(r' ?<a href="figures/[^"]*">\w+</a>|<h2 id="files">.*?</table>', "", page, flags=re.S)
    style = "width:100%;height:80vh;min-height:600px;border:0"
    return f'<iframe title="Report" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


class RulesExtras(Handle):
    @classmethod
    def _from(cls: type[R], value: Any, name: str) -> R:
        """Also from a file's path, from one rule as a tuple, and from a list of those."""
        if isinstance(value, cls):
            return value
        rules = cls()
        if isinstance(value, str | os.PathLike):
            invoke("rules_add_file", {"rules": rules, "path": value})
            return rules
        items = listed(value)
        for rule in map(listed, [items] if items and len(listed(items[0])) == 1 else items):
            words = [str(word) for part in rule for word in listed(part)]
            if len(words) > 4 and words[0] in ("site", "patch"):
                invoke("rules_add_lines", {"rules": rules, "lines": " ".join(words)})
                continue
            if len(rule) not in (3, 4):
                raise BadArgumentError(f"a rule is (TYPE, TYPE, CUTOFF) or (TYPE, TYPE, CUTOFF, BREAK), not {rule}")
            given = dict(zip(("cutoff", "break_cutoff"), [*rule[2:], 0]))
            invoke("rules_add", {"rules": rules, "first_type": str(rule[0]), "second_type": str(rule[1]), **given})
        return rules


class HistoryExtras(Handle):
    def _about(self) -> str:
        return f"{_table(self, 'runs').rows} runs"


class CountsExtras(HistoryExtras):
    pass


class ModelExtras(Handle):
    def _about(self) -> str:
        return "{estimator[0]}, {states[0]} states, lag {lag[0]}".format_map(_table(self, "summary"))


class SolutionExtras(Handle):
    @cached_property
    def _summary(self) -> Table:
        return _table(self, "summary")

    def distribution(self, step: float) -> NDArray[np.float64]:
        """The mass fraction of each state at any step, in the order of `Model.states`."""
        (whole,) = Arguments({"step": step}).convert([Value("step", "whole")])
        mass = np.empty(self._summary["states"][0])
        perform(
            lambda c: c.call("solution_distribution", self._address, whole, mass.ctypes.data, mass.size, brief=False)
        )
        return mass

    def _about(self) -> str:
        return f"{self._summary['steps'][0]} steps"


class ValidationExtras(Handle):
    def _about(self) -> str:
        return str(_table(self, "table")["verdict"][0])


class StudyExtras(Handle):
    @property
    def answer(self) -> Table:
        """`step`, `time`, `trusted`, and each yield with its `_low` and `_high`."""
        return _table(self, "table")

    def __repr__(self) -> str:
        findings = _table(self, "findings")
        headings, sentences = (findings[name][findings["brief"] == 1] for name in ("heading", "sentence"))
        return "\n".join(
            f"{heading + ':' if k == 0 or heading != headings[k - 1] else '':<12}{sentence}"
            for k, (heading, sentence) in enumerate(zip(headings, sentences))
        )

    def _repr_html_(self) -> str:
        return _framed_report(lambda folder: invoke("study_save", {"study": self, "folder": folder, "command": None}))


class FitExtras(Handle):
    def _about(self) -> str:
        return str(invoke("fit_table", {"fit": self, "which": "summary"})["verdict"][0])

    def _repr_html_(self) -> str:
        return _framed_report(lambda folder: invoke("fit_save", {"fit": self, "folder": folder}))
