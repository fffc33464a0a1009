"""Inclusion-exclusion for loops that do not keep all vertices apart.

Multiplying the counts of independent branches also counts mappings in which vertices of different
branches coincide. Each way to coincide is an injective mapping of a smaller pattern, the quotient:

    counted(shape) = mappings(shape) + sum of multiplicity x mappings(quotient)
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from math import comb, perm

from gm.cost.thresholds import THRESHOLDS
from gm.plan.shape import FREE, Domain, Link, Shape
from gm.scheduler.membership import merged_domain
from gm.scheduler.symmetry import canonical


class _Unsound(Exception):
    """Two edges with different label constraints would become one, which no link can express."""


def quotients(
    shape: Shape, distinct: Sequence[int], most: int = THRESHOLDS.most_overlaps
) -> Mapping[Shape, int] | None:
    """The quotients with their multiplicities; None if they are too many or cannot be expressed."""
    return _quotients(shape, tuple(distinct), most)


@lru_cache(maxsize=4096)
def _quotients(shape: Shape, distinct: tuple[int, ...], most: int) -> Mapping[Shape, int] | None:
    groups = _twin_groups(shape, distinct)
    blocks = list(islice(_blocks(groups, distinct), most))
    merges = list(islice(_merges(blocks, groups), most + 1))
    if len(merges) > most:
        return None
    found: Counter[Shape] = Counter()
    for merged, ways in merges:
        try:
            if merged and (quotient := _quotient(shape, merged)):
                found[canonical(quotient)] += ways
        except _Unsound:
            return None
    return found


def _twin_groups(shape: Shape, distinct: Sequence[int]) -> list[list[int]]:
    """The vertices that may coincide with another, with interchangeable ones grouped."""
    groups: dict[object, list[int]] = {}
    for v, mask in enumerate(distinct):
        if mask | 1 << v != shape.everything:
            key = shape.links[v], shape.domains[v], mask | 1 << v, v == shape.anchor
            groups.setdefault(key, []).append(v)
    return list(groups.values())


def _blocks(
    groups: list[list[int]], distinct: Sequence[int], chosen: tuple[int, ...] = (), barred: int = 0
) -> Iterator[tuple[int, ...]]:
    """The sets of two or more groups that can each put a vertex on one data vertex."""
    for g in range(chosen[-1] + 1 if chosen else 0, len(groups)):
        if not barred >> groups[g][0] & 1:
            if chosen:
                yield (*chosen, g)
            yield from _blocks(groups, distinct, (*chosen, g), barred | distinct[groups[g][0]])


def _merges(
    blocks: list[tuple[int, ...]], left: list[list[int]]
) -> Iterator[tuple[list[list[int]], int]]:
    """Each way to merge vertices, up to twins, with the number of ways that it stands for."""
    yield [], 1
    for i, block in enumerate(blocks):
        for times in range(1, min(len(left[g]) for g in block) + 1):
            merged = [[left[g][t] for g in block] for t in range(times)]
            ways = comb(len(left[block[0]]), times)
            for g in block[1:]:
                ways *= perm(len(left[g]), times)
            rest = [group[times:] if g in block else group for g, group in enumerate(left)]
            for more, further in _merges(blocks[i + 1 :], rest):
                yield merged + more, ways * further


def _quotient(shape: Shape, merged: list[list[int]]) -> Shape | None:
    """The shape with each list of vertices made one, or None if nothing can match it."""
    taken = {v for block in merged for v in block}
    blocks = merged + [[v] for v in range(len(shape)) if v not in taken]
    domains: list[Domain] = []
    links = {}
    for i, block in enumerate(blocks):
        domain: Domain | None = shape.domains[block[0]]
        for v in block[1:]:
            domain = domain and merged_domain(domain, shape.domains[v])
        if domain is None:
            return None
        domains.append(domain)
        for j, other in enumerate(blocks[:i]):
            links[i, j] = _all_of([shape.links[u][v] for u in block for v in other])
    if not all(link.states for link in links.values()):
        return None
    anchor = next((i for i, block in enumerate(blocks) if shape.anchor in block), None)
    plain = Shape.from_links(len(blocks), links, domains=domains)
    return Shape(plain.links, plain.domains, anchor)


def _all_of(links: list[Link]) -> Link:
    states = FREE.states
    for link in links:
        states &= link.states
    labels = {link[1:] for link in links if link.labelled}
    if len(labels) > 1:
        raise _Unsound
    return Link(states, *next(iter(labels), ()))
