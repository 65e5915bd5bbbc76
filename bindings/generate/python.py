"""The Python package's description of the C functions, and its classes and functions."""

import keyword
import re
import textwrap
from dataclasses import replace

from calls import (
    MATRICES,
    NOTICE,
    Call,
    Value,
    calls_of,
    choices_of,
    class_name,
    describe,
    fields_of,
    keywords_of,
    text_use,
)
from header import ROOT, Interface

FOLDER = "bindings/python/src/multimsm"
C_TYPES = {"void": "None", "mmsm_status": "c_int32", "mmsm_index": "c_int64", "double": "c_double"}
# A whole number may be written as 1e9.
TYPES = {"whole": "float", "real": "float", "wholes": "ArrayLike", "reals": "ArrayLike", "text": "str"}
TYPES |= {"texts": "Iterable[str]", "path": "FilePath", "paths": "FilePaths", "selectors": "Selectors"}
TYPES |= {"whole_out": "int", "real_out": "float", "text_out": "str"}
# The package has its own types for these.
UNWRAPPED = ("context", "table", "matrix")
# The options of tracking that pushed positions have no use for.
NOT_FOR_FRAMES = {"topology", "molecules", "box", "file_bonds", "cluster_column", "free_labels", "subunit_names"}
NOT_FOR_FRAMES |= {"shard", "shard_count", "orientation"}
# Of the matrices whose rows are not 3 long. 0 is any length.
ROW_LENGTHS = {"descriptors": 0, "orientations": 4}
HEAD = f"# {NOTICE}\n# ruff: noqa: E501\n# fmt: off\n"


def kind_of(value: Value) -> str:
    return text_use(value) or value.kind


def layout(interface: Interface, value: Value) -> str:
    facts: dict[str, object] = {"of": value.of, "arrays": value.arrays, "fixed_length": value.fixed_length}
    facts |= {"choices": tuple(choices_of(interface, value.choices)) if value.choices else ()}
    facts |= {"takes_table": value.takes_table}
    facts |= {"named": value.named, "changed": value.changed, "optional": value.optional and value.default is None}
    words = [repr(value.name), repr(kind_of(value)), *(f"{name}={fact!r}" for name, fact in facts.items() if fact)]
    if value.name in MATRICES or value.fixed_length == "9":
        words.append(f"row_length={ROW_LENGTHS.get(value.name, 3)}")
    return f"Value({', '.join(words)})"


def layouts(interface: Interface, name: str, groups: dict[str, list[Value]]) -> str:
    entries = "".join(
        f"    {key!r}: (\n" + "".join(f"        {layout(interface, value)},\n" for value in values) + "    ),\n"
        for key, values in groups.items()
    )
    return f"{name}: dict[str, tuple[Value, ...]] = {{\n{entries}}}\n"


def as_option(field: Value) -> Value:
    return replace(field, optional=field.given, default=None)


def c_module(interface: Interface) -> str:
    types = {f.name: [f.result, *(p.type for p in f.parameters)] for f in interface.functions}
    signatures = "".join(
        f"    {name!r}: ({', '.join(C_TYPES.get(one, 'c_void_p') for one in own)},),\n" for name, own in types.items()
    )
    constants = "".join(f"    {name!r}: {value},\n" for name, value in interface.constants.items())
    options = {struct: list(map(as_option, fields_of(interface, struct))) for struct in interface.structs}
    parts = [
        f"{HEAD}from ctypes import c_double, c_int32, c_int64, c_void_p\nfrom typing import Any\n",
        f'from .._layout import Value\n\nVERSION = "{interface.version}"\n',
        f"CONSTANTS = {{\n{constants}}}\n",
        f"# The result, and then the parameters.\nSIGNATURES: dict[str, tuple[Any, ...]] = {{\n{signatures}}}\n",
        layouts(interface, "OPTIONS", options),
        layouts(interface, "CALLS", {call.name: call.values for call in calls_of(interface)}),
    ]
    return "\n".join(parts)


def safe(name: str) -> str:
    return name + "_" * keyword.iskeyword(name)


def place_of(interface: Interface, call: Call) -> tuple[str, str, str]:
    """Its class or "", its name, and whether it is a function, constructor, method or factory."""
    for handle in sorted(interface.handles, key=len, reverse=True):
        if call.name.startswith(f"{handle}_"):
            name = safe(call.name.removeprefix(f"{handle}_"))
            first = call.values[0]
            if first.kind == "handle" and first.of == handle and not first.optional:
                return handle, name, "method"
            if call.result and call.result.of == handle:
                return (handle, "__init__", "constructor") if name == "create" else (handle, name, "factory")
    return "", safe(call.name), "function"


def annotation(interface: Interface, value: Value) -> str:
    if value.choices:
        names = choices_of(interface, value.choices)
        spellings = dict.fromkeys([*names, *(name.replace("_", "-") for name in names)])
        return f"Literal[{', '.join(map(repr, spellings))}]"
    if value.takes_table:
        return "FilePath | Mapping[str, ArrayLike]"
    if value.named:
        return f"float | Literal[{', '.join(repr(name) for name, _ in value.named)}]"
    if value.of:
        return "RulesLike" if (value.kind, value.of) == ("handle", "rules") else class_name(value.of)
    return "bool" if value.flag and value.kind == "whole" else TYPES[kind_of(value)]


def parameter(interface: Interface, value: Value) -> str:
    text = f"{safe(value.name)}: {annotation(interface, value)}"
    if not value.optional:
        return text
    if value.default is None:
        return f"{text} | None = None"
    default = (
        repr(choices_of(interface, value.choices)[0]) if value.choices else "False" if value.flag else value.default
    )
    return f"{text} = {default}"


def reworded(interface: Interface, text: str) -> str:
    """C's names as Python's."""
    places = {call.name: place_of(interface, call) for call in calls_of(interface)} if "mmsm_" in text else {}

    def native(match: re.Match[str]) -> str:
        handle, name, role = places.get(match[1], ("", match[0], ""))
        return f"`{class_name(handle)}{'' if role == 'constructor' else '.' * bool(handle) + name}`"

    text = re.sub(r"mmsm_(\w+)\(\)", native, text)
    return text.replace("NULL", "None").replace("Nonzero", "True").replace("\\", "\\\\")


def quoted(text: str) -> str:
    return '"""' + text + "\n" * ("\n" in text or text.endswith('"')) + '"""'


def docstring(interface: Interface, call: Call, values: list[Value]) -> str:
    summary, *parts = re.split(r" ?`(\w+)`: ", call.doc) if call.notes else [call.doc]
    for name, text in zip(parts[::2], parts[1::2]):
        if name not in call.notes:
            summary += f" `{name}`: {text}"
    lines = [textwrap.fill(reworded(interface, summary), 96)]
    notes = {v.name: f"{call.notes.get(v.name, '')} {describe(interface, v, 0)}".strip() for v in values}
    items = [
        textwrap.fill(f"{name}: {reworded(interface, note)}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, note in notes.items()
        if note
    ]
    return quoted("\n".join(lines + (["", "Args:", *items] if items else [])))


def definition(interface: Interface, call: Call) -> str:
    _, name, role = place_of(interface, call)
    required = call.inputs(False)
    own = required.pop(0) if role == "method" else None
    optional = call.inputs(True) + list(map(as_option, keywords_of(interface, call)))
    # With one or two, as in `yields("n12")`, their places are plain and need not change.
    star = ["*"] * (bool(call.structs) and bool(optional) and role != "constructor")
    words = ["self"] * (role in ("method", "constructor")) + [parameter(interface, v) for v in required] + star
    for value in optional:
        if role == "constructor" and value.kind != "handle" and call.structs and "*" not in words:
            words.append("*")
        words.append(parameter(interface, value))
    result = "None" if role == "constructor" or not call.result else annotation(interface, call.result)
    renamed = [f"{own.name!r}: self"] if own else []
    renamed += [f"{v.name!r}: {safe(v.name)}" for v in required + optional if safe(v.name) != v.name]
    given = f"locals() | {{{', '.join(renamed)}}}" if renamed else "locals()"
    invoked = f"invoke({call.name!r}, {given}{', self' * (role == 'constructor')})"
    body = [docstring(interface, call, required + optional)]
    body.append(invoked if result == "None" else f"return cast({result}, {invoked})")
    head = f"def {name}({', '.join(words)}) -> {result}:"
    if len(head) > 110:
        head = f"def {name}(\n" + "".join(f"    {word},\n" for word in words) + f") -> {result}:"
    return "@staticmethod\n" * (role == "factory") + head + "\n" + textwrap.indent("\n".join(body), "    ") + "\n"


def typed_dict(interface: Interface, name: str, fields: list[Value]) -> str:
    lines = dict.fromkeys(f"    {safe(f.name)}: {annotation(interface, f)} | None\n" for f in fields if f.given)
    return f"class {name}(TypedDict, total=False):\n{''.join(lines)}"


def stages_module(interface: Interface) -> str:
    calls = [call for call in calls_of(interface) if place_of(interface, call)[0] not in UNWRAPPED]
    extras = set(re.findall(r"^class (\w+Extras)", (ROOT / FOLDER / "_extras.py").read_text(), re.MULTILINE))
    members: dict[str, list[Call]] = {handle: [] for handle in interface.handles if handle not in UNWRAPPED}
    functions: list[Call] = []
    for call in calls:
        members.get(place_of(interface, call)[0], functions).append(call)

    parts = []
    for handle, own in members.items():
        name = class_name(handle)
        base = f"_extras.{name}Extras" if f"{name}Extras" in extras else "Handle"
        doc = quoted(textwrap.fill(reworded(interface, interface.handle_docs[handle]), 96))
        body = "\n".join([doc + "\n", *(definition(interface, call) for call in own)])
        parts.append(f"class {name}({base}, c_name={handle!r}):\n{textwrap.indent(body, '    ')}")
    parts.append("RulesLike: TypeAlias = Rules | FilePath | Rule | Iterable[Rule]\n")
    parts += [definition(interface, call) for call in functions]
    tracking = fields_of(interface, "track")
    studying = keywords_of(interface, next(call for call in calls if call.name == "study_create"))
    pushing = [field for field in tracking if field.name not in NOT_FOR_FRAMES]
    groups = {"Track": tracking, "Frame": pushing, "Study": studying, "Run": tracking + studying}
    groups["Adapt"] = keywords_of(interface, next(call for call in calls if call.name == "sampler_open"))
    for name, fields in groups.items():
        parts.append(typed_dict(interface, f"{name}Options", fields))

    names = sorted([*map(class_name, members), *(place_of(interface, call)[1] for call in functions)])
    head = f"""{HEAD}from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict, cast

from numpy.typing import ArrayLike

from .. import _extras
from .._calls import invoke
from .._handles import Handle
from .._layout import FilePath, FilePaths, Rule, Selectors
from .._results import Matrix, Table

{textwrap.fill(f"__all__ = {names!r}", 110, subsequent_indent="    ")}
"""
    return "\n\n".join([head, *parts])


def files(interface: Interface) -> dict[str, str]:
    return {
        f"{FOLDER}/_generated/c.py": c_module(interface),
        f"{FOLDER}/_generated/stages.py": stages_module(interface),
    }
