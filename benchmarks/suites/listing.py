"""Listing matches into NumPy batches, against filling as much memory.

One array of all the rows goes to main memory. Arrays of the batches' shapes, each dropped at once,
stay in the cache.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness.bench import Bench
from benchmarks.harness.inputs import WIKI, Ask
from benchmarks.harness.race import Timed, alternate
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Suite, Table, Target, ratio, seconds
from benchmarks.harness.timing import clocked

_ONE, _BATCHES = "filling one array", "filling each batch"


def _measure(bench: Bench, ask: Ask, row: Row) -> None:
    query = bench.query(ask)
    shapes = [batch.shape for batch in query.batches()]
    listed = sum(rows for rows, _ in shapes)
    count = query.count()
    row.check(listed, "the expected counts", bench.expected.count(ask))

    def listing() -> Timed:
        time, rows = clocked(lambda: sum(map(len, query.batches())))
        row.check(rows, "counting", count)
        return Timed(time, rows)

    def filling() -> Timed:
        return Timed(*clocked(lambda: sum(len(np.full(s, 1, np.int64)) for s in shapes)))

    def filling_one() -> Timed:
        return Timed(*clocked(lambda: len(np.full((listed, shapes[0][1]), 1, np.int64))))

    alternate(row, {"listing": listing, _ONE: filling_one, _BATCHES: filling})


def _cases(bench: Bench) -> Iterator[Case]:
    ask = Ask(WIKI, "P4", induced=False)
    yield Case("listing", ask.title, partial(_measure, bench, ask))


SUITE = Suite(
    "listing",
    "listing matches against filling arrays",
    _cases,
    [Table("into NumPy batches", seconds("listing", _ONE, _BATCHES))],
    [
        Target(f"Speed of listing P4, against {other}", ratio(other, "listing"), least=0.5)
        for other in (_ONE, _BATCHES)
    ],
)
