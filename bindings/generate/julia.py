"""The Julia package's ccalls, option layouts and wrappers."""

import re
import textwrap

from calls import INDEX_COLUMNS, NOTICE, Call, Value, calls_of, choices_of, class_name, describe, fields_of, keywords_of
from header import Function, Interface

TYPES = {"void": "Cvoid", "mmsm_status": "Int32", "mmsm_index": "Int64", "double": "Float64"}
TAKEN = {"whole_out": "call.result[]", "real_out": "reinterpret(Float64, call.result[])"}
TAKEN |= {"text_out": "text_at(call.result[])"}
# Base has these names already.
RENAMED = {"count": "count_transitions"}
# These are Julia's own named tuples and sparse matrices.
NATIVE = ("table", "matrix")


def native_name(name: str) -> str:
    return class_name(name[:-7]) if name.endswith("_create") else RENAMED.get(name, name)


def raw_call(function: Function) -> str:
    names = ", ".join(p.name for p in function.parameters)
    types = "".join(TYPES.get(p.type, "Ptr{Cvoid}") + ", " for p in function.parameters).strip()
    call = f"ccall(address(:{function.name}), {TYPES.get(function.result, 'Ptr{Cvoid}')}, ({types}), {names}"
    return f"{function.name}({names}) =\n    {call.rstrip(', ')})\n"


def converted(interface: Interface, value: Value, source: str) -> str:
    if value.choices:
        return f"choice({source}, ({', '.join(':' + name for name in choices_of(interface, value.choices))}))"
    if value.named:
        return f"named({source}, ({''.join(f'{name}={number}, ' for name, number in value.named).strip()}))"
    if value.kind == "handle":
        return f"{value.of if value.of in NATIVE else 'handle'}!(call, {source})"
    shift = ", -1" if value.index else ""
    return f"{value.kind}!(call, {source}{shift})" if value.kind[-1] in "st" else f"{value.kind}({source}{shift})"


def length_of(value: Value) -> str:
    return "common_length(" + ", ".join(f":{name} => {name}" for name in value.arrays) + ")"


def declared(interface: Interface, value: Value) -> str:
    if value.of in NATIVE:
        return value.name + "=nothing" * value.optional
    if not value.optional:
        return f"{value.name}::{class_name(value.of)}" if value.kind == "handle" else value.name
    if value.choices:
        return f"{value.name}=:{choices_of(interface, value.choices)[0]}"
    if value.default is None:
        return f"{value.name}::Union{{Nothing,{class_name(value.of)}}}=nothing" if value.of else f"{value.name}=nothing"
    return f"{value.name}={'false' if value.flag else value.default}"


def options_function(interface: Interface, struct: str) -> str:
    fields = fields_of(interface, struct)
    keywords = ", ".join(f"{f.name}=nothing" for f in fields if f.given)
    head = textwrap.fill(f"function {struct}_options!(call; {keywords}, _...)", 100, subsequent_indent=" " * 8)
    lines = [head, f"    fields = new_options!(call, C.mmsm_{struct}_options_init, {len(fields) + 1})"]
    for name in [field.name for field in fields if field.takes_table]:
        three = f"{name}, {name}_columns, {name}_values"
        lines.append(f"    {three} = spread_table({three})")
    for place, field in enumerate(fields, 2):
        if field.given:
            lines.append(
                f"    {field.name} === nothing || set!(fields, {place}, {converted(interface, field, field.name)})"
            )
        else:
            lines.append(f"    set!(fields, {place}, {length_of(field)})")
    return "\n".join([*lines, "    return pointer(fields)", "end\n"])


def wrapper(interface: Interface, call: Call) -> str:
    keywords = [declared(interface, v) for v in call.inputs(True)] + ["options..."] * bool(call.structs)
    positional = ", ".join(declared(interface, v) for v in call.inputs(False))
    signature = f"{native_name(call.name)}({positional}{'; ' if keywords else ''}{', '.join(keywords)})"
    doc = textwrap.fill(re.sub(r"mmsm_(\w+)\(\)", lambda m: f"`{native_name(m[1])}`", call.doc), 92)
    notes = [v for v in call.values if v.given and describe(interface, v)] + keywords_of(interface, call)
    items = [textwrap.fill(f"- `{v.name}` {describe(interface, v)}", 92, subsequent_indent="  ") for v in notes]
    lines = ['"""', f"    {signature}", "", doc, *([""] if items else []), *items, '"""', f"function {signature}"]
    if call.structs:
        known = "".join(f":{v.name}, " for v in keywords_of(interface, call)).strip()
        lines.append(
            textwrap.fill(f"check_keywords(options, ({known}))", 100, initial_indent="    ", subsequent_indent=" " * 8)
        )
    lines += [f"    check_length(:{v.name}, {v.name}, {v.fixed_length})" for v in call.values if v.fixed_length]
    arguments = ["call.context"]
    for v in call.values:
        if v.given:
            arguments.append(converted(interface, v, v.name))
        elif v.kind == "options":
            arguments.append(f"{v.of}_options!(call; options...)")
        else:
            arguments.append(length_of(v) if v.kind == "length" else "call.result")
    result = call.result
    taken = "nothing" if result is None else TAKEN.get(result.kind)
    if result is not None and result.kind == "new":
        taken = f"take_{result.of}(call)" if result.of in NATIVE else f"{class_name(result.of)}(Owned(call.result[]))"
    body = ",\n            ".join(arguments)
    lines += [
        "    with_call() do call",
        f"        check(call, C.mmsm_{call.name}({body}))",
        f"        {taken}",
        "    end",
    ]
    lines.append("end\n")
    if changes(call):
        lines.append(f'"The same as `{native_name(call.name)}`, which changes its first argument."')
        lines.append(f"const {native_name(call.name)}! = {native_name(call.name)}\n")
    return "\n".join(lines)


def changes(call: Call) -> bool:
    return any(value.kind == "handle" and value.changed for value in call.values)


def files(interface: Interface) -> dict[str, str]:
    calls = [call for call in calls_of(interface) if not call.name.startswith(("table_from_", "matrix_from_"))]
    handles = [h for h in interface.handles if h not in ("context", *NATIVE)]
    types = "".join(f"@handle {class_name(h)} C.mmsm_{h}_free\n" for h in handles)
    for handle in handles:
        makers = [native_name(c.name) for c in calls if c.result and c.result.kind == "new" and c.result.of == handle]
        if class_name(handle) not in makers:
            listed = textwrap.fill("It comes from " + ", ".join(f"`{name}`" for name in makers) + ".", 92)
            types += f'\n"""\n    {class_name(handle)}\n\n{listed}\n"""\n{class_name(handle)}\n'
    columns = ", ".join(f":{name}" for name in INDEX_COLUMNS)
    exports = sorted({*map(class_name, handles), *(native_name(call.name) for call in calls)})
    exports += [native_name(call.name) + "!" for call in calls if changes(call)]
    stages = [
        f'# {NOTICE}\n\nconst HEADER_VERSION = v"{interface.version}"\nconst INDEX_COLUMNS = ({columns})\n\n{types}',
        textwrap.fill("export " + ", ".join(exports), 100, subsequent_indent="    ") + "\n",
        *(options_function(interface, struct) for struct in interface.structs),
        *(wrapper(interface, call) for call in calls),
    ]
    raw = f"# {NOTICE}\n\n" + "".join(map(raw_call, interface.functions))
    return {"bindings/julia/src/generated/c.jl": raw, "bindings/julia/src/generated/stages.jl": "\n".join(stages)}
