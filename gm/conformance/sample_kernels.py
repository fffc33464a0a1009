"""Users' kernels for any set expression, in either language, that count how often they run."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.backends.canary import cpp_heading
from gm.kernels.derived import operation_for
from gm.kernels.registry import Kernel
from gm.kernels.syntax import parse_expression
from gm.plan.expression import SetExpression

LANGUAGES = ("LLVM IR", "C++")


def copied_rows(offsets: NDArray[Any], neighbours: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    """The index of these kernels, which read a row from nowhere else."""
    return offsets.astype(np.uint64), neighbours.copy()


def sample_kernel(name: str, text: str, language: str, calls: ctypes.c_uint64) -> Kernel:
    """It walks the leading operand, with a cursor in each of the others."""
    expression, counter = parse_expression(text), ctypes.addressof(calls)
    return (
        _in_cpp(name, expression, counter) if language == "C++" else _in_llvm(expression, counter)
    )


def _in_cpp(name: str, expression: SetExpression, counter: int) -> str:
    lead, lines = expression.leading.name, [f"__atomic_fetch_add((u64*){counter}ull, 1, 0);"]
    for x in (operand.name for operand in expression.operands if operand.row):
        lines += [
            f"const u64* {x}_span = (const u64*){x}_index[0] + {x}_vertex;",
            f"{x} = (const u32*){x}_index[1] + {x}_span[0]; n{x} = {x}_span[1] - {x}_span[0];",
        ]
    lines += [f"u64 size = 0; for (u64 at = 0; at < n{lead}; ++at) {{ u32 member = {lead}[at];"]
    lines += ["if (member < low || member >= high) continue;"] * expression.leading.row
    for x, kept, _ in (operand for operand in expression.operands if operand.name != lead):
        lines += [
            f"while (n{x} && *{x} < member) ++{x}, --n{x};",
            f"if ((n{x} && *{x} == member) != {str(kept).lower()}) continue;",
        ]
    lines += ["out[size] = member;"] * (not expression.counted) + ["++size; } return size;"]
    return "\n".join([cpp_heading(name, operation_for(expression).signature), "{", *lines, "}"])


def _in_llvm(expression: SetExpression, counter: int) -> Callable[..., object]:
    names = list(dict(operation_for(expression).signature.parameters))

    def build(builder: Any, *arguments: Any) -> Any:
        from gm.backends.llvm.kernels.values import BUILDER, U64, Value

        builder.atomic_rmw("add", U64(counter).inttoptr(U64.as_pointer()), U64(1), "monotonic")
        token = BUILDER.set(builder)
        try:
            return _walk(expression, dict(zip(names, map(Value, arguments), strict=True)))
        finally:
            BUILDER.reset(token)

    return build


def _walk(expression: SetExpression, given: dict[str, Any]) -> Any:
    from gm.backends.llvm.kernels.control import loop, repeat_while, when
    from gm.backends.llvm.kernels.values import BUILDER, U32, U64, Value, Variable

    def array(address: Value, element: Any) -> Value:
        return Value(BUILDER.get().inttoptr(address.raw, element.as_pointer()))

    def holds(name: str, member: Value) -> Value:
        found, stopped, at = Variable(0), Variable(0), cursors[name]
        with repeat_while(lambda: (at < given[f"n{name}"]) & stopped.equals(0)):
            other = given[name][at]
            found.set(other.equals(member))
            stopped.set(other >= member)
            at.set(at + (other < member))
        return found.differs(0)

    for x in (operand.name for operand in expression.operands if operand.row):
        span = array(given[f"{x}_index"][0], U64) + given[f"{x}_vertex"]
        given[x], given[f"n{x}"] = array(given[f"{x}_index"][1], U32) + span[0], span[1] - span[0]
    lead, size = expression.leading, Variable(0)
    cursors = {operand.name: Variable(0) for operand in expression.operands}
    with loop(given[f"n{lead.name}"]) as i:
        member = given[lead.name][i]
        passes = member.equals(member)
        if lead.row:
            passes = (given["low"] <= member) & (member < given["high"])
        for operand in (each for each in expression.operands if each != lead):
            held = holds(operand.name, member)
            passes = passes & (held if operand.kept else ~held)
        with when(passes):
            if not expression.counted:
                given["out"][size] = member
            size += 1
    return size.raw
