"""Bitset kernels for constant widths, unrolled once so that no program has to unroll them."""

from dataclasses import replace

from gm.kernels.arrays import FIXED_WIDTHS
from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.plan import ir

_WORDS = ir.Var(ir.INT, "words")


def _fixed(kernel: ir.Signature, width: int) -> ir.Function:
    others = tuple(parameter for parameter in kernel.parameters if parameter[0] != _WORDS.name)
    call = kernel(*(ir.Var(type_, name) for name, type_ in kernel.parameters))
    last = ir.Do(call) if kernel.returns == ir.VOID else ir.Return(call)
    signature = replace(kernel, name=f"{kernel.name}.{width}", parameters=others)
    return ir.Function(signature, (ir.Let(_WORDS, ir.Const(ir.INT, width)), last))


FIXED = {
    (name, width): _fixed(kernel, width)
    for name, kernel in OPERATIONS.items()
    if _WORDS.name in dict(kernel.parameters) and CATALOGUE[name].inline
    for width in FIXED_WIDTHS
}


def specialised(call: ir.Call) -> ir.Call:
    """The call to the kernel for its width, if that is one of the constants."""
    for index, (name, _) in enumerate(call.callee.parameters):
        width = call.arguments[index]
        if name == _WORDS.name and isinstance(width, ir.Const):
            fixed = FIXED.get((call.callee.name, int(width.value)))
            others = call.arguments[:index] + call.arguments[index + 1 :]
            return ir.Call(call.type, fixed.signature, others) if fixed else call
    return call
