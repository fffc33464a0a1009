"""Routines for auxiliary graphs of pruned lists: the online cost model, and deferred pruning.

An auxiliary graph is a header, a record for each member of the selecting set, and the lists. The
address 0 stands for one that did not fit.
"""

from enum import IntEnum
from functools import cache

from gm.kernels import operations as kernels
from gm.lowering.routines.fetching import fetch_ahead
from gm.plan.builder import Builder
from gm.plan.ir import (
    INT,
    REAL,
    VERTICES,
    VOID,
    WORDS,
    Const,
    Expr,
    Function,
    Return,
    Var,
    minimum,
    select,
)
from gm.plan.layout import SLACK, Worker
from gm.plan.primitives import compare_exchange, load_acquire, store_release


class Header(IntEnum):
    SELECTING = 0
    SELECTING_SIZE = 1
    FILTERING = 2
    FILTERING_SIZE = 3
    WORDS = 4


class Record(IntEnum):
    """Two views of a list, each an address, a size and the counter for its elements."""

    SOURCE = 0
    PRUNED = 3
    STATE = 6
    WORDS = 7


UNPRUNED, DEFERRED, CLAIMED, READY = range(4)
NO_GRAPH = Const(INT, 0).to(WORDS)


def _record(graph: Expr, position: Expr) -> Expr:
    return graph + Header.WORDS + position * Record.WORDS


def _find(graph: Expr, vertex: Expr) -> Expr:
    members = graph[Header.SELECTING].to(VERTICES)
    return _record(graph, kernels.rank(members, graph[Header.SELECTING_SIZE], vertex))


def _best_view(record: Expr) -> Expr:
    ready = load_acquire(record + Record.STATE).equals(READY)
    return select(ready, record + Record.PRUNED, record + Record.SOURCE)


def _write_adjacency(code: Builder, view: Expr, adjacency: list[Var], vertex: Expr) -> None:
    """The whole list, or its lower part if the address of the lower degrees is not 0."""
    offsets, neighbours, lower_degrees = adjacency
    code.store(view, 0, (neighbours + offsets[vertex]).to(INT))
    with code.when(lower_degrees.to(INT).equals(0)):
        code.store(view, 1, offsets[vertex + 1] - offsets[vertex])
    with code.otherwise():
        code.store(view, 1, lower_degrees[vertex])
    code.store(view, 2, Worker.ADJACENCY_SCANNED)


@cache
def prune_row() -> Function:
    """Prunes a record's list into the room kept for it, and publishes it to the other threads."""
    code = Builder("prune_row", VOID, worker=WORDS, graph=WORDS, record=WORDS)
    worker, graph, record = code.parameters
    source, pruned = record + Record.SOURCE, record + Record.PRUNED
    filtering = graph[Header.FILTERING].to(VERTICES), graph[Header.FILTERING_SIZE]
    size = kernels.intersect(*filtering, source[0].to(VERTICES), source[1], pruned[0].to(VERTICES))
    code.store(pruned, 1, size)
    code.store(pruned, 2, Worker.PRUNED_SCANNED)
    code.increase(worker, Worker.PREFIX_SCANNED, filtering[1])
    code.increase(worker, source[2], source[1])
    code.do(store_release(record + Record.STATE, READY))
    return code.finish()


@cache
def build_pruned() -> Function:
    """Prunes the lists for which the paper's gain is positive, and defers those of high degree.

    `reads` is how often a list is expected to be read; `vertices` is the size of the graph.
    """
    code = Builder(
        "build_pruned",
        WORDS,
        worker=WORDS,
        graph=WORDS,
        capacity=INT,
        peak=WORDS,
        parent=WORDS,
        selecting=VERTICES,
        count=INT,
        filtering=VERTICES,
        width=INT,
        offsets=WORDS,
        neighbours=VERTICES,
        lower_degrees=VERTICES,
        reads=REAL,
        vertices=REAL,
        high_degree=INT,
    )
    worker, graph, capacity, peak, parent, selecting, count, filtering, width = code.parameters[:9]
    *adjacency, reads, vertices, high_degree = code.parameters[9:]
    used = code.variable("used", count * Record.WORDS + Header.WORDS)
    code.leave_if(capacity < used, Return(NO_GRAPH))
    for slot, value in enumerate((selecting.to(INT), count, filtering.to(INT), width)):
        code.store(graph, slot, value)
    removed = code.let("removed", (vertices - width.to(REAL)).binary("/", vertices))
    with code.loop("i", 0, count) as i:
        fetch_ahead(code, selecting, i, select(parent.to(INT).equals(0), count, 0), *adjacency[:2])
        u, record = code.let("u", selecting[i]), code.let("record", _record(graph, i))
        with code.when(parent.to(INT).equals(0)):
            _write_adjacency(code, record, adjacency, u)
        with code.otherwise():
            view = code.let("view", _best_view(code.let("found", _find(parent, u))))
            for slot in range(Record.PRUNED):
                code.store(record, slot, view[slot])
        size = code.let("size", record[Record.SOURCE + 1])
        room = code.let("room", (minimum(size, width) + (SLACK + 1)) >> 1)
        code.store(record, Record.PRUNED, (graph + used).to(INT))
        code.store(record, Record.STATE, UNPRUNED)
        with code.when(used + room <= capacity):
            with code.when((width + size).to(REAL) < reads * size.to(REAL) * removed):
                code.do(prune_row().signature(worker, graph, record))
                code.assign(used, used + ((record[Record.PRUNED + 1] + 1) >> 1))
            with code.otherwise(), code.when(high_degree <= size):
                code.store(record, Record.STATE, DEFERRED)
                code.assign(used, used + room)
    code.raise_to(peak, used)
    code.returns(graph)
    return code.finish()


@cache
def pruned_row() -> Function:
    """The shortest view of a vertex's list. A thread never waits for another to prune it."""
    code = Builder(
        "pruned_row",
        WORDS,
        worker=WORDS,
        graph=WORDS,
        u=INT,
        offsets=WORDS,
        neighbours=VERTICES,
        lower_degrees=VERTICES,
    )
    worker, graph, u, *adjacency = code.parameters
    with code.when(graph.to(INT).equals(0)):
        _write_adjacency(code, worker + Worker.SPARE_ROW, adjacency, u)
        code.returns(worker + Worker.SPARE_ROW)
    record = code.let("record", _find(graph, u))
    state = record + Record.STATE
    with (
        code.when(load_acquire(state).equals(DEFERRED)),
        code.when(compare_exchange(state, DEFERRED, CLAIMED)),
    ):
        code.do(prune_row().signature(worker, graph, record))
    code.returns(_best_view(record))
    return code.finish()
