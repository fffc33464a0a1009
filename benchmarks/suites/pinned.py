"""The matches at one vertex, in a graph and in 30 copies of it side by side.

The neighbourhoods are the same in both, so only the size of the graph differs.
"""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

import numpy as np

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.figures import highest
from benchmarks.harness.inputs import network_of
from benchmarks.harness.race import Timed, record
from benchmarks.harness.records import Row
from benchmarks.harness.small_graphs import igraph_pattern
from benchmarks.harness.suite import Case, Column, Suite, Table, Target, figure, ratio, times
from benchmarks.harness.timing import clocked
from benchmarks.peers.inputs import fingerprint

_SMALL, _LARGE, _IGRAPH = "gm, one copy", "gm, 30 copies", "igraph, 30 copies"
_COPIES = 30
_ROUNDS = 3
_PATTERNS = {
    "triangle": "a-b-c-a",
    "diamond": "a-b-c-a, a-d-c",
    "4-clique": "a-b-c-a, a-d-b, c-d",
    "square": "a-b-c-d-a",
}


def _with_igraph(graph: Any, pattern: str) -> Callable[[int], int]:
    """It has no pins, so it cuts out the vertices in reach, and gives the pinned one a colour."""
    shape = igraph_pattern(pattern)
    radius, roles = int(shape.eccentricity(0)), [1] + [0] * (shape.vcount() - 1)
    symmetries: int = shape.count_automorphisms(color=roles)

    def count(vertex: int) -> int:
        near = sorted(graph.neighborhood(vertex, radius))
        colours = [int(other == vertex) for other in near]
        mappings: int = graph.induced_subgraph(near).count_subisomorphisms_vf2(
            shape, colours, roles
        )
        return mappings // symmetries

    return count


def _measure(bench: Bench, pattern: str, row: Row) -> None:
    import igraph

    one = network_of(bench.graph(bench.power_law(bench.scaled(33_000))))
    copies = np.concatenate([one.edges + copy * one.num_vertices for copy in range(_COPIES)])

    def with_gm(graph: gm.Graph, vertex: int) -> int:
        return gm.match(graph, pattern).where(a=vertex).using(threads=bench.threads).count()

    counters: dict[str, Callable[[int], int]] = {
        _SMALL: partial(with_gm, gm.Graph.from_edges(one.edges)),
        _LARGE: partial(with_gm, gm.Graph.from_edges(copies)),
        _IGRAPH: _with_igraph(igraph.Graph(edges=copies.tolist()), pattern),
    }
    vertices = np.unique(one.edges).tolist()
    Random(0).shuffle(vertices)
    size = min(50, len(vertices) // (_ROUNDS + 1))
    runs: dict[str, list[Timed]] = {name: [] for name in counters}
    # Each round has new vertices. The first is not timed: it makes the pattern known.
    for turn in range(_ROUNDS + 1):
        pins = vertices[turn * size : (turn + 1) * size]
        for name, count in counters.items():
            time, counts = clocked(partial(np.fromiter, map(count, pins), np.int64))
            runs[name] += [Timed(1e6 * time / size, fingerprint(counts))] * (turn > 0)
    for ours in _SMALL, _LARGE:
        for mine, theirs in zip(runs[ours], runs[_IGRAPH], strict=True):
            row.check(mine.answer or 0, "igraph", theirs.answer)
    # The rounds differ in their work, so all three are judged on the same one.
    best = min(range(_ROUNDS), key=lambda turn: sum(each[turn].seconds for each in runs.values()))
    record(row, {name: [each[best]] for name, each in runs.items()})


def _cases(bench: Bench) -> Iterator[Case]:
    for name, pattern in _PATTERNS.items():
        yield Case("pinned", name, partial(_measure, bench, pattern))


SUITE = Suite(
    "pinned",
    "a pinned query on a graph 30 times the size, and against igraph",
    _cases,
    [
        Table(
            "at one vertex",
            [
                *(Column(f"{name}, µs", figure(name)) for name in (_SMALL, _LARGE, _IGRAPH)),
                times("over one copy", _LARGE, _SMALL),
                times("over igraph", _LARGE, _IGRAPH),
            ],
        )
    ],
    [
        Target(what, ratio(_LARGE, other), highest, most=most)
        for what, other, most in (
            ("Time of a pinned query on a graph 30 times the size: worst case", _SMALL, 1.5),
            ("the same, over igraph's", _IGRAPH, 3),
        )
    ],
)
