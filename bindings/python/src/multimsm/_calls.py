"""Calls a C function by its generated description."""

import ctypes
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from ._arguments import Arguments
from ._context import Context, perform
from ._generated.c import CALLS
from ._handles import Handle
from ._library import text_at

_OUTPUTS: dict[str, Any] = {"new": ctypes.c_void_p, "text_out": ctypes.c_void_p}
_OUTPUTS |= {"whole_out": ctypes.c_int64, "real_out": ctypes.c_double}


def invoke(name: str, given: Mapping[str, Any], into: Handle | None = None) -> Any:
    """`given` has the arguments by their C names. A new object goes `into` a handle, if one is given."""
    values = CALLS[name]
    output = next((value for value in values if value.kind in _OUTPUTS), None)
    arguments = Arguments(given)
    converted = arguments.convert([value for value in values if value is not output])

    def work(context: Context) -> Any:
        result = _OUTPUTS[output.kind]() if output else ctypes.c_void_p()
        if output:
            converted.insert(values.index(output), ctypes.addressof(result))
        with ExitStack() as uses:
            for handle, changing in arguments.handles:
                uses.enter_context(handle._used(changing))
            context.call(name, *converted, brief=False)
        if output is None:
            return None
        if output.kind != "new":
            return text_at(result.value) if output.kind == "text_out" else result.value
        kind = Handle._kinds[output.of]
        return (into or kind.__new__(kind))._adopt(result.value)

    # What changes a handle takes one frame or rule, and comes too often for a thread of its own.
    result = perform(work, brief=any(value.changed for value in values))
    return result._for_user() if isinstance(result, Handle) and into is None else result
