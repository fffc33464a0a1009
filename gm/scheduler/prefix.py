"""Prefix sets: each set operation moves to the outermost loop that can do it, and runs once."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from gm.plan.schedule import Bounds, Loop, PrefixSet, Schedule, Step, Wedges
from gm.plan.shape import ANYWHERE, EDGE, FREE, Domain, Link, Shape, members


class _Key(NamedTuple):
    """Vertices whose sets have equal keys share them."""

    loop: int
    step: Step
    source: int | None
    operand: int
    relation: Link = FREE
    domain: Domain = ANYWHERE


def with_prefix_sets(schedule: Schedule, wedge_table: bool) -> Schedule:
    """Give each loop its candidates. `wedge_table` lets leaves read their size from that table."""
    shape, loops = schedule.shape, list(schedule.loops)
    wedges, readers = _wedges(schedule) if wedge_table else (None, [])
    indices: dict[_Key, int] = {}
    users: dict[int, int] = {}
    for v in range(schedule.given, len(shape)):
        above = list(members(schedule.paths[v] ^ 1 << v))
        keys = (
            [_Key(above[-1], Step.WEDGES, None, above[-1])]
            if v in readers
            else _keys(shape, v, above)
        )
        source = None
        for key in keys:
            source = indices.setdefault(key._replace(source=source), len(indices))
            users[source] = users.get(source, 0) | 1 << v
        loops[v] = replace(loops[v], candidates=source)
    sets = tuple(
        _prefix_set(schedule, loops, key, index, users[index]) for key, index in indices.items()
    )
    return replace(schedule, loops=tuple(loops), sets=sets, wedges=wedges)


def _keys(shape: Shape, vertex: int, above: list[int]) -> list[_Key]:
    links = [(u, shape.links[u][vertex]) for u in above if shape.links[u][vertex] != FREE]
    first = next((u for u, link in links if link.joins), None)
    if first is None:
        first, keys = 0, [_Key(0, Step.REACH, None, 0)]
    else:
        keys = [_Key(first, Step.NEIGHBOURS, None, first, shape.links[first][vertex])]
    if shape.domains[vertex] != ANYWHERE:
        keys.append(_Key(first, Step.FILTER, None, first, domain=shape.domains[vertex]))
    return keys + [
        _Key(max(u, first), Step.INTERSECT if link.joins else Step.SUBTRACT, None, u, link.relation)
        for u, link in links
        if u != first
    ]


def _prefix_set(
    schedule: Schedule, loops: Sequence[Loop], key: _Key, index: int, users: int
) -> PrefixSet:
    theirs = [loops[v] for v in members(users)]
    bounds = reduce(Bounds.common, (loop.bounds for loop in theirs)).within(
        schedule.paths[key.loop]
    )
    counted = all(
        loop.leaf and (loop.candidates, loop.parent, loop.bounds) == (index, key.loop, bounds)
        for loop in theirs
    )
    # Visited vertices on one path are all different.
    visited = sum(1 << v for v in members(users) if not loops[v].leaf)
    needs = max(1, *((schedule.paths[v] & visited).bit_count() for v in members(users)))
    needs = max(needs, *(loop.discount + 1 for loop in theirs))
    return PrefixSet(*key[:5], users, bounds, counted and key.source is not None, needs)


def closes_wedges(shape: Shape, root: int, middle: int, end: int) -> bool:
    """Whether `middle` is any common neighbour of the two others, as the wedge table counts."""
    return (
        root != end
        and not shape.joined[root] >> end & 1
        and shape.linked[middle] == 1 << root | 1 << end
        and shape.links[root][middle] == shape.links[end][middle] == EDGE
        and shape.domains[middle] == ANYWHERE
    )


def _wedges(schedule: Schedule) -> tuple[Wedges | None, list[int]]:
    """The wedge table, if it serves anything, and the leaves that read it."""
    shape, loops = schedule.shape, schedule.loops
    reached = [v for v in schedule.children[0] if not shape.joined[v] & 1]
    between = [w for v in reached for w in members(shape.joined[0] & shape.joined[v])]
    leaves = {
        v: loop.parent
        for v, loop in enumerate(loops)
        if loop.leaf
        and loop.parent
        and closes_wedges(shape, 0, v, loop.parent)
        and not loop.avoids
        and loop.bounds.vertices <= 1
    }
    if not reached and not leaves:
        return None, []
    middles = [loops[v].bounds.within(1) for v in [*between, *leaves]]
    # A vertex between that a table counts is not in this shape, and has no bounds.
    hidden = any(not shape.joined[0] & shape.joined[v] for v in reached)
    middle = Bounds() if hidden else reduce(Bounds.common, middles)
    readers = [v for v in leaves if loops[v].bounds == middle]
    ends = [loops[v].bounds.within(1) for v in [*reached, *(leaves[v] for v in readers)]]
    return (Wedges(middle, reduce(Bounds.common, ends)), readers) if ends else (None, [])
