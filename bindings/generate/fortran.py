"""The Fortran interfaces to C, and the wrappers around them."""

import textwrap

from calls import INDEX_COLUMNS, MATRICES, NOTICE, Call, Value, calls_of, fields_of, keywords_of
from header import Function, Interface, Item

SCALARS = {"mmsm_status": "integer(c_int32_t)", "mmsm_index": "integer(c_int64_t)", "double": "real(c_double)"}
# Steps can pass the range of a default integer.
WIDE = {"step", "steps", "at", "change_steps"}
ARRIVALS = {"whole_out": "whole", "real_out": "real"}


def statement(text: str, indent: int) -> str:
    lines = textwrap.wrap(
        text, 98, initial_indent=" " * indent, subsequent_indent=" " * (indent + 4), break_long_words=False
    )
    return " &\n".join(lines)


def c_type(item: Item) -> str:
    return SCALARS.get(item.type, "type(c_funptr)" if item.type.endswith("callback") else "type(c_ptr)")


def raw_interface(function: Function) -> str:
    unit = "subroutine" if function.result == "void" else "function"
    names = ", ".join(p.name for p in function.parameters)
    suffix = "" if unit == "subroutine" else " result(outcome)"
    lines = [statement(f'{unit} c_{function.name}({names}) bind(c, name="{function.name}"){suffix}', 4), "      import"]
    lines += [f"      {c_type(p)}, value :: {p.name}" for p in function.parameters]
    lines += [f"      {c_type(Item(function.result, ''))} :: outcome"] * (unit == "function")
    return "\n".join([*lines, f"    end {unit}\n"])


def raw_module(interface: Interface) -> str:
    constants = "".join(f"  integer, parameter :: {name} = {value}\n" for name, value in interface.constants.items())
    columns = ", ".join(f'"{name}"' for name in INDEX_COLUMNS)
    constants += statement(f"character(*), parameter :: index_columns(*) = [character(16) :: {columns}]", 2) + "\n"
    types = "".join(
        f"\n  type, bind(c) :: c_mmsm_{name}_options\n"
        + "".join(f"    {c_type(f)} :: {f.name}\n" for f in fields)
        + "  end type\n"
        for name, fields in interface.structs.items()
    )
    interfaces = "".join(map(raw_interface, interface.functions))
    return (
        f"! {NOTICE}\nmodule multimsm_c\n  use, intrinsic :: iso_c_binding\n  implicit none\n\n"
        f"{constants}{types}\n  interface\n{interfaces}  end interface\nend module\n"
    )


def declaration(value: Value, optional: bool, owner: str = "") -> str:
    whole = (
        "logical"
        if value.flag
        else "integer(mmsm_index)"
        if value.name in WIDE or owner == "solution_record"
        else "integer"
    )
    base = {"text": "character(*)", "whole": whole, "real": "real(c_double)", "handle": f"type(mmsm_{value.of})"}
    shape = "(:, :)" if value.name in MATRICES or value.fixed_length == "9" else "(:)" if value.kind[-1] == "s" else ""
    return f"    {base[value.kind.rstrip('s')]}, intent(in){', optional' * optional} :: {value.name}{shape}"


def converted(value: Value) -> str:
    """An expression for a value that is present."""
    name = value.name
    if value.kind == "handle":
        return f'{name}%checked(frame_, "{name}")'
    if value.kind in ("text", "texts"):
        return f"frame_%{value.kind}({name})"
    if name in MATRICES or value.fixed_length == "9":
        name = f"reshape({name}, [size({name})])"
    if value.kind.startswith("whole"):
        name = f"int({f'merge(1, 0, {name})' if value.flag else name}{' - 1' * value.index}, mmsm_index)"
    return f"frame_%{value.kind}({name})" if value.kind[-1] == "s" else name


def assignments(values: list[Value], target: str, optional: set[str]) -> list[str]:
    """Sets `target` + name for each value."""
    lines = []
    for v in values:
        guard = f"if (present({v.name})) " * (v.name in optional)
        if v.given:
            lines.append(statement(f"{guard}{target}{v.name} = {converted(v)}", 4))
        if v.fixed_length:
            lines.append(statement(f'{guard}call frame_%expect("{v.name}", size({v.name}), {v.fixed_length})', 4))
        for array in v.arrays:
            guard = f"if (present({array})) " * (array in optional)
            lines.append(statement(f'{guard}call frame_%measure("{array}", size({array}), {target}{v.name})', 4))
    return lines


def wrapper(interface: Interface, call: Call) -> str:
    result = call.result
    keywords = keywords_of(interface, call)
    optional = call.inputs(True) + keywords
    required = call.inputs(False)
    out = "outcome"
    names = [v.name for v in required] + [out] * bool(result)
    # Options that a released function has gained come after all that it had.
    gained = [v for v in keywords if v.arrival > keywords[0].arrival]
    names += [v.name for v in optional if v not in gained] + ["warnings", "stat", "errmsg"] + [v.name for v in gained]
    lines = [textwrap.fill(call.doc, 100, initial_indent="  !> ", subsequent_indent="  !! ")]
    lines.append(statement(f"subroutine mmsm_{call.name}({', '.join(names)})", 2))
    lines += [declaration(v, v in optional, call.name) for v in required + optional]
    if result:
        kinds = {
            "new": f"type(mmsm_{result.of})",
            "whole_out": "integer(mmsm_index)",
            "real_out": "real(c_double)",
            "text_out": "character(:), allocatable",
        }
        lines.append(f"    {kinds[result.kind]}, intent({'inout' if result.kind == 'new' else 'out'}) :: {out}")
    lines += [
        "    character(:), allocatable, intent(out), optional :: warnings, errmsg",
        "    integer, intent(out), optional :: stat",
    ]
    lines.append("    type(call_frame), target :: frame_")
    body = ["    call frame_%begin()"]
    arguments = ["frame_%context"]
    for v in call.values:
        if v.kind == "options":
            lines.append(f"    type(c_mmsm_{v.of}_options), target :: {v.name}_")
            body.append(f"    call c_mmsm_{v.of}_options_init(c_loc({v.name}_), int(c_sizeof({v.name}_), mmsm_index))")
            body += assignments(fields_of(interface, v.of), f"{v.name}_%", {k.name for k in keywords})
            arguments.append(f"c_loc({v.name}_)")
        elif v is result:
            arguments.append(f"c_loc(frame_%{ARRIVALS.get(v.kind, 'address')})")
        else:
            scalar = {"whole": "integer(mmsm_index)", "length": "integer(mmsm_index)", "real": "real(c_double)"}
            lines.append(f"    {scalar.get(v.kind, 'type(c_ptr)')} :: c_{v.name}")
            if v.optional or v.kind == "length":
                body.append(f"    c_{v.name} = {(v.default or 0) * v.given if v.kind in scalar else 'c_null_ptr'}")
            arguments.append(f"c_{v.name}")
    body += assignments(call.values, "c_", {v.name for v in call.inputs(True)})
    body.append(statement(f"if (frame_%status == 0) frame_%status = c_mmsm_{call.name}({', '.join(arguments)})", 4))
    if result:
        taking = {
            "new": f"call {out}%adopt(frame_%address, c_mmsm_{result.of}_free)",
            **{kind: f"{out} = frame_%{place}" for kind, place in ARRIVALS.items()},
        }
        body.append("    if (frame_%status == 0) " + taking.get(result.kind, f"{out} = text_at(frame_%address)"))
    body += [
        "    if (present(warnings)) warnings = frame_%warnings()",
        "    if (present(errmsg)) errmsg = frame_%message()",
    ]
    body.append("    call frame_%finish(present(warnings), stat)")
    return "\n".join([*lines, *body, "  end subroutine\n"])


def lists_module(interface: Interface) -> str:
    handles = [h for h in interface.handles if h != "context"]
    names = "".join(f"    module procedure assign_{h}_list\n" for h in handles)
    routines = "".join(
        f"""
  subroutine assign_{h}_list(list, values)
    type(mmsm_{h}), allocatable, intent(inout) :: list(:)
    type(mmsm_{h}), intent(in) :: values(:)
    type(mmsm_{h}), allocatable :: copies(:)
    integer :: first
    first = 1
    if (allocated(list)) first = merge(lbound(list, 1), 1, size(list) == size(values))
    allocate (copies(first:first + size(values) - 1))
    call assign_each(copies, values)
    if (allocated(list)) call list%free()
    call move_alloc(copies, list)
  end subroutine
"""
        for h in handles
    )
    return f"""! {NOTICE}

!> Assignment of arrays of handles, such that each copy owns its object and `list = [list, h]` grows.
!! The standard has no way to get both. gfortran picks the procedure by whether the array is
!! allocatable; with another compiler the copies are views.
module multimsm_lists
#ifdef __GFORTRAN__
  use multimsm_handles
  use multimsm_results
  use multimsm_stages
  implicit none
  private
  public :: assignment(=)

  interface assignment(=)
    module procedure assign_each
{names}  end interface

contains

  impure elemental subroutine assign_each(handle, other)
    class(mmsm_handle), intent(inout) :: handle
    class(mmsm_handle), intent(in) :: other
    call handle%share(other)
  end subroutine
{routines}#endif
end module
"""


def files(interface: Interface) -> dict[str, str]:
    handles = [h for h in interface.handles if h not in ("context", "table", "matrix")]
    types = "".join(f"  type, extends(mmsm_handle) :: mmsm_{h}\n  end type\n" for h in handles)
    wrappers = "\n".join(wrapper(interface, call) for call in calls_of(interface))
    stages = (
        f"! {NOTICE}\nmodule multimsm_stages\n  use, intrinsic :: iso_c_binding\n  use multimsm_c\n"
        "  use multimsm_calls\n  use multimsm_handles\n  use multimsm_results\n"
        f"  implicit none\n\n{types}\ncontains\n\n{wrappers}end module\n"
    )
    folder = "bindings/fortran/src/generated"
    modules = {"c.f90": raw_module(interface), "stages.f90": stages, "lists.F90": lists_module(interface)}
    return {f"{folder}/multimsm_{name}": text for name, text in modules.items()}
