"""The loop IR as C++."""

import re
from functools import cache

import jinja2

from gm.backends.linking import default_kernels
from gm.kernels.registry import KernelSet
from gm.plan import ir
from gm.plan.layout import Job, Worker

_INCLUDE = re.compile(r"^[ \t]*#[ \t]*include\b.*", re.MULTILINE)
_NARROW = {8: "u8", 32: "u32", 64: "u64"}


def type_name(type_: ir.Type) -> str:
    name: str = type_.kind
    if type_.kind == "int":
        name = _NARROW.get(type_.bits, f"Wide<{type_.bits // 64}>")
    return name + "*" * type_.pointer


def _bare(value: ir.Expr) -> str:
    """An expression where nothing around it could bind tighter."""
    match value:
        case ir.Const(ir.REAL, number):
            return repr(float(number))
        case ir.Const(ir.INT, number):
            return f"{int(number) % (1 << 64)}" + "ull" * (not 0 <= number < 1 << 31)
        case ir.Const(type_, number):
            return f"{type_name(type_)}({int(number)})"
        case ir.Var(_, name):
            return name
        case ir.Binary(_, op, ir.Const(ir.INT) as left, right):
            return f"{_full_width(left)} {op} {_expr(right)}"
        case ir.Binary(_, op, left, right):
            return f"{_expr(left)} {op} {_expr(right)}"
        case ir.Load(type_, array, index):
            element = f"{_expr(array)}[{_bare(index)}]"
            return element if array.type.element == type_ else f"u64({element})"
        case ir.Cast(type_, inner):
            return f"({type_name(type_)}){_expr(inner)}"
        case ir.Select(_, condition, then, otherwise):
            return f"{_expr(condition)} ? {_full_width(then)} : {_expr(otherwise)}"
        case ir.Call(_, callee, arguments):
            scope = "kernels::" if callee.kind == "kernel" else ""
            return f"{scope}{callee.name}({', '.join(map(_bare, arguments))})"
    raise TypeError(value)


def _expr(value: ir.Expr) -> str:
    return (
        f"({_bare(value)})" if isinstance(value, ir.Binary | ir.Cast | ir.Select) else _bare(value)
    )


def _full_width(value: ir.Expr) -> str:
    """A small constant is an `int` to C++, and so would be what is computed from it."""
    constant = isinstance(value, ir.Const) and value.type == ir.INT
    return f"u64({_bare(value)})" if constant else _expr(value)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        type=type_name, bare=_bare, expr=_expr, kind=lambda s: type(s).__name__
    )
    return environment


def runtime_source() -> str:
    """What a process compiles once: the threads."""
    layout = [Job.WORKERS, Job.WORKER_WORDS, Worker.BUSY, Worker.NANOSECONDS]
    return _templates().get_template("runtime.cpp.j2").render(layout=layout)


def header_source(base: str) -> str:
    return f'#include "gm/{_written(base)}.hpp"'


def library_source(
    library: str,
    kernels: KernelSet,
    addresses: dict[ir.Signature, int],
    routines: tuple[ir.Function, ...],
) -> str:
    """What a process compiles once for each kernel set. Kernels that LLVM built have addresses."""
    return (
        _templates()
        .get_template("library.cpp.j2")
        .render(
            library=library,
            base=_written(kernels.base),
            linked=addresses.items(),
            defaults=default_kernels(kernels),
            routines=routines,
        )
    )


def _written(base: str) -> str:
    """The scalar set is the portable one, with default bodies for its merges."""
    return "portable" if base == "scalar" else base


def custom_sources(library: str, name: str, kernel: ir.Signature, source: str) -> tuple[str, str]:
    """A user's kernel: its includes, which must stay outside any namespace, and then the rest."""
    template = _templates().get_template("custom.cpp.j2")
    rest = _INCLUDE.sub("", source)
    return (
        "\n".join(_INCLUDE.findall(source)),
        template.render(library=library, name=name, kernel=kernel, source=rest),
    )


def program_source(library: str, name: str, program: ir.Program) -> str:
    template = _templates().get_template("program.cpp.j2")
    return template.render(library=library, name=name, functions=program.functions)
