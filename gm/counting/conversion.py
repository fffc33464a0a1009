"""Conversion between induced and non-induced counts. Both ways rest on one identity for a pair:

mappings(anything) = mappings(absent) + mappings(present)
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from math import factorial

from gm.cost.thresholds import THRESHOLDS
from gm.plan.shape import BACKWARD, EDGE, FORWARD, FREE, MUTUAL, NO_EDGE, Link, Shape
from gm.scheduler.symmetry import canonical, symmetry_of

Options = Callable[[Link], tuple[Link, ...]]
"""What a pair may become; nothing if it stays as it is."""


def _forbidden(link: Link) -> tuple[Link, ...]:
    return () if link.joins or link == FREE else (link.relation,)


def _edge(link: Link) -> tuple[Link, ...]:
    return (EDGE,) if link == FREE else ()


def _arcs(link: Link) -> tuple[Link, ...]:
    return (Link(FORWARD), Link(BACKWARD), Link(MUTUAL)) if link == FREE else ()


def relaxed(shape: Shape) -> Shape:
    """The shape without its non-edges."""
    return _settled(shape, _forbidden, FREE)


def without_non_edges(
    shape: Shape, most: int = THRESHOLDS.most_conversion_terms
) -> Mapping[Shape, int] | None:
    """The mappings of a shape as a signed sum over at most `most` shapes that forbid no edge."""
    return _expand(shape, _forbidden, FREE, -1, most)


def without_free_pairs(
    shape: Shape, arcs: bool, most: int = THRESHOLDS.most_conversion_terms
) -> Mapping[Shape, int] | None:
    """The mappings of a shape as a sum over the induced shapes that contain it.

    With `arcs`, the added pairs are told apart by direction.
    """
    return _expand(shape, _arcs if arcs else _edge, NO_EDGE, 1, most)


@lru_cache(maxsize=1024)
def _expand(
    shape: Shape, options: Options, rest: Link, sign: int, most: int
) -> Mapping[Shape, int] | None:
    """Sums over every set of pairs to change; None if there is none, or too many shapes result.

    Pairs change one at a time, and isomorphic shapes merge as they appear. Each set of j pairs is
    then reached in j! orders.
    """
    pairs = sum(bool(options(link)) for u, row in enumerate(shape.links) for link in row[:u])
    # No shape results from more sets of pairs than it has numberings.
    if not pairs or 2**pairs > most * factorial(len(shape)):
        return None
    total: Counter[Shape] = Counter()
    level, changed = Counter({canonical(shape): 1}), 0
    while level:
        following: Counter[Shape] = Counter()
        for part, times in level.items():
            total[_settled(part, options, rest)] += times * sign**changed
            for grown in _changed_once(part, options):
                following[grown] += times
            if len(total) + len(following) > most:
                return None
        changed += 1
        level = Counter({part: times // changed for part, times in following.items()})
    return total


@lru_cache(maxsize=4096)
def _changed_once(shape: Shape, options: Options) -> list[Shape]:
    """Pairs of the same twins give the same shapes, so each is put in canonical form once."""
    twin = symmetry_of(shape).twin
    alike: dict[tuple[int, int], list[Shape]] = {}
    grown = []
    for u, v in combinations(range(len(shape)), 2):
        if (twins := (twin[u], twin[v])) not in alike:
            alike[twins] = [_with_link(shape, u, v, link) for link in options(shape.links[u][v])]
        grown += alike[twins]
    return grown


def _with_link(shape: Shape, u: int, v: int, link: Link) -> Shape:
    rows = [list(row) for row in shape.links]
    rows[u][v], rows[v][u] = link, link.reversed()
    return canonical(replace(shape, links=tuple(map(tuple, rows))))


@lru_cache(maxsize=4096)
def _settled(shape: Shape, options: Options, rest: Link) -> Shape:
    """The pairs that could still change become `rest`."""
    links = tuple(
        tuple(rest if u != v and options(link) else link for v, link in enumerate(row))
        for u, row in enumerate(shape.links)
    )
    return canonical(replace(shape, links=links))
