"""Writes bytecode instruction by instruction."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np

from gm.plan.bytecode import BUFFER, INSTRUCTION_WORDS, Bytecode, Control, Op
from gm.plan.layout import Input

Label = list[int]
"""The operands that wait for its place."""


class Assembler:
    def __init__(self, limbs: int) -> None:
        self._limbs = limbs
        self._code: list[int] = []
        self._job = [0] * Control.REGISTERS
        self._shared: dict[Hashable, int] = {}
        self._inputs: list[tuple[int, Input]] = []
        self._pins: list[tuple[int, tuple[int, ...]]] = []
        self._buffers: dict[int, int] = {}
        self._buffers_in_use = 0
        self._vertex_tables: list[int] = []

    def add(self, op: Op, a: int = 0, b: int = 0, c: int = 0, d: int = 0) -> int:
        """Returns a, which is where most instructions put their result."""
        self._code += op, a, b, c, d
        return a

    def jump(self, to: Label, op: Op = Op.JUMP, a: int = 0, b: int = 0, c: int = 0) -> None:
        self.add(op, a, b, c)
        to.append(len(self._code) - 1)

    @contextmanager
    def block(self) -> Iterator[Label]:
        """Yields the label of its end."""
        end: Label = []
        yield end
        self._place(end, len(self._code))

    @contextmanager
    def loop(self, op: Op, vertex: int, candidates: int) -> Iterator[Label]:
        """Yields the label of the next iteration."""
        start, again = len(self._code), Label()
        with self.block() as end:
            self.jump(end, op, vertex, candidates)
            yield again
            self.jump(again)
        self._place(again, start)

    def words(self, count: int = 1) -> int:
        self._job += [0] * count
        return len(self._job) - count

    def number(self) -> int:
        return self.words(self._limbs)

    def constant(self, value: int) -> int:
        if value not in self._shared:
            self._shared[value] = self.number()
            self._job[self._shared[value]] = value % (1 << 64)
        return self._shared[value]

    def view(self) -> int:
        """A list that lies in another."""
        return self.words(BUFFER)

    def buffered(self) -> int:
        register = self.words(BUFFER + 1)
        self._buffers[register + BUFFER] = self._buffers_in_use
        self._buffers_in_use += 1
        return register

    def vertex_table(self, register: int) -> None:
        self._vertex_tables.append(register)

    def inputs(self, *wanted: Input) -> int:
        """Registers side by side."""
        if wanted not in self._shared:
            self._shared[wanted] = self.words(len(wanted))
            self._inputs += enumerate(wanted, self._shared[wanted])
        return self._shared[wanted]

    def pins(self, vertices: tuple[int, ...]) -> int:
        if vertices not in self._shared:
            self._shared[vertices] = self.view()
            self._pins.append((self._shared[vertices], vertices))
        return self._shared[vertices]

    def next_plan(self) -> None:
        self._buffers_in_use = 0

    def finish(self, plans: int, columns: int, per_vertex: bool) -> Bytecode:
        self.add(Op.STOP)
        return Bytecode(
            np.array(self._code, np.uint64).reshape(-1, INSTRUCTION_WORDS),
            np.array(self._job, np.uint64),
            tuple(self._inputs),
            tuple(self._pins),
            np.array(list(self._buffers), np.intp),
            np.array(list(self._buffers.values()), np.uint64),
            max(self._buffers.values(), default=0) + 1,
            tuple(self._vertex_tables),
            plans,
            columns,
            per_vertex,
            self._limbs,
        )

    def _place(self, label: Label, place: int) -> None:
        for operand in label:
            self._code[operand] = place
