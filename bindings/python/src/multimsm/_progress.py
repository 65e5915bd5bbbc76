"""A progress bar, in a terminal or a notebook."""

import sys
import time
from typing import Any

_DELAY = 0.5
_REDRAWING = 0.1


def _in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


def is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or _in_notebook())


class Bar:
    """It appears only once the work has proved to be long."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _DELAY
        self._line = ""
        self._output: Any = None

    def __call__(self, stage: str, fraction: float) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _REDRAWING
            self._draw(f"{stage:<14} [{'#' * int(30 * fraction):<30}] {fraction:4.0%}")

    def erase(self) -> None:
        if self._line:
            self._draw("")

    def _draw(self, line: str) -> None:
        if not _in_notebook():
            print("\r" + line.ljust(len(self._line)), end="" if line else "\r", file=sys.stderr, flush=True)
        elif self._output is None:
            # Lines printed over each other would all come back when the notebook is exported.
            from IPython.display import display

            self._output = display({"text/plain": line}, raw=True, display_id=True)
        else:
            self._output.update({"text/plain": line}, raw=True)
        self._line = line
