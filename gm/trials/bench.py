"""A program that calls one kernel on a table of arguments, the way that a query would call it."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.backends.health import run_alone
from gm.backends.protocol import Executable
from gm.kernels.arrays import FIXED_WIDTHS
from gm.kernels.cases import Case
from gm.kernels.record import Operation
from gm.lowering.routines import all_routines
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.layout import SLACK, Job
from gm.plan.primitives import load_acquire

_GUARD_BYTE = 0xA5


@cache
def calling(operation: Operation, default: bool = False) -> ir.Program:
    """A row of the table has the arguments, and then room for the result.

    With `default`, it calls the default body, whichever kernels the backend has.
    """
    kernel = operation.default.signature if default else operation.signature
    code, last = Builder("run", job=ir.WORDS, worker=ir.WORDS), len(kernel.parameters)
    job = code.parameters[0]
    table, rows, rounds = (code.let("input", job[Job.INPUTS + i]) for i in range(3))

    def call(arguments: dict[str, ir.Operand]) -> None:
        result = kernel(*arguments.values())
        code.do(result) if kernel.returns == ir.VOID else code.store(row, last, result)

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


class Guarded:
    """A copy of an array, between words that no kernel may change."""

    def __init__(self, array: NDArray[Any], margin: int) -> None:
        self._all = np.full((array.size + 2 * margin) * array.itemsize, _GUARD_BYTE, np.uint8)
        self._margin = margin * array.itemsize
        self.array = self._all[self._margin : -self._margin].view(array.dtype)
        self.array[:] = array.ravel()

    @property
    def intact(self) -> bool:
        guard = bytes([_GUARD_BYTE]) * self._margin
        return self._all[: self._margin].tobytes() == guard == self._all[-self._margin :].tobytes()


class CaseTable:
    """Cases laid out in memory. An output has just the room that the operation promises."""

    def __init__(
        self, kernel: ir.Signature, cases: Sequence[Case], expected: Sequence[Any]
    ) -> None:
        self.arrays: list[dict[str, Guarded]] = []
        self._rows = np.zeros((len(cases), len(kernel.parameters) + 1), np.uint64)
        for row, case, wanted in zip(self._rows, cases, expected, strict=True):
            given = {name: value for name, value in case.items() if isinstance(value, np.ndarray)}
            if not kernel.pure and "out" not in given:
                room = wanted.size + SLACK * (kernel.returns != ir.VOID)
                given["out"] = ~np.zeros(room, wanted.dtype)
            # Wide enough that a kernel which writes too much still harms nothing.
            margin = SLACK + sum(case.get(f"n{x}", 0) for x in given) + 64 * case.get("words", 0)
            copies = {id(array): Guarded(array, margin) for array in given.values()}
            self.arrays.append(held := {name: copies[id(array)] for name, array in given.items()})
            row[:-1] = [
                held[name].array.ctypes.data if name in held else case[name]
                for name, _ in kernel.parameters
            ]

    def run(self, executable: Executable, rounds: int = 1) -> list[int]:
        """What the kernel returned for each case."""
        run_alone(executable, [self._rows.ctypes.data, len(self._rows), rounds])
        return list(self._rows[:, -1].tolist())
