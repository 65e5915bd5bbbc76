"""One call into the library: its settings, its thread, and what it reports."""

import ctypes
import inspect
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from ._errors import MultiMSMWarning, error_for
from ._generated.c import CONSTANTS
from ._library import function, text_at
from ._progress import Bar, is_watched

T = TypeVar("T")
Progress = Callable[[str, float], object]

_PROGRESS_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double)
_LOG_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p)
# Each report of progress takes the GIL.
_REPORT_INTERVAL = 0.1


@dataclass
class _Settings:
    threads: int = 0
    memory_limit: int = 0
    progress: Progress | bool | Literal["auto"] = "auto"
    notes: bool = True


_settings = _Settings()
_heard: ContextVar[list[str] | None] = ContextVar("heard", default=None)


def configure(
    *,
    threads: int | None = None,
    memory_limit: float | None = None,
    progress: Progress | bool | Literal["auto"] | None = None,
    notes: bool | None = None,
) -> None:
    """Sets what later calls use, on every thread. What is left out stays as it is.

    Args:
        threads: 0, the default, means all cores. No result depends on it.
        memory_limit: In bytes. 0, the default, means the machine's memory.
        progress: Whether long work draws a bar. With "auto", the default, the main thread does so in a
            terminal or a notebook. A function gets the stage and the fraction done instead, and
            stops the work by raising an exception.
        notes: Whether remarks that are no warnings go to standard error. The default is True.
    """
    if not (progress is None or isinstance(progress, bool) or callable(progress) or progress == "auto"):
        raise TypeError(f"progress must be True, False, 'auto' or a function, not {progress!r}")
    limit = None if memory_limit is None else int(memory_limit)
    Context().limit(threads or 0, limit or 0)
    given = {"threads": threads, "memory_limit": limit, "progress": progress, "notes": notes}
    vars(_settings).update({name: value for name, value in given.items() if value is not None})


class Context:
    """Each call has its own, so any number of threads can call at once."""

    def __init__(self) -> None:
        self._free = function("context_free")
        self.address = ctypes.c_void_p()
        if function("context_create")(ctypes.byref(self.address)):
            raise MemoryError
        self.limit(_settings.threads, _settings.memory_limit)

    def __del__(self) -> None:
        self._free(self.address)

    def limit(self, threads: int, memory: int) -> None:
        self.call("context_set_threads", threads)
        self.call("context_set_memory_limit", memory)

    def call(self, name: str, *arguments: Any, brief: bool = True) -> None:
        status = function(name, brief=brief)(self.address, *arguments)
        if status:
            raise error_for(text_at(function("status_name")(status)), text_at(function("context_error")(self.address)))

    def take_warnings(self) -> list[str]:
        count = function("context_warning_count")(self.address)
        found = [text_at(function("context_warning")(self.address, k)) for k in range(count)]
        function("context_clear_warnings")(self.address)
        return found


@contextmanager
def hearing() -> Iterator[list[str]]:
    """Lists the warnings that are issued meanwhile, and issues each only once."""
    heard: list[str] = []
    token = _heard.set(heard)
    try:
        yield heard
    finally:
        _heard.reset(token)


def warn(message: str) -> None:
    """In the name of the nearest line that is the user's."""
    heard = _heard.get()
    if heard is not None:
        if message in heard:
            return
        heard.append(message)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MultiMSMWarning, stacklevel=level)


class _Reports:
    """What the working thread leaves for the waiting one."""

    def __init__(self) -> None:
        self.latest: tuple[str, float] | None = None
        self.notes: deque[str] = deque()
        self.cancelled = False

    def on_progress(self, _user: int, stage: int, fraction: float) -> int:
        self.latest = text_at(stage), fraction
        return self.cancelled

    def on_log(self, _user: int, level: int, message: int) -> None:
        if level == CONSTANTS["MMSM_NOTE"] and _settings.notes:
            self.notes.append(text_at(message))


class Display:
    """Shows progress and notes as the settings say."""

    def __init__(self) -> None:
        self._bar = Bar()
        show = _settings.progress
        if isinstance(show, str):
            show = threading.current_thread() is threading.main_thread() and is_watched()
        self._show = self._bar if show is True else show

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.erase()

    def progress(self, stage: str, fraction: float) -> None:
        if self._show:
            self._show(stage, fraction)

    def note(self, message: str) -> None:
        self._bar.erase()
        print("multimsm:", message, file=sys.stderr)


def _watch(outcome: Future[Any], reports: _Reports) -> None:
    with Display() as display:
        done = False
        while not done:
            done = bool(wait([outcome], _REPORT_INTERVAL).done)
            while reports.notes:
                display.note(reports.notes.popleft())
            if reports.latest and not done:
                display.progress(*reports.latest)


def _on_another_thread(context: Context, work: Callable[[Context], T]) -> T:
    """Python would raise KeyboardInterrupt inside a callback, and ctypes would swallow it there. It
    raises that on the main thread alone, so the work goes elsewhere and this thread waits."""
    reports = _Reports()
    outcome: Future[T] = Future()

    def attempt() -> None:
        on_progress, on_log = _PROGRESS_CALLBACK(reports.on_progress), _LOG_CALLBACK(reports.on_log)
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            context.call("context_set_progress", on_progress, None)
            context.call("context_set_progress_interval", _REPORT_INTERVAL)
            context.call("context_set_log", on_log, None)
            outcome.set_result(work(context))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        try:
            threading.Thread(target=attempt, name="multimsm", daemon=True).start()
        except RuntimeError:  # No thread starts while Python exits.
            attempt()
        _watch(outcome, reports)
    except BaseException:
        reports.cancelled = True
        if not outcome.cancel():
            outcome.exception()  # Waits for the library to unwind. A second Ctrl-C does not.
        raise
    return outcome.result()


def perform(work: Callable[[Context], T], *, brief: bool = False) -> T:
    """Issues the warnings of the work. Unless that is brief, it shows progress and Ctrl-C stops it."""
    context = Context()
    try:
        result = work(context) if brief else _on_another_thread(context, work)
    except Exception:
        for message in context.take_warnings():
            warn(message)
        raise
    for message in context.take_warnings():
        warn(message)
    return result
