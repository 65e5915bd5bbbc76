"""The R package's C glue, functions and help pages."""

import re
import textwrap

from calls import INDEX_COLUMNS, NOTICE, Call, Value, calls_of, choices_of, describe, fields_of, keywords_of, text_use
from header import Interface

C_TYPES = {"whole": "mmsm_index", "real": "double", "text": "const char*", "texts": "const char* const*"}
C_TYPES |= {"wholes": "const mmsm_index*", "reals": "const double*", "length": "mmsm_index"}


def from_r(interface: Interface, value: Value) -> str:
    source = f'list, "{value.name}"'
    if value.kind == "length":
        return "common_length(list, (const char*[]){" + "".join(f'"{name}", ' for name in value.arrays) + "NULL})"
    if value.choices:
        names = "".join(f'"{name}", ' for name in choices_of(interface, value.choices))
        return f"as_choice({source}, (const char*[]){{{names}NULL}})"
    if value.kind == "handle":
        return f'as_handle({source}, "mmsm_{value.of}")'
    return f"as_{value.kind}({source}{(', -1' if value.index else ', 0') * value.kind.startswith('whole')})"


def options_reader(interface: Interface, struct: str) -> str:
    lines = [f"static mmsm_{struct}_options read_{struct}_options(SEXP list) {{", f"  mmsm_{struct}_options options;"]
    lines.append(f"  mmsm_{struct}_options_init(&options, sizeof options);")
    for field in fields_of(interface, struct):
        guard = f'if (has(list, "{field.name}")) ' * field.given
        lines.append(f"  {guard}options.{field.name} = {from_r(interface, field)};")
    return "\n".join([*lines, "  return options;", "}\n"])


def stub(interface: Interface, call: Call) -> str:
    lines = [f"static SEXP r_{call.name}(SEXP list) {{"]
    arguments = ["call.context"]
    for v in call.values:
        if v.kind == "options":
            lines.append(f"  const mmsm_{v.of}_options {v.name} = read_{v.of}_options(list);")
        elif v is call.result:
            kinds = {"new": f"mmsm_{v.of}* result = NULL", "whole_out": "mmsm_index result = 0"}
            kinds["real_out"] = "double result = 0"
            lines.append(f"  {kinds.get(v.kind, 'const char* result = NULL')};")
        else:
            lines.append(f"  {C_TYPES.get(v.kind, f'mmsm_{v.of}*')} {v.name} = {from_r(interface, v)};")
        arguments.append("&result" if v is call.result else f"&{v.name}" if v.kind == "options" else v.name)
    lines += [f'  expect_length(list, "{v.name}", {v.fixed_length});' for v in call.values if v.fixed_length]
    lines += ["  struct call call = begin_call(list);", f"  call.status = mmsm_{call.name}({', '.join(arguments)});"]
    result = call.result
    value = "R_NilValue"
    if result and result.kind == "new":
        value = f'adopt(&call, result, "mmsm_{result.of}", finalise_{result.of})'
    elif result:
        value = "new_text(result)" if result.kind == "text_out" else "Rf_ScalarReal((double)result)"
    return "\n".join([*lines, f"  return end_call(&call, {value});", "}\n"])


def glue(interface: Interface, calls: list[Call]) -> str:
    names = [call.name for call in calls] + ["solution_distribution", "table_columns", "matrix_columns", "about"]
    entries = "".join(f'    {{"r_{name}", (DL_FUNC)(void (*)(void))r_{name}, 1}},\n' for name in names)
    frees = "".join(
        f"static void finalise_{h}(SEXP pointer) {{ mmsm_{h}_free(released(pointer)); }}\n"
        for h in interface.handles
        if h != "context"
    )
    return "\n".join(
        [
            f'// {NOTICE}\n// clang-format off\n#include "glue.h"\n\n{frees}',
            *(options_reader(interface, struct) for struct in interface.structs),
            *(stub(interface, call) for call in calls),
            f"const R_CallMethodDef entry_points[] = {{\n{entries}    {{NULL, NULL, 0}}}};\n",
        ]
    )


def parameters(interface: Interface, call: Call) -> list[str]:
    def default(value: Value) -> str:
        if value.choices:
            return f'"{choices_of(interface, value.choices)[0]}"'
        return "NULL" if value.default is None else "FALSE" if value.flag else str(value.default)

    optional = [f"{v.name} = {default(v)}" for v in call.inputs(True)]
    return [v.name for v in call.inputs(False)] + optional + [f"{v.name} = NULL" for v in keywords_of(interface, call)]


def wrapped(start: str, items: list[str], end: str, indent: str) -> str:
    text = textwrap.fill(
        start + ", ".join(item.replace(" ", "\0") for item in items) + end, 88, subsequent_indent=indent
    )
    return text.replace("\0", " ")


def function(interface: Interface, call: Call) -> str:
    head = wrapped(f"mmsm_{call.name} <- function(", parameters(interface, call), ") {", "    ")
    body = f"invoke(C_r_{call.name}, mget(as.character(names(formals()))))"
    return f"{head}\n  {body if call.result else f'invisible({body})'}\n}}\n"


def rd_text(text: str) -> str:
    return textwrap.fill(re.sub(r"`([^`]*)`", r"\\code{\1}", text.replace("%", r"\%")), 92)


def kind_text(value: Value) -> str:
    kinds = {"text": "A string.", "texts": "Strings.", "whole": "A whole number.", "wholes": "Whole numbers."}
    kinds |= {"real": "A number.", "reals": "Numbers."}
    return "Logical." if value.flag else "" if value.choices else kinds.get(value.kind, f"An `mmsm_{value.of}`.")


def help_page(interface: Interface, call: Call) -> str:
    name = f"mmsm_{call.name}"
    given = [v for v in call.values if v.given] + keywords_of(interface, call)
    items = "".join(
        f"\\item{{{v.name}}}{{{rd_text(f'{kind_text(v)} {describe(interface, v)}'.strip())}}}\n" for v in given
    )
    result = call.result
    value = (
        "Nothing." if result is None else "One value." if result.kind != "new" else f"An \\code{{mmsm_{result.of}}}."
    )
    return (
        f"% {NOTICE}\n\\name{{{name}}}\n\\alias{{{name}}}\n\\title{{{call.name.replace('_', ' ').title()}}}\n"
        f"\\description{{\n{rd_text(call.doc)}\n}}\n"
        f"\\usage{{\n{wrapped(name + '(', parameters(interface, call), ')', '  ')}\n}}\n"
        + (f"\\arguments{{\n{items}}}\n" if items else "")
        + f"\\value{{{value} See \\link{{multimsm}} for the conventions.}}\n"
    )


def files(interface: Interface) -> dict[str, str]:
    calls = calls_of(interface)
    given = [value for call in calls for value in call.values + keywords_of(interface, call)]
    lists = {
        "index_columns": INDEX_COLUMNS,
        "selector_arguments": sorted({v.name for v in given if text_use(v) == "selectors"}),
        "path_arguments": sorted({v.name for v in given if text_use(v).startswith("path")}),
        "table_arguments": sorted({v.name for v in given if v.takes_table}),
        "choice_arguments": sorted({v.name for v in given if v.choices}),
    }
    columns = "\n".join(wrapped(f"{key} <- c(", [f'"{n}"' for n in names], ")", "  ") for key, names in lists.items())
    named = {v.name: ", ".join(f"{name} = {number}" for name, number in v.named) for v in given if v.named}
    columns += "\n" + wrapped("named_numbers <- list(", [f"{key} = c({n})" for key, n in named.items()], ")", "  ")
    functions = "\n".join([f"# {NOTICE}\n\n{columns}\n", *(function(interface, call) for call in calls)])
    pages = {f"bindings/r/man/mmsm_{call.name}.Rd": help_page(interface, call) for call in calls}
    return {"bindings/r/src/stages.c": glue(interface, calls), "bindings/r/R/stages.R": functions} | pages
