"""A progress bar on standard error."""

import sys
import time

_DELAY = 0.5
_REDRAWING = 0.1


def is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


class Bar:
    """It appears only once the work has proved to be long."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _DELAY
        self._width = 0

    def __call__(self, stage: str, fraction: float) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REDRAWING
        line = f"{stage:<14} [{'#' * int(30 * fraction):<30}] {fraction:4.0%}".ljust(self._width)
        self._width = len(line)
        print("\r" + line, end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
        self._width = 0
