"""Graphs of 25 vertices, one at a time and as a collection. The pattern is known, no graph is."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import gm
from benchmarks.harness.bench import GM, Bench
from benchmarks.harness.figures import highest
from benchmarks.harness.records import Row
from benchmarks.harness.small_graphs import (
    DENSER,
    MOLECULES,
    Kind,
    Work,
    census,
    count,
    orbits,
    small_graphs,
)
from benchmarks.harness.suite import (
    Case,
    Column,
    Headline,
    Suite,
    Table,
    Target,
    figure,
    ratio,
    seconds,
    times,
)
from benchmarks.harness.timing import clocked
from benchmarks.peers.inputs import fingerprint

_PEER, _BUILDING = "peer", "making the collection"
_ROUNDS = 3
_SLOW_SECONDS = 1

_SINGLE = (
    (MOLECULES, count("triangle")),
    (MOLECULES, count("6-cycle")),
    (MOLECULES, census(4)),
    (MOLECULES, census(5)),
    (DENSER, count("house")),
    (DENSER, census(4)),
)
_COLLECTED = (
    *_SINGLE[:4],
    (DENSER, count("square")),
    (MOLECULES, orbits(4)),
    (MOLECULES, orbits(5)),
)

Ours = Callable[[Sequence[Any]], tuple[float, ArrayLike]]


def _rounds(row: Row, kind: Kind, work: Work, number: int, ours: Ours) -> tuple[float, float]:
    """The best times of gm and of the peer. Each round has new graphs."""
    ours(small_graphs(kind, min(number, 100), seed=0))
    mine, theirs = list[float](), list[float]()
    while len(mine) < _ROUNDS and sum(mine + theirs) < _SLOW_SECONDS:
        graphs = small_graphs(kind, number, seed=len(mine) + 1)
        time, found = ours(graphs)
        mine.append(time)
        time, wanted = clocked(work.theirs(graphs))
        theirs.append(time)
        row.check(fingerprint(found), work.peer, fingerprint(work.as_ours(wanted)))
    return min(mine), min(theirs)


def _one_at_a_time(bench: Bench, kind: Kind, work: Work, row: Row) -> None:
    def ours(graphs: Sequence[Any]) -> tuple[float, ArrayLike]:
        return clocked(lambda: [work.one(graph, bench.threads) for graph in graphs])

    number = bench.scaled(100)
    mine, theirs = _rounds(row, kind, work, number, ours)
    row.put(**{GM: 1e6 * mine / number, _PEER: 1e6 * theirs / number})


def _together(bench: Bench, kind: Kind, work: Work, row: Row) -> None:
    def ours(graphs: Sequence[Any]) -> tuple[float, ArrayLike]:
        time, collection = clocked(partial(gm.Collection, graphs))
        row.put(**{_BUILDING: time})
        return clocked(lambda: np.asarray(work.each(collection, bench.threads)))

    mine, theirs = _rounds(row, kind, work, bench.scaled(10_000), ours)
    row.put(**{GM: mine, _PEER: theirs})


def _single_cases(bench: Bench) -> Iterator[Case]:
    for kind, work in _SINGLE:
        measure = partial(_one_at_a_time, bench, kind, work)
        yield Case(work.peer, f"{kind.title}, {work.title}", measure)


def _collection_cases(bench: Bench) -> Iterator[Case]:
    for kind, work in _COLLECTED:
        yield Case(work.peer, f"{kind.title}, {work.title}", partial(_together, bench, kind, work))


SINGLE = Suite(
    "small",
    "one count or census on a new graph of 25 vertices, against igraph",
    _single_cases,
    [
        Table(
            "one graph",
            [
                Column("igraph, µs", figure(_PEER)),
                Column("gm, µs", figure(GM)),
                times("gm over igraph", GM, _PEER),
            ],
        )
    ],
    [
        Target(
            "Time on a new 25-vertex graph over igraph's: worst", ratio(GM, _PEER), highest, most=10
        )
    ],
    [Headline("a count or census of one 25-vertex graph", "igraph", ratio(_PEER, GM))],
)

_LOOPS = {"igraph": "counts and censuses", "orca-graphlets": "orbits"}

COLLECTIONS = Suite(
    "collections",
    "10,000 such graphs at once, against loops over igraph and orca-graphlets",
    _collection_cases,
    [
        Table(
            "10,000 graphs",
            [
                Column(f"loop over {peer}, s", figure(_PEER)),
                *seconds(GM),
                times("speed-up", _PEER, GM),
                *seconds(_BUILDING),
            ],
            [peer],
        )
        for peer in _LOOPS
    ],
    [
        Target(
            f"{what.capitalize()} of a collection, against a loop over {peer}: worst case",
            ratio(_PEER, GM),
            least=10,
            groups=[peer],
        )
        for peer, what in _LOOPS.items()
    ],
    [
        Headline(f"{what} of 10,000 such graphs", peer, ratio(_PEER, GM), groups=[peer])
        for peer, what in _LOOPS.items()
    ],
)
