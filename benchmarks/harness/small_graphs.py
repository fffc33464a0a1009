"""Seeded small graphs, and each question about one as gm and as a peer would ask it."""

from collections.abc import Callable, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import gm
from benchmarks.harness.inputs import edges_of

VERTICES = 25


class Kind(NamedTuple):
    title: str
    edges: int
    top_degree: int


MOLECULES = Kind("molecule-like", 27, 4)
DENSER = Kind("60 edges", 60, VERTICES)


def small_graphs(kind: Kind, number: int, seed: int) -> list[Any]:
    """igraph graphs, each a random tree with more edges at random."""
    import igraph

    random = Random(seed)
    return [igraph.Graph(VERTICES, _edges(kind, random)) for _ in range(number)]


def _edges(kind: Kind, random: Random) -> list[tuple[int, int]]:
    edges, degrees = set[tuple[int, int]](), [0] * VERTICES
    while len(edges) < kind.edges:
        high = len(edges) + 1 if len(edges) < VERTICES - 1 else random.randrange(1, VERTICES)
        low = random.randrange(high)
        if (low, high) not in edges and max(degrees[low], degrees[high]) < kind.top_degree:
            edges.add((low, high))
            degrees[low] += 1
            degrees[high] += 1
    return sorted(edges)


@cache
def igraph_pattern(pattern: str) -> Any:
    import igraph

    return igraph.Graph(edges=edges_of(pattern))


class Work(NamedTuple):
    """`one` and `each` ask gm about a graph and a collection. `theirs` prepares the peer."""

    title: str
    peer: str
    one: Callable[[Any, int], Any]
    each: Callable[[Any, int], ArrayLike]
    theirs: Callable[[Sequence[Any]], Callable[[], list[Any]]]
    as_ours: Callable[[list[Any]], ArrayLike] = np.asarray
    """Puts the peer's answers in gm's order, outside the clock."""


def count(pattern: str) -> Work:
    def theirs(graphs: Sequence[Any]) -> Callable[[], list[Any]]:
        shape = igraph_pattern(pattern)
        symmetries = shape.count_automorphisms()
        return lambda: [graph.count_subisomorphisms_vf2(shape) // symmetries for graph in graphs]

    return Work(
        pattern,
        "igraph",
        lambda graph, threads: gm.match(graph, pattern).using(threads=threads).count(),
        lambda graphs, threads: gm.match(graphs, pattern).using(threads=threads).count_each(),
        theirs,
    )


def census(size: int) -> Work:
    def as_ours(found: list[Any]) -> ArrayLike:
        classes = [igraph_pattern(str(each)).isoclass() for each in gm.patterns.connected(size)]
        return np.array(found)[:, classes].astype(np.int64)

    return Work(
        f"{size}-vertex census",
        "igraph",
        lambda graph, threads: list(gm.motifs(graph, size, threads=threads).values()),
        lambda graphs, threads: gm.motifs(graphs, size, threads=threads).each(),
        lambda graphs: lambda: [graph.motifs_randesu(size=size) for graph in graphs],
        as_ours,
    )


def orbits(size: int) -> Work:
    def ours(graphs: Any, threads: int) -> ArrayLike:
        return gm.orbits(graphs, size, threads=threads)

    def theirs(graphs: Sequence[Any]) -> Callable[[], list[Any]]:
        from orca import orca_nodes  # type: ignore[import-untyped]

        arrays = [np.array(graph.get_edgelist()) for graph in graphs]
        return lambda: [orca_nodes(edges, VERTICES, size) for edges in arrays]

    return Work(f"{size}-vertex orbits", "orca-graphlets", ours, ours, theirs, np.concatenate)
