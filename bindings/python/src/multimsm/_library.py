"""Finds the shared library, and its functions."""

import ctypes
import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._generated.c import SIGNATURES, VERSION

_SONAME = "libmultimsm.so.0"
_PACKAGE = Path(__file__).parent


def _load() -> ctypes.CDLL:
    bundled = _PACKAGE / "lib" / _SONAME
    named = os.environ.get("MULTIMSM_LIBRARY")
    path = named or (str(bundled) if bundled.exists() else _SONAME)
    try:
        library = ctypes.CDLL(path)
    except OSError as problem:
        raise ImportError(
            f"libmultimsm cannot be loaded: {problem}. Install this package with pip, or set MULTIMSM_LIBRARY "
            "to the path of libmultimsm.so."
        ) from None
    # The version alone would not tell a library from between two releases.
    absent = [name for name in SIGNATURES if not hasattr(library, name)]
    if absent:
        raise ImportError(f"{path} is not libmultimsm {VERSION} or a later one: it lacks {absent[0]}")
    # A wheel's OpenBLAS serves nothing else in the process, and its threads would spin against ours.
    if not named and (_PACKAGE.parent / "multimsm.libs").is_dir() and hasattr(library, "openblas_set_num_threads"):
        library.openblas_set_num_threads(1)
    return library


_LIBRARY = _load()


@functools.cache
def function(name: str, *, brief: bool = True) -> Callable[..., Any]:
    """By its name without `mmsm_`. A brief one keeps the GIL, which a busy thread gives back slowly."""
    types = SIGNATURES[f"mmsm_{name}"]
    prototype = ctypes.PYFUNCTYPE(*types) if brief else ctypes.CFUNCTYPE(*types)
    return prototype((f"mmsm_{name}", _LIBRARY))


def text_at(address: int | None) -> str:
    # A file's name may be any bytes, and this gives them back when it is opened.
    return ctypes.string_at(address).decode(errors="surrogateescape") if address else ""


def about() -> dict[str, str]:
    """The `version` of the library that is loaded, and its step `kernel` on this processor."""
    return {"version": text_at(function("version")()), "kernel": text_at(function("kernel_name")())}
