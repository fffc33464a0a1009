"""Motif censuses."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, permutations, product
from typing import Any

from gm import patterns
from gm.driver.options import Options, is_whole
from gm.driver.pipeline import Driver
from gm.driver.target import Target
from gm.errors import QueryError
from gm.frontend.pattern import Pattern
from gm.frontend.pattern.connected import Edges, connected_graphs
from gm.frontend.query.resolve import shape_of
from gm.io.collections.collection import as_data
from gm.mining.census import Census

_SIZES = {False: range(3, 7), True: range(3, 5)}


def motifs(graph: object, k: int, *, induced: bool = True, **options: Any) -> Census:
    """The count of every connected pattern on k vertices: 3 to 6, or 3 and 4 with directions.

    Labels are ignored. `options` are those of `Query.using`. For a `Collection` the counts are
    totals, and `Census.each` has those of each graph.
    """
    if not isinstance(induced, bool):
        raise QueryError(f"induced must be True or False, not {induced!r:.60}")
    checked, (data, union) = Options().updated(options), as_data(graph)
    sizes = _SIZES[data.directed]
    if not is_whole(k) or k not in sizes:
        kind = "a directed" if data.directed else "an undirected"
        raise QueryError(f"k must be from {sizes[0]} to {sizes[-1]} on {kind} graph, not {k!r:.60}")
    wanted, targets = _census(k, induced, data.directed)
    driver, each = Driver(data, checked), None
    if union is None:
        counts = driver.count_together(targets)
    else:
        each = driver.count_each(targets, union.sums)
        counts = each.sum(axis=1, dtype=object).tolist()
    return Census(dict(zip(wanted, counts, strict=True)), induced, data.directed, each)


@cache
def _census(k: int, induced: bool, directed: bool) -> tuple[list[Pattern], tuple[Target, ...]]:
    wanted = _directed_patterns(k) if directed else patterns.connected(k)
    return wanted, tuple(Target(shape_of(p, induced=induced, directed=directed)) for p in wanted)


def _directed_patterns(k: int) -> list[Pattern]:
    """Every weakly connected pattern of arcs, grouped by its undirected form."""
    found = []
    for edges in connected_graphs(k):
        for arcs in sorted(_orientations(edges, k), key=len):
            names = dict(zip(dict.fromkeys(chain(*arcs)), "abcd", strict=False))
            found.append(Pattern.parse(", ".join(f"{names[u]}->{names[v]}" for u, v in arcs)))
    return found


def _orientations(edges: Edges, k: int) -> Iterator[Edges]:
    """The ways, up to isomorphism, to give each edge one direction or both."""
    seen: set[frozenset[tuple[int, int]]] = set()
    for choice in product(*(([(u, v)], [(v, u)], [(u, v), (v, u)]) for u, v in edges)):
        arcs = [arc for both in choice for arc in both]
        if frozenset(arcs) not in seen:
            seen.update(frozenset((p[u], p[v]) for u, v in arcs) for p in permutations(range(k)))
            yield arcs
