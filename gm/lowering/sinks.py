"""What becomes of the matches that the loops find."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gm.lowering.context import JOB, WORKER, Context
from gm.lowering.scope import Scope
from gm.plan.ir import INT, WORDS, Expr, Operand
from gm.plan.layout import Job, Worker
from gm.plan.plan import Plan, Sink
from gm.plan.primitives import call_back, store_release


def deposit(context: Context, plan: Plan, scope: Scope, count: Expr) -> None:
    """Hands over `count` matches that extend the vertices in scope."""
    if plan.sink == Sink.EMIT:
        with emitted_row(context, len(plan.columns)) as write:
            for column, vertex in enumerate(plan.columns):
                write(column, scope.vertices[vertex])
    else:
        place = 0 if plan.credited is None else scope.vertices[plan.credited]
        add_to_total(context, plan.sink, place, count)


def add_to_total(context: Context, sink: Sink, place: Operand, count: Expr) -> None:
    code = context.code
    totals = code.once("totals", WORKER[Worker.TOTALS].to(count.type.array))
    code.increase(totals, place, count)
    if sink == Sink.COUNT_UP_TO:
        with code.when(JOB[Job.GOAL] <= totals[0]):
            code.do(store_release(JOB + Job.CANCEL, 1))


@contextmanager
def emitted_row(context: Context, columns: Operand) -> Iterator[Callable[[Operand, Expr], None]]:
    """Yields a function that puts a data vertex in a column. A full batch goes to the runtime."""
    code = context.code
    ids = code.once("ids", JOB[Job.IDS].to(WORDS))
    row = code.let("row", WORKER[Worker.BATCH].to(WORDS))
    yield lambda column, vertex: code.store(row, column, ids[vertex])
    end = code.let("end", (row + columns).to(INT))
    code.store(WORKER, Worker.BATCH, end)
    with code.when(end.equals(WORKER[Worker.BATCH_END])):
        code.do(call_back(JOB[Job.FLUSH], WORKER))
