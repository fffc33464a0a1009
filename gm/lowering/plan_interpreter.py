"""The one program that runs any plan, reading it as bytecode. It is compiled once for all plans."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from gm.kernels import operations as kernels
from gm.lowering.routines import fetching, marking
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.bytecode import BUFFER, DATA, INSTRUCTION_WORDS, SIZE, Control, Ending, Op
from gm.plan.ir import BYTES, INT, VERTICES, WORDS, Expr, Operand, minimum
from gm.plan.layout import Job, Worker

# The steps that a call of a kernel is counted as, and the members of lists that make one more.
_CALL_STEPS, _MEMBERS_PER_STEP_BITS = 4, 4


@cache
def interpreter(limbs: int) -> ir.Program:
    routines = fetching.fetch_lists(), marking.count_wedges(), marking.clear_entries()
    return ir.Program((), (*routines, _Interpreter(limbs).function()))


class _Interpreter:
    def __init__(self, limbs: int) -> None:
        code = self._code = Builder("run", job=WORDS, worker=WORDS)
        self._job, self._worker = code.parameters
        self._numbers = ir.Type("int", 64 * limbs, pointer=True)
        self._start = code.let("start", self._job[Control.CODE].to(WORDS))
        self._next, self._steps = code.variable("next", self._start), code.variable("steps", 0)

    def function(self) -> ir.Function:
        code = self._code
        most = code.let("most", self._job[Control.ABORT_AFTER])
        with code.repeat_while(self._steps < most):
            self._op, self._a, self._b, self._c, self._d = (
                code.let(name, self._next[place]) for place, name in enumerate(("op", *"abcd"))
            )
            code.assign(self._next, self._next + INSTRUCTION_WORDS)
            code.assign(self._steps, self._steps + 1)
            self._branches()
            self._sets()
            self._arithmetic()
            self._sinks()
            self._roots()
            self._tables()
            self._end(Ending.FINISHED)
        self._end(Ending.ABORTED)
        return code.finish()

    def _branches(self) -> None:
        code, job, a, b = self._code, self._job, self._a, self._b
        with self._case(Op.NEXT):
            data, size = self._list(b)
            self._jump_if(size.equals(0))
            code.store(job, a, data[0])
            self._set_list(b, data + 1, size - 1)
        with self._case(Op.JUMP):
            code.assign(self._next, self._start + self._d)
        with self._case(Op.IF_LESS):
            self._jump_if(job[a] < job[b])
        with self._case(Op.IF_EQUAL):
            self._jump_if(job[a].equals(job[b]))

    def _sets(self) -> None:
        code, job, a, b, c = self._code, self._job, self._a, self._b, self._c
        with self._case(Op.ROW):
            self._set_list(a, *self._row(c, job[b]))
        with self._case(Op.BELOW):
            data, size = self._list(b)
            self._set_list(a, data, kernels.rank(data, size, job[c]))
        with self._case(Op.ABOVE):
            data, size = self._list(b)
            rank = code.let("rank", kernels.rank(data, size, job[c] + 1))
            self._set_list(a, data + rank, size - rank)
        for op, kernel in (Op.INTERSECT, kernels.intersect), (Op.SUBTRACT, kernels.subtract):
            with self._case(op):
                source, row, out = self._list(b), self._list(c), self._buffer(a)
                self._set_list(a, out, kernel(*source, *row, out))
                galloped = minimum(source[1], row[1]) if op == Op.INTERSECT else source[1]
                self._charge(minimum(source[1] + row[1], galloped * 32))
        with self._case(Op.FILTER):
            source, out = self._list(b), self._buffer(a)
            self._set_list(a, out, kernels.keep_marked(*source, job[c].to(BYTES), 1, out))
            self._charge(source[1] * 2)
        with self._case(Op.COPY):
            self._set_list(a, *self._list(b))

    def _arithmetic(self) -> None:
        code, job, a, b, c = self._code, self._job, self._a, self._b, self._c
        with self._case(Op.DIFFERENCE):
            code.store(job, a, job[b] - job[c])
        with self._case(Op.WITHOUT):
            data, size = self._list(b)
            rank = code.let("rank", kernels.rank(data, size, job[c]))
            with code.when(rank < size), code.when(data[rank].equals(job[c])):
                code.store(job, a, job[a] - 1)
        with self._case(Op.ADD):
            code.increase(self._number(a), 0, self._number(b)[0])
        with self._case(Op.MULTIPLY):
            code.store(self._number(a), 0, self._number(b)[0] * self._number(c)[0])

    def _sinks(self) -> None:
        code, job, a, b, c = self._code, self._job, self._a, self._b, self._c
        with self._case(Op.DEPOSIT):
            place = c * job[Control.TOTALS_PER_PLAN] + job[b]
            total = code.let("total", job[Control.OUTPUT].to(self._numbers) + place)
            code.increase(total, 0, self._number(a)[0])
            with code.when(job[Job.GOAL].differs(0) & (job[Job.GOAL] <= total.to(WORDS)[0])):
                self._end(Ending.SATISFIED)
        with self._case(Op.EMIT):
            row, ids = code.let("row", job[Control.OUTPUT].to(WORDS)), job[Job.IDS].to(WORDS)
            with code.loop("column", 0, b) as column:
                code.store(row, column, ids[job[a + column]])
            code.store(job, Control.OUTPUT, (row + b).to(INT))
            with code.when(job[Control.OUTPUT].equals(job[Control.OUTPUT_END])):
                self._end(Ending.SATISFIED)

    def _roots(self) -> None:
        code, job, a, b = self._code, self._job, self._a, self._b
        with self._case(Op.NEXT_ROOT):
            root = code.variable("root", job[Control.ROOT])
            with code.when(b.differs(0)):
                pins, size = self._list(b)
                rank = code.let("rank", kernels.rank(pins, size, root))
                code.assign(root, job[Control.VERTICES])
                with code.when(rank < size):
                    code.assign(root, pins[rank])
            code.store(job, Control.ROOT, 0)  # for the next plan, if this one is done
            self._jump_if(job[Control.VERTICES] <= root)
            with code.when(job[Control.PAUSE_AFTER] < self._steps):
                code.store(job, Control.ROOT, root)
                self._end(Ending.PAUSED)
            code.store(job, a, root)
            code.store(job, Control.ROOT, root + 1)
        with self._case(Op.IF_UNMARKED):
            self._jump_if(job[b].to(BYTES)[job[a]].equals(0))

    def _tables(self) -> None:
        """An entry holds its value plus one, as in compiled code, which may read it later."""
        code, job, a, b, c, d = self._code, self._job, self._a, self._b, self._c, self._d
        with self._case(Op.EDGE_SLOT):
            rank = kernels.rank(*self._row(d, job[b]), job[c])
            code.store(job, a, job[d].to(WORDS)[job[b]] + rank)
        with self._case(Op.RECALL):
            entry = code.let("entry", job[c].to(WORDS)[job[b]])
            code.store(job, a, entry - 1)
            self._jump_if(entry.differs(0))
        with self._case(Op.REMEMBER):
            code.store(job[c].to(WORDS), job[b], job[a] + 1)
        with self._case(Op.COUNT_WEDGES):
            worker, out = self._worker, self._buffer(a)
            code.store(worker, Worker.ADJACENCY_SCANNED, 0)
            adjacency, ends = (job[c].to(WORDS), job[c + 1].to(VERTICES)), (job[d + 1], job[d + 2])
            size = marking.count_wedges().signature(
                worker, job[d].to(VERTICES), out, *self._list(b), *adjacency, *ends
            )
            self._set_list(a, out, size)
            self._charge(worker[Worker.ADJACENCY_SCANNED] * 8)
        with self._case(Op.READ_WEDGES):
            code.store(job, a + SIZE, job[c].to(VERTICES)[job[b]])
        with self._case(Op.CLEAR_WEDGES):
            code.do(marking.clear_entries().signature(job[b].to(VERTICES), *self._list(a)))

    @contextmanager
    def _case(self, op: Op) -> Iterator[None]:
        with self._code.when(self._op.equals(op)):
            yield
            self._code.add(ir.Jump("continue"))

    def _jump_if(self, condition: Expr) -> None:
        with self._code.when(condition):
            self._code.assign(self._next, self._start + self._d)
            self._code.add(ir.Jump("continue"))

    def _end(self, ending: Ending) -> None:
        self._code.store(self._job, Control.ENDING, ending)
        self._code.add(ir.Return())

    def _charge(self, members: Expr) -> None:
        steps = (members >> _MEMBERS_PER_STEP_BITS) + _CALL_STEPS
        self._code.assign(self._steps, self._steps + steps)

    def _list(self, register: Expr) -> tuple[Expr, Expr]:
        data = self._code.let("data", self._job[register + DATA].to(VERTICES))
        return data, self._code.let("size", self._job[register + SIZE])

    def _set_list(self, register: Expr, data: Expr, size: Operand) -> None:
        self._code.store(self._job, register + SIZE, size)
        self._code.store(self._job, register + DATA, data.to(INT))

    def _buffer(self, register: Expr) -> Expr:
        return self._code.let("out", self._job[register + BUFFER].to(VERTICES))

    def _row(self, adjacency: Expr, vertex: Expr) -> tuple[Expr, Expr]:
        ends = self._code.let("ends", self._job[adjacency].to(WORDS) + vertex)
        return self._job[adjacency + 1].to(VERTICES) + ends[0], ends[1] - ends[0]

    def _number(self, register: Expr) -> Expr:
        return (self._job + register).to(self._numbers)
