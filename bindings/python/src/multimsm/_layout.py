"""The terms in which the generated code describes a C function."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import NamedTuple, TypeAlias

FilePath: TypeAlias = str | PathLike[str]
FilePaths: TypeAlias = FilePath | Iterable[FilePath]
Selectors: TypeAlias = str | Sequence[str]
# The words of a line of a rule file, in which a vector may stand for its three numbers.
Rule: TypeAlias = tuple[str | float | Iterable[float], ...]


class Value(NamedTuple):
    """A parameter of a function, or a field of an options struct."""

    name: str
    # As in bindings/generate/calls.py, with path, paths and selectors for those uses of text.
    kind: str
    # The name of the handle or the struct.
    of: str = ""
    # The arrays that a length measures.
    arrays: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    # Numbers that may be given by a name.
    named: tuple[tuple[str, int], ...] = ()
    # A number, or the name of the argument that gives it.
    fixed_length: str = ""
    # Of an array that may come as a matrix: the length of its rows, or 0 for any.
    row_length: int | None = None
    # Whether a table may stand for this path, and then fills the fields `_columns` and `_values` of its name.
    takes_table: bool = False
    # Whether the call changes this handle.
    changed: bool = False
    optional: bool = False
