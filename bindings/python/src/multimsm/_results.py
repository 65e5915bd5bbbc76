"""Tables and matrices as numpy arrays."""

from __future__ import annotations

import ctypes
import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._arguments import columns_of, is_table
from ._calls import invoke
from ._context import Context
from ._generated.c import CONSTANTS
from ._handles import Handle
from ._layout import FilePath
from ._library import text_at

if TYPE_CHECKING:
    import pandas
    import scipy.sparse

_INTEGER, _REAL, _TEXT = (CONSTANTS[f"MMSM_COLUMN_{name}"] for name in ("INTEGER", "REAL", "TEXT"))
_ROWS_SHOWN = 12


class Table(dict[str, NDArray[Any]]):
    """Columns by name, each a numpy array. NaN marks a value that is not known."""

    @property
    def rows(self) -> int:
        """The length of each column."""
        return len(next(iter(self.values()), ()))

    def to_pandas(self) -> pandas.DataFrame:
        """A copy as a data frame."""
        import pandas

        return pandas.DataFrame(self)

    def csv(self) -> str:
        """As `mmsm` prints it. The numbers read back to the same doubles."""
        stored = _TableHandle._from(self, "table")  # The text lives as long as this.
        return str(invoke("table_csv", {"table": stored}))

    def save(self, path: FilePath) -> None:
        """Writes that CSV, of the columns as they are now."""
        invoke("table_save", {"table": self, "path": path})

    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"there is no column {name!r}; there are {', '.join(self)}")

    def _cells(self) -> list[list[str]]:
        """The heading, and the first and last rows."""
        half = _ROWS_SHOWN // 2
        rows = range(self.rows) if self.rows <= _ROWS_SHOWN else [*range(half), None, *range(-half, 0)]
        forms = [(column, ".6g" if np.asarray(column).dtype.kind == "f" else "") for column in self.values()]
        return [
            list(self),
            *([format(c[row], form) if row is not None else "..." for c, form in forms] for row in rows),
        ]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n".join([*lines, f"[{self.rows} rows]"])

    def _repr_html_(self) -> str:
        rows = (
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in zip(["th", *["td"] * (_ROWS_SHOWN + 1)], self._cells())
        )
        return f"<table>{''.join(rows)}</table><p>{self.rows} rows</p>"


@dataclass(eq=False)
class Matrix:
    """A square sparse matrix over a model's states: values[i] goes from rows[i] to columns[i]."""

    order: int
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    values: NDArray[np.float64]

    def to_scipy(self) -> scipy.sparse.csr_array:
        """A copy in compressed rows."""
        import scipy.sparse

        return scipy.sparse.csr_array((self.values, (self.rows, self.columns)), shape=(self.order, self.order))

    def to_numpy(self) -> NDArray[np.float64]:
        """A dense copy, indexed [from, to]."""
        dense = np.zeros((self.order, self.order))
        np.add.at(dense, (self.rows, self.columns), self.values)
        return dense

    def save(self, path: FilePath) -> None:
        """Writes a Matrix Market file, of the entries as they are now."""
        invoke("matrix_save", {"matrix": self, "path": path})


def _shape(context: Context, handle: Handle) -> tuple[int, int]:
    first, second = ctypes.c_int64(), ctypes.c_int64()
    context.call(f"{handle._c_name}_shape", handle._address, ctypes.byref(first), ctypes.byref(second))
    return first.value, second.value


class _TableHandle(Handle, c_name="table"):
    @classmethod
    def _from(cls, value: Any, name: str) -> _TableHandle:
        if isinstance(value, cls):
            return value
        if not is_table(value):
            raise TypeError(f"{name} must be a table of named columns, not {type(value).__name__}")
        columns = columns_of(value)
        cells: dict[int, list[Any]] = {_INTEGER: [], _REAL: [], _TEXT: []}
        types = [
            _INTEGER if c.dtype.kind in "biu" else _REAL if c.dtype.kind == "f" else _TEXT for c in columns.values()
        ]
        for column, kind in zip(columns.values(), types):
            cells[kind] += column.tolist()
        parts = {"integers": cells[_INTEGER], "reals": cells[_REAL], "texts": cells[_TEXT]}
        handle = cls.__new__(cls)
        invoke("table_from_columns", {"names": list(columns), "column_types": types, **parts}, handle)
        return handle

    def _for_user(self) -> Table:
        context = Context()
        rows, count = _shape(context, self)
        table = Table()
        name, kind, cell = ctypes.c_void_p(), ctypes.c_int64(), ctypes.c_void_p()
        for index in range(count):
            context.call("table_column", self._address, index, ctypes.byref(name), ctypes.byref(kind))
            column = np.empty(rows, {_INTEGER: np.int64, _REAL: np.float64}.get(kind.value, object))
            if kind.value == _TEXT:
                for row in range(rows):
                    context.call("table_text", self._address, name, row, ctypes.byref(cell))
                    column[row] = text_at(cell.value)
            elif kind.value == _INTEGER:
                context.call("table_integers", self._address, name, column.ctypes.data, rows)
            else:
                context.call("table_reals", self._address, name, column.ctypes.data, rows)
            table[text_at(name.value)] = column
        return table


class _MatrixHandle(Handle, c_name="matrix"):
    @classmethod
    def _from(cls, value: Any, name: str) -> _MatrixHandle:
        if not isinstance(value, Matrix):
            raise TypeError(f"{name} must be a Matrix, not {type(value).__name__}")
        handle = cls.__new__(cls)
        invoke("matrix_from_entries", vars(value), handle)
        return handle

    def _for_user(self) -> Matrix:
        context = Context()
        order, count = _shape(context, self)
        matrix = Matrix(order, np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count))
        addresses = (array.ctypes.data for array in (matrix.rows, matrix.columns, matrix.values))
        context.call("matrix_entries", self._address, *addresses, count)
        return matrix
