"""Reads the public headers into plain descriptions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Item:
    """A function's parameter, or a field of an options struct."""

    type: str
    name: str
    doc: str = ""
    # Of a parameter such as `edges[9]`.
    extent: str = ""


@dataclass
class Function:
    name: str
    result: str
    parameters: list[Item]
    doc: str


@dataclass(eq=False)
class Interface:
    version: str = ""
    functions: list[Function] = field(default_factory=list)
    handles: list[str] = field(default_factory=list)
    # What each one's header opens with.
    handle_docs: dict[str, str] = field(default_factory=dict)
    structs: dict[str, list[Item]] = field(default_factory=dict)
    constants: dict[str, int] = field(default_factory=dict)
    constant_docs: dict[str, str] = field(default_factory=dict)


COMMENT = r"((?:^ *///.*\n)*)"


def prose(comment: str) -> str:
    return " ".join(line.strip().removeprefix("///").strip() for line in comment.splitlines())


def item(declaration: str, doc: str = "") -> Item:
    match = re.fullmatch(r"(.*?) ?(\w+)(?:\[(\d+)\])?", " ".join(declaration.split()))
    assert match, declaration
    return Item(match[1] + ("*" if match[3] else ""), match[2], doc, match[3] or "")


def read_interface() -> Interface:
    interface = Interface()
    for path in sorted((ROOT / "include/multimsm").glob("*.h")):
        if path.name == "plugin.h":
            continue
        text = path.read_text()
        interface.version += ".".join(re.findall(r"#define MMSM_VERSION_\w+ (\d+)", text))
        for handle in re.findall(r"^typedef struct mmsm_(\w+) mmsm_\w+;", text, re.MULTILINE):
            interface.handles.append(handle)
            interface.handle_docs[handle] = prose(text.partition("#ifndef")[0])
        for doc, name, value in re.findall(COMMENT + r" *\b(MMSM_\w+) = (-?\d+)", text, re.MULTILINE):
            interface.constants[name] = int(value)
            interface.constant_docs[name] = prose(doc)
        for name, body in re.findall(r"typedef struct mmsm_(\w+)_options \{(.*?)\}", text, re.DOTALL):
            fields = re.findall(COMMENT + r"^ +(\w[^;]*);", body, re.MULTILINE)
            interface.structs[name] = [item(declaration, prose(doc)) for doc, declaration in fields]
        pattern = COMMENT + r"^MMSM_API ([^(]*?)\s(mmsm_\w+)\(([^)]*)\);"
        for doc, result, name, parameters in re.findall(pattern, text, re.MULTILINE):
            items = [item(part) for part in parameters.split(",") if part != "void"]
            interface.functions.append(Function(name, result, items, prose(doc)))
        unread = set(re.findall(r"^MMSM_API [^(;]*?(\w+)\(", text, re.MULTILINE)) - {
            f.name for f in interface.functions
        }
        if unread:
            raise SystemExit(f"{path.name}: cannot read the declaration of {', '.join(sorted(unread))}")
    return interface
