"""Two one-thread Dask workers against two local threads, and the balance on more cores."""

import heapq
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.call import optimised
from benchmarks.harness.figures import highest
from benchmarks.harness.inputs import ENRON, Ask
from benchmarks.harness.records import Row
from benchmarks.harness.suite import (
    Case,
    Column,
    Suite,
    Table,
    Target,
    figure,
    ratio,
    seconds,
    times,
)
from benchmarks.harness.timing import clocked
from gm.counting.evaluate import evaluate
from gm.driver.long.pieces import PieceRunner, cut_pieces
from gm.frontend.query import question_of

_ASK = Ask(ENRON, "P7")
_LONG_ENOUGH = 10
_CORES = (64, 1024)
_PAIR = "two workers", "two threads"


def makespan(durations: Sequence[float], cores: int) -> float:
    """When the last piece ends, if each in turn goes to the core that is free first."""
    free = [0.0] * cores
    for duration in durations:
        heapq.heapreplace(free, free[0] + duration)
    return max(free)


def _time_pieces(query: gm.Query) -> tuple[list[float], int]:
    """The seconds of each piece, in the order in which a cluster gets them, and their count."""
    question, formula = question_of(optimised(query)), query.plan()
    plans = [term.plan for term in formula.terms]
    pieces = list(cut_pieces(question.data, plans))
    runner = PieceRunner(question.data, plans, question.driver().options, threads=2)
    # A plan's first piece would otherwise be charged with compiling it.
    for piece in {piece.plan: piece for piece in pieces}.values():
        runner.count(piece, 0)
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda piece: clocked(partial(runner.count, piece, 0)), pieces))
    totals = [np.zeros(1, dtype=object) for _ in plans]
    for piece, (_, done) in zip(pieces, runs, strict=True):
        totals[piece.plan] += sum(done.totals)
    return [time for time, _ in runs], int(evaluate(formula, totals)[0])


def _on_workers(query: gm.Query) -> tuple[float, int]:
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    # Without the second address, the scheduler serves its HTTP routes on every interface.
    private = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**options, **private) as cluster, Client(cluster) as client:
        # The workers load gm and its compiler before the clock starts, as the local run has.
        gm.match(gm.datasets.karate(), "triangle").using(cluster=client).count()
        return clocked(query.using(cluster=client).count)


def _measure(bench: Bench, row: Row) -> None:
    # The defaults finish too soon, so it runs on lists, with the first slower kernels that last.
    for kernels in gm.kernels.names()[1:]:
        slower = {"bitsets": False, "algebra": False, "kernels": kernels}
        query = bench.query(_ASK, threads=2, timeout=bench.limit, **slower)
        local, count = clocked(query.count)
        if local >= _LONG_ENOUGH * bench.scale:
            break
    row.remarks.append(f"run without bitsets or algebra, on the {kernels} kernels, to make it long")
    row.check(count, "the expected counts", bench.expected.count(_ASK))
    remote, on_workers = _on_workers(query)
    durations, in_pieces = _time_pieces(query)
    if not count == on_workers == in_pieces:
        row.problem = f"{count} locally, {on_workers} on the workers, {in_pieces} in pieces"
    row.put(**dict(zip(_PAIR, (remote, local), strict=True)))
    row.put(pieces=len(durations), longest=max(durations), work=sum(durations))
    row.put(**{f"{cores} cores": makespan(durations, cores) for cores in _CORES})


def _cases(bench: Bench) -> Iterator[Case]:
    yield Case("cluster", _ASK.title, partial(_measure, bench))


SUITE = Suite(
    "cluster",
    "two Dask workers against two threads; the balance projected to 1,024 cores",
    _cases,
    [
        Table("vertex-induced", [*seconds(*_PAIR), times("ratio", *_PAIR)]),
        Table(
            "projection, without scheduling or network costs",
            [
                Column("pieces", figure("pieces")),
                Column("longest, s", figure("longest")),
                *(
                    times(f"projected speed-up, {cores:,} cores", "work", f"{cores} cores")
                    for cores in _CORES
                ),
            ],
        ),
    ],
    [
        Target(
            "Time on two Dask workers over two threads, on a query of 10 s or more",
            ratio(*_PAIR),
            highest,
            most=1.25,
            applies=lambda row: row.figures["two threads"].low >= _LONG_ENOUGH,
        )
    ],
)
