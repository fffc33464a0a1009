"""The program being written: its functions, and the inputs and buffers that it asks for."""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import NamedTuple

from gm.lowering.interface import Statistic
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.ir import BYTES, INT, REAL, VERTICES, VOID, WORDS, Expr, Operand, Type, Var
from gm.plan.layout import Extent, Input, Job, Scratch, Source, Worker
from gm.plan.liveness import swept
from gm.plan.plan import Candidates
from gm.plan.primitives import load_acquire
from gm.plan.schedule import Schedule
from gm.plan.shape import Link
from gm.settings import Settings

JOB, WORKER = Var(WORDS, "job"), Var(WORDS, "worker")


class Adjacency(NamedTuple):
    offsets: Expr
    neighbours: Expr
    lower_degrees: Expr


class Arena(NamedTuple):
    """The memory of one auxiliary graph."""

    words: Expr
    capacity: Expr
    peak: Expr
    """Points at the most words that were ever in use."""


class Context:
    def __init__(self, settings: Settings, profile: bool, large_graph: bool) -> None:
        self.settings, self.profile, self.large_graph = settings, profile, large_graph
        self.functions: list[ir.Function] = []
        self.inputs: list[Input] = []
        self.scaled: dict[int, Statistic] = {}
        self._indices: dict[Hashable, int] = {}
        self.scratch: dict[str, Scratch] = {}
        self._names = Counter[str]()
        self._open: list[Builder] = []

    @property
    def code(self) -> Builder:
        """The function being written."""
        return self._open[-1]

    @contextmanager
    def function(self, name: str, returns: Type = VOID, /, **parameters: Type) -> Iterator[Builder]:
        with self._writing(name, returns, parameters) as code:
            yield code
        self.functions.append(code.finish())

    @contextmanager
    def forked(self, name: str, begin: Expr, end: Expr, worthwhile: Expr) -> Iterator[Var]:
        """A loop whose body moves to a function of its own, so that other threads can run it."""
        with (
            self._writing(name, VOID, {"captured": WORDS, "begin": INT, "end": INT}) as inner,
            inner.loop("i", *inner.parameters[-2:]) as index,
        ):
            yield index
        body, reads = swept(inner.body())
        free = [var for var in reads if var not in inner.parameters]
        offsets = list(
            accumulate((1 if v.type.pointer else v.type.bits // 64 for v in free), initial=0)
        )
        captured = self.code.array("outer", WORDS, offsets[-1] + 1)
        unpacking = []
        for var, offset in zip(free, offsets, strict=False):
            stored = INT if var.type.pointer else var.type
            self.code.store((captured + offset).to(stored.array), 0, var.to(stored))
            value = (Var(WORDS, "captured") + offset).to(stored.array)[0]
            unpacking.append(ir.Let(var, value.to(var.type)))
        self.functions.append(ir.Function(inner.signature, (*unpacking, *body)))
        self.code.add(ir.Fork(inner.signature, JOB, WORKER, captured, begin, end, worthwhile))

    @contextmanager
    def _writing(self, name: str, returns: Type, parameters: dict[str, Type]) -> Iterator[Builder]:
        self._names[name] += 1
        unique = name if self._names[name] == 1 else f"{name}_{self._names[name]}"
        self._open.append(
            Builder(unique, returns, self._names, job=WORDS, worker=WORDS, **parameters)
        )
        yield self._open[-1]
        self._open.pop()

    def adjacency(self, relation: Link) -> Adjacency:
        return Adjacency(
            self._input("offsets", WORDS, Source.OFFSETS, relation),
            self._input("neighbours", VERTICES, Source.NEIGHBOURS, relation),
            self._input("lower_degrees", VERTICES, Source.LOWER_DEGREES, relation),
        )

    def index(self, relation: Link) -> Expr:
        return self._input("row_index", WORDS, Source.INDEX, relation)

    def domain(self, domain: Candidates) -> Expr:
        return self._input("domain", BYTES, Source.DOMAIN, domain)

    def table(self, table: Schedule) -> Expr:
        return self._input("entries", WORDS, Source.TABLE, table)

    def number(self, name: str, value: int | float) -> Expr:
        """A constant that follows the estimates or the options, and so is not compiled in."""
        slot = Job.INPUTS + self._index(name, Input(Source.NUMBER, value))
        words = JOB.to(REAL.array) if isinstance(value, float) else JOB
        return self.code.once(name, words[slot])

    def statistic(self, name: str, statistic: Statistic, factor: int | float) -> Expr:
        """A multiple of one of the graph's statistics, of the factor's type."""
        number = self.number(name, factor)
        self.scaled[self._indices[name]] = statistic
        return number

    def _input(
        self, name: str, type_: Type, source: Source, key: Link | Candidates | Schedule | float
    ) -> Expr:
        index = self._index(wanted := Input(source, key), wanted)
        name, code = f"{name}{index}", self.code
        return code.computed_once(name) or code.once(name, JOB[Job.INPUTS + index].to(type_))

    def _index(self, key: Hashable, wanted: Input) -> int:
        index = self._indices.setdefault(key, len(self.inputs))
        if index == len(self.inputs):
            self.inputs.append(wanted)
        return index

    def buffer(self, name: str, type_: Type, extent: Extent, size: float | None = None) -> Expr:
        """A buffer of the running thread. A thread never enters a loop that it is inside of."""
        self.scratch.setdefault(name, Scratch(extent, type_.bits // 8 if size is None else size))
        code = self.code
        return code.computed_once(name) or code.once(name, WORKER[self._slot(name)].to(type_))

    def arena(self, name: str, share: float) -> Arena:
        words = self.buffer(name, WORDS, Extent.AUXILIARY, share)
        capacity = self._input("capacity", INT, Source.CAPACITY, share)
        return Arena(words, capacity, WORKER + (self._slot(name) + 1))

    def _slot(self, name: str) -> int:
        return Worker.SCRATCH + 2 * list(self.scratch).index(name)

    def stop_if_cancelled(self) -> None:
        self.code.leave_if(load_acquire(JOB + Job.CANCEL).differs(0), ir.Jump("break"))

    def scanned(self, counter: Operand, elements: Expr) -> None:
        if self.profile:
            self.code.increase(WORKER, counter, elements)
