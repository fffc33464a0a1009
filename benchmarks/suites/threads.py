"""Two threads against one."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import mean

import numpy as np

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.call import optimised
from benchmarks.harness.inputs import ENRON, GITHUB, WIKI, Ask, Source
from benchmarks.harness.race import Timed
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Suite, Table, Target, ratio, seconds, times

_PAIR = "one thread", "two threads"
# Cores that slow each other down cap the speed-up, whatever the program.
_CEILING = "one thread", "two separate runs, halved"
_FAN = "a-b-c-d-e, h-a, h-b, h-c, h-d, h-e"
_LONG_ENOUGH = 0.2


def _measure(bench: Bench, ask: Ask, row: Row, **options: bool) -> None:
    ours = {name: bench.running(ask, threads=n, **options) for n, name in enumerate(_PAIR, 1)}
    query = optimised(bench.query(ask, threads=1, **options))

    def side_by_side() -> Timed:
        with ThreadPoolExecutor(2) as pool:
            runs = list(pool.map(lambda _: query.run(), range(2)))
        return Timed(mean(run.run_seconds for run in runs) / 2, runs[0].count)

    bench.race(row, ask, ours | {_CEILING[1]: side_by_side})


def _one_hub(bench: Bench, row: Row) -> None:
    """A hub joined to all of a sparse random graph: nearly every fan is centred on it."""
    size, path = bench.scaled(6000), bench.scratch / "one-hub.gmg"
    rim = np.random.default_rng(0).integers(size, size=(10 * size, 2))
    spokes = np.stack([np.full(size, size), np.arange(size)], axis=1)
    gm.Graph.from_edges(np.concatenate([rim, spokes])).save(path)
    _measure(bench, Ask(Source("one hub", str(path)), _FAN), row, algebra=False)


def _cases(bench: Bench) -> Iterator[Case]:
    for ask in Ask(WIKI, "P5"), Ask(WIKI, "P6"), Ask(ENRON, "P6"), Ask(GITHUB, "P5"):
        yield Case("real", ask.title, partial(_measure, bench, ask))
    yield Case("hub", "fans around one hub", partial(_one_hub, bench))


def _is_long(row: Row) -> bool:
    return row.figures["one thread"].low > _LONG_ENOUGH


SUITE = Suite(
    "threads",
    "two threads against one, also when one hub holds the work",
    _cases,
    [
        Table(
            "vertex-induced",
            [*seconds(*_PAIR), times("speed-up", *_PAIR), times("of two separate runs", *_CEILING)],
        )
    ],
    [
        Target(what, ratio(*_PAIR), least=1.85, groups=[group], applies=_is_long)
        for group, what in (
            ("real", "Two threads against one, on runs over 0.2 s: worst case"),
            ("hub", "the same, when one hub holds the work"),
        )
    ],
)
