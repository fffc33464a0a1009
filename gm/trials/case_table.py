"""The cases of an operation in memory, and what a kernel did to them."""

import mmap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gm.backends.health import run_alone
from gm.backends.protocol import Executable
from gm.kernels.record import Operation
from gm.kernels.trial_cases import Case
from gm.plan.ir import VOID
from gm.plan.layout import SLACK
from gm.trials.isolation import crash_of

_GUARD_BYTE, _NOT_RETURNED = b"\xa5", 2**64 - 0xA5


class Guarded(NamedTuple):
    """The place of an array, between bytes that no kernel may change."""

    begin: int
    end: int
    margin: int
    content: bytes


class Fault(NamedTuple):
    what: str
    """Such as "returned 0 in place of 1"."""
    case: Case
    fatal: bool = False

    def worded(self, operation: str, kernels: str, backend: str) -> str:
        given = (f"{x}={_shown(value)}" for x, value in self.case.items())
        return (
            f"{operation} of the kernels {kernels!r} {self.what} on the {backend} backend, "
            f"given {', '.join(given)}"
        )


class CaseLayout:
    """Where the arrays of each case go. An output has just the room that the operation promises."""

    def __init__(self, operation: Operation, cases: Sequence[Case]) -> None:
        self.kernel, self.cases = operation.signature, cases
        self.returns = self.kernel.returns != VOID
        self.expected = [operation.expected(case) for case in cases]
        self.names = names = list(dict(self.kernel.parameters))
        self.size = 8 * (len(names) + 1) * len(cases)
        self.arrays = [self._placed(*each) for each in zip(cases, self.expected, strict=True)]
        rows = [
            [held[name].begin if name in held else case.get(name, 0) for name in names]
            for case, held in zip(cases, self.arrays, strict=True)
        ]
        self.rows = np.array(rows, np.uint64)
        """The arguments of each case, with an offset for each array."""

    def _placed(self, case: Case, wanted: Any) -> dict[str, Guarded]:
        given = {name: value for name, value in case.items() if isinstance(value, np.ndarray)}
        # Wide enough that a kernel which writes too much still harms nothing.
        margin = SLACK + 64 * case.get("words", 0) + sum([case.get(f"n{x}", 0) for x in given])
        places = {id(x): self._room(x.tobytes(), margin * x.itemsize) for x in given.values()}
        held = {name: places[id(array)] for name, array in given.items()}
        if not self.kernel.pure and "out" not in given:
            room = wanted.size + SLACK * self.returns
            held["out"] = self._room(b"\xff" * room * wanted.itemsize, margin * wanted.itemsize)
        return held

    def _room(self, content: bytes, margin: int) -> Guarded:
        begin = self.size + margin
        self.size = -(-(begin + len(content) + margin) // 8) * 8
        return Guarded(begin, begin + len(content), margin, content)


class CaseTable:
    """A layout in memory, which a fork shares. `more` has the arguments that the cases lack."""

    def __init__(self, layout: CaseLayout, more: Mapping[str, Sequence[int]]) -> None:
        self._layout, self._memory = layout, mmap.mmap(-1, layout.size)
        np.frombuffer(self._memory, np.uint8).fill(ord(_GUARD_BYTE))
        self._rows = np.ndarray((len(self), len(layout.names) + 1), np.uint64, self._memory)
        self._rows[:, :-1] = layout.rows
        for column, (name, type_) in enumerate(layout.kernel.parameters):
            if name in more:
                self._rows[:, column] = more[name]
            elif type_.pointer:
                self._rows[:, column] += self._rows.ctypes.data

    def __len__(self) -> int:
        return len(self._layout.cases)

    def first_fault(self, executable: Executable, *, isolated: bool = False) -> Fault | None:
        """Runs each case once. If `isolated`, a kernel that crashes does not end this process."""
        layout = self._layout
        for arrays in layout.arrays:
            for begin, end, _, content in arrays.values():
                self._memory[begin:end] = content
        self._rows[:, -1] = _NOT_RETURNED
        if not isolated:
            self.run(executable)
        elif crash := crash_of(partial(self.run, executable)):
            reached = int(np.argmax(self._rows[:, -1] == _NOT_RETURNED))
            return Fault(f"crashed ({crash})", layout.cases[reached], fatal=True)
        outcomes = zip(layout.arrays, layout.expected, self._rows[:, -1].tolist(), strict=True)
        for case, outcome in zip(layout.cases, outcomes, strict=True):
            if what := self._judged(*outcome):
                return Fault(what, case)
        return None

    def run(self, executable: Executable, rounds: int = 1) -> None:
        """Follows `first_fault`, which puts the arguments in place."""
        run_alone(executable, [self._rows.ctypes.data, len(self._rows), rounds])

    def _judged(self, arrays: dict[str, Guarded], wanted: Any, returned: int) -> str | None:
        memory, out = self._memory, arrays.get("out")
        for name, held in arrays.items():
            begin, end, margin, content = held
            guard = _GUARD_BYTE * margin
            if not memory[begin - margin : begin] == guard == memory[end : end + margin]:
                return f"wrote outside the room of {name}"
            if held is not out and memory[begin:end] != content:
                return f"changed its input {name}"
        count = wanted if out is None else wanted.size
        if self._layout.returns and returned != count:
            return f"returned {returned} in place of {count}"
        if out and (written := memory[out.begin : out.begin + wanted.nbytes]) != wanted.tobytes():
            members = np.frombuffer(written, wanted.dtype)
            return f"wrote {_shown(members)} in place of {_shown(wanted.ravel())}"
        return None


def _shown(value: Any) -> str:
    return np.array2string(
        np.asarray(value), threshold=40, max_line_width=1000, separator=", ", formatter={"int": str}
    )
