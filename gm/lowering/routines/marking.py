"""Routines for tables with an entry for each data vertex. Between uses, every entry is zero."""

from functools import cache

from gm.kernels import operations as kernels
from gm.lowering.routines.fetching import fetch_ahead
from gm.plan.builder import Builder
from gm.plan.ir import BYTES, INT, VERTICES, VOID, WORDS, Expr, Function, select
from gm.plan.layout import Worker

NO_BOUND = 1 << 32
SHORT = 32
"""Vectors merge with a list up to this long faster than its entries in a table are read."""


def list_between(
    code: Builder, offsets: Expr, neighbours: Expr, vertex: Expr, low: Expr, high: Expr
) -> tuple[Expr, Expr]:
    """The vertex's neighbours from `low` up to `high`."""
    data = code.variable("list", neighbours + offsets[vertex])
    size = code.variable("size", offsets[vertex + 1] - offsets[vertex])
    with code.when(high.differs(NO_BOUND)):
        code.assign(size, kernels.rank(data, size, high))
    with code.when(low.differs(0)):
        skipped = code.let("skipped", kernels.rank(data, size, low))
        code.assign(data, data + skipped)
        code.assign(size, size - skipped)
    return data, size


@cache
def set_marks() -> Function:
    code = Builder("set_marks", VOID, marks=BYTES, members=VERTICES, count=INT, mark=INT)
    marks, members, count, mark = code.parameters
    with code.loop("i", 0, count) as i:
        code.store(marks, members[i], mark)
    return code.finish()


@cache
def number_entries() -> Function:
    """Gives the members the numbers 1, 2, 3 and so on."""
    code = Builder("number_entries", VOID, table=VERTICES, members=VERTICES, count=INT)
    table, members, count = code.parameters
    with code.loop("i", 0, count) as i:
        code.store(table, members[i], i + 1)
    return code.finish()


@cache
def clear_entries() -> Function:
    code = Builder("clear_entries", VOID, table=VERTICES, members=VERTICES, count=INT)
    table, members, count = code.parameters
    with code.loop("i", 0, count) as i:
        code.store(table, members[i], 0)
    return code.finish()


@cache
def count_wedges() -> Function:
    """Counts each vertex's neighbours among `middles`. Lists those with any, and says how many."""
    code = Builder(
        "count_wedges",
        INT,
        worker=WORDS,
        table=VERTICES,
        reached=VERTICES,
        middles=VERTICES,
        count=INT,
        offsets=WORDS,
        neighbours=VERTICES,
        low=INT,
        high=INT,
    )
    worker, table, reached, middles, count, offsets, neighbours, low, high = code.parameters
    found = code.variable("found", 0)
    with code.loop("i", 0, count) as i:
        fetch_ahead(code, middles, i, count, offsets, neighbours)
        data, size = list_between(code, offsets, neighbours, code.let("u", middles[i]), low, high)
        code.increase(worker, Worker.ADJACENCY_SCANNED, size)
        with code.loop("j", 0, size) as j:
            end = code.let("end", data[j])
            before = code.let("before", table[end])
            code.store(table, end, before + 1)
            # Written whether new or not: a branch here would be mispredicted half the time.
            code.store(reached, found, end)
            code.assign(found, select(before.equals(0), found + 1, found))
    code.returns(found)
    return code.finish()
