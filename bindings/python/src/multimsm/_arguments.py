"""Python values as C arguments."""

import ctypes
import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import BadArgumentError
from ._generated.c import OPTIONS
from ._handles import Handle
from ._layout import Value
from ._library import function


def _numbers(value: Value, given: Any) -> NDArray[Any]:
    array = np.asarray(given)
    whole = value.kind.startswith("whole")
    if array.dtype.kind not in "biuf":
        raise TypeError(
            f"{value.name} must hold {'whole numbers of 64 bits' if whole else 'numbers'}, not {given!r:.60}"
        )
    as_rows = array.ndim == 2 and value.row_length in (0, array.shape[1])
    if array.ndim > value.kind.endswith("s") and not as_rows:
        wanted = (
            f"rows of {value.row_length}" if value.row_length else "a list" if value.kind[-1] == "s" else "one number"
        )
        raise BadArgumentError(f"{value.name} has the shape {array.shape}, but it must be {wanted}")
    if whole and array.dtype.kind in "uf" and not np.all((abs(array) < 2.0**63) & (array == np.round(array))):
        raise BadArgumentError(f"{value.name} must hold whole numbers of 64 bits, not {given!r:.60}")
    return np.ascontiguousarray(array, np.int64 if whole else np.float64).ravel()


def _choice(value: Value, given: Any) -> int:
    numbers = dict(value.named) or {name: place for place, name in enumerate(value.choices)}
    name = given.replace("-", "_") if isinstance(given, str) else None
    if name not in numbers:
        kinds = "a number or one" if value.named else "one"
        raise BadArgumentError(f"{value.name} is {given!r}, but it must be {kinds} of {', '.join(numbers)}")
    return numbers[name]


def _encoded(value: Value, given: Any) -> bytes:
    if value.kind == "selectors" and isinstance(given, Iterable) and not isinstance(given, str):
        given = ",".join(map(str, given))
    if isinstance(given, os.PathLike) or (value.kind.startswith("path") and isinstance(given, str | bytes)):
        text = os.fsencode(given)
    elif isinstance(given, str):
        text = given.encode(errors="surrogateescape")
    else:
        raise TypeError(f"{value.name} must be {'a path' if 'path' in value.kind else 'text'}, not {given!r:.60}")
    if b"\0" in text:
        raise BadArgumentError(f"{value.name} holds a null character")
    return text


def listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def is_table(given: Any) -> bool:
    return isinstance(given, Mapping) or hasattr(given, "columns")


def columns_of(table: Any) -> dict[str, NDArray[Any]]:
    """Of a mapping or a data frame."""
    columns = {key: np.asarray(table[key]) for key in table}
    for key, column in columns.items():
        if column.shape != (rows := next(iter(columns.values())).size,):
            raise BadArgumentError(f"the column {key!r} has the shape {column.shape}, but it must have {rows} values")
    return columns


class Arguments:
    """Converts the arguments of one call, and keeps all that C then points into."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given = dict(given)
        self._kept: list[Any] = []
        # Each with whether the call changes it.
        self.handles: list[tuple[Handle, bool]] = []

    def convert(self, values: Sequence[Value]) -> list[Any]:
        """None for each that was left out."""
        lengths: dict[str, int] = {}
        return [self._one(value, lengths) for value in values]

    def _keep(self, buffer: Any) -> int:
        self._kept.append(buffer)
        return int(buffer.ctypes.data) if isinstance(buffer, np.ndarray) else ctypes.addressof(buffer)

    def _one(self, value: Value, lengths: dict[str, int]) -> Any:
        if value.kind == "options":
            return self._options(value.of)
        if value.kind == "length":
            found = [name for name in value.arrays if name in lengths]
            for name in found:
                _expect(name, lengths[name], lengths[found[0]])
            return lengths[found[0]] if found else 0
        given = self._given[value.name]
        if given is None and value.optional:
            return None
        if value.name == "edges" and hasattr(given, "to_matrix"):
            # A box of HOOMD-blue, whose matrix has an edge in each column.
            given = np.transpose(given.to_matrix())
        if value.kind == "handle":
            handle = Handle._kinds[value.of]._from(given, value.name)
            self.handles.append((handle, value.changed))
            return handle._address
        if value.choices or (value.named and isinstance(given, str)):
            return _choice(value, given)
        if value.kind in ("whole", "real"):
            return _numbers(value, given).item()
        if value.kind in ("text", "path", "selectors"):
            return self._keep(ctypes.create_string_buffer(_encoded(value, given)))
        if value.kind in ("texts", "paths"):
            texts = [_encoded(value, item) for item in listed(given)]
            array: Any = (ctypes.c_char_p * len(texts))(*texts)
        else:
            array = _numbers(value, given if isinstance(given, Number | np.ndarray | str) else listed(given))
        lengths[value.name] = len(array)
        if value.fixed_length:
            _expect(value.name, len(array), int(self._given.get(value.fixed_length, value.fixed_length)))
        return self._keep(array)

    def _spread_table(self, name: str) -> None:
        table, names, values = (self._given[name + ending] for ending in ("", "_columns", "_values"))
        if not is_table(table):
            return
        if names is not None or values is not None:
            raise BadArgumentError(f"give {name} or {name}_columns and {name}_values, not both")
        columns = columns_of(table)
        cells = [cell for row in zip(*columns.values()) for cell in row]
        if not cells:
            raise BadArgumentError(f"{name} has no rows")
        self._given |= {name: None, f"{name}_columns": list(columns), f"{name}_values": cells}

    def _options(self, struct: str) -> int:
        for field in OPTIONS[struct]:
            if field.takes_table:
                self._spread_table(field.name)
        # Every field is 8 bytes wide, and the first is the struct's size.
        fields = np.zeros(1 + len(OPTIONS[struct]), np.int64)
        address = self._keep(fields)
        function(f"{struct}_options_init")(address, fields.nbytes)
        for place, converted in enumerate(self.convert(OPTIONS[struct]), 1):
            if converted is not None:
                (fields.view(np.float64) if isinstance(converted, float) else fields)[place] = converted
        return address


def _expect(name: str, found: int, expected: int) -> None:
    if found != expected:
        raise BadArgumentError(f"{name} has {found} values, but it must have {expected}")
