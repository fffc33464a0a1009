"""A program that calls one kernel on a table of arguments, the way that a query would call it."""

from functools import cache

from gm.kernels.arrays import FIXED_WIDTHS
from gm.kernels.record import Operation
from gm.lowering.routines import all_routines
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.layout import Job
from gm.plan.primitives import load_acquire


@cache
def calling(operation: Operation, default: bool = False) -> ir.Program:
    """A row of the table has the arguments, and then room for the result, or for 0 if it has none.

    With `default`, it calls the default body, whichever kernels the backend has.
    """
    kernel = operation.default.signature if default else operation.signature
    code, last = Builder("run", job=ir.WORDS, worker=ir.WORDS), len(kernel.parameters)
    job = code.parameters[0]
    table, rows, rounds = (code.let("input", job[Job.INPUTS + i]) for i in range(3))

    def call(arguments: dict[str, ir.Operand]) -> None:
        result = kernel(*arguments.values())
        if kernel.returns == ir.VOID:
            code.do(result)
        code.store(row, last, 0 if kernel.returns == ir.VOID else result)

    with code.loop("round", 0, rounds), code.loop("i", 0, rows) as i:
        # The compiler cannot move a call across this, nor leave one out as a repeat.
        code.leave_if(load_acquire(job + Job.CANCEL).differs(0), ir.Return())
        row = code.let("row", table.to(ir.WORDS) + i * (last + 1))
        arguments = {name: row[k].to(type_) for k, (name, type_) in enumerate(kernel.parameters)}
        for width in FIXED_WIDTHS if "words" in arguments else ():
            with code.when(arguments["words"].equals(width)):
                call({**arguments, "words": width})
                code.add(ir.Jump("continue"))
        call({**arguments})
    return ir.Program(all_routines(), (*[operation.default] * default, code.finish()))
