"""Prefix sets: each set operation moves to the outermost loop that can do it, and runs once."""

from collections.abc import Sequence
from functools import reduce

from gm.plan.records import changed
from gm.plan.schedule import Bounds, Loop, PrefixSet, Schedule, Step, Wedges
from gm.plan.shape import ANYWHERE, EDGE, FREE, Domain, Link, Shape, members

_Key = tuple[int, Step, int, Link, Domain]
"""A step's loop, kind, operand, relation and domain. Equal steps from one source share a set."""


def with_prefix_sets(schedule: Schedule, wedge_table: bool) -> Schedule:
    """Give each loop its candidates. `wedge_table` lets leaves read their size from that table."""
    shape, loops = schedule.shape, list(schedule.loops)
    wedges, readers = _wedges(schedule) if wedge_table else (None, [])
    indices: dict[tuple[_Key, int | None], int] = {}
    users: dict[int, int] = {}
    for v in range(schedule.given, len(shape)):
        above = list(members(schedule.paths[v] ^ 1 << v))
        reading: list[_Key] = [(above[-1], Step.WEDGES, above[-1], FREE, ANYWHERE)]
        source = None
        for key in reading if v in readers else _keys(shape, v, above):
            source = indices.setdefault((key, source), len(indices))
            users[source] = users.get(source, 0) | 1 << v
        loops[v] = changed(loops[v], candidates=source)
    sets = [_prefix_set(schedule, loops, *key, i, users[i]) for key, i in indices.items()]
    return changed(schedule, loops=tuple(loops), sets=tuple(sets), wedges=wedges)


def _keys(shape: Shape, vertex: int, above: list[int]) -> list[_Key]:
    links = [(u, shape.links[u][vertex]) for u in above if shape.linked[u] >> vertex & 1]
    first = next((u for u, link in links if link.joins), None)
    keys: list[_Key]
    if first is None:
        first, keys = 0, [(0, Step.REACH, 0, FREE, ANYWHERE)]
    else:
        keys = [(first, Step.NEIGHBOURS, first, shape.links[first][vertex], ANYWHERE)]
    if shape.domains[vertex] != ANYWHERE:
        keys.append((first, Step.FILTER, first, FREE, shape.domains[vertex]))
    return keys + [
        (max(u, first), Step.INTERSECT if link.joins else Step.SUBTRACT, u, link.relation, ANYWHERE)
        for u, link in links
        if u != first
    ]


def _prefix_set(
    schedule: Schedule, loops: Sequence[Loop], key: _Key, source: int | None, index: int, users: int
) -> PrefixSet:
    at, step, operand, relation, _ = key
    below = above = schedule.paths[at]
    visited, needs = 0, 1
    for v in members(users):
        loop = loops[v]
        below, above = below & loop.bounds.below, above & loop.bounds.above
        # Visited vertices on one path are all different.
        visited |= (not loop.leaf) << v
        needs = max(needs, (schedule.paths[v] & visited).bit_count(), loop.discount + 1)
    bounds = Bounds(below, above)
    counted = (source is not None and not visited) and all(
        (loops[v].candidates, loops[v].parent, loops[v].bounds) == (index, at, bounds)
        for v in members(users)
    )
    return PrefixSet(at, step, source, operand, relation, users, bounds, counted, needs)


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
