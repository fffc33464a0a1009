"""Auxiliary graphs as bit matrices over the root's neighbours."""

from functools import reduce

from gm.plan.plan import BitMatrix, Sink
from gm.plan.schedule import Bounds, Schedule, Step
from gm.plan.shape import EDGE, mask_of, members
from gm.settings import Settings


def find_matrix(schedule: Schedule, sink: Sink, settings: Settings) -> BitMatrix | None:
    """The matrix that the schedule can use, or None if no operation would read one."""
    shape, loops = schedule.shape, schedule.loops
    inside = mask_of(
        v
        for v in members(shape.joined[0])
        if not (loops[v].leaf and loops[v].parent == 0)
        and schedule.sets[schedule.lineage(loops[v].candidates)[-1]].step == Step.NEIGHBOURS
    )
    steps = [
        prefix
        for prefix in schedule.sets
        if prefix.users & inside and prefix.step in (Step.INTERSECT, Step.SUBTRACT)
    ]
    if not steps:
        return None
    inner = [prefix for prefix in steps if inside >> prefix.operand & 1]
    outer = [prefix for prefix in steps if not inside >> prefix.operand & 1]
    relations = {shape.links[0][v] for v in members(inside)}
    first = {schedule.prefix_of(v, 0) for v in members(inside)}
    narrow = _narrowing_loop(schedule, inside) if settings.narrowing else None
    fusing = settings.fusing and sink != Sink.EMIT
    return BitMatrix(
        universe=relations.pop() if len(relations) == 1 else EDGE,
        bounds=_root_bounds(schedule, inside),
        shared=first.pop() if len(first) == 1 else None,
        inside=inside,
        square=tuple(dict.fromkeys(prefix.relation for prefix in inner)),
        rectangular=tuple(dict.fromkeys(prefix.relation for prefix in outer)),
        outer_bounds=_root_bounds(schedule, mask_of(prefix.operand for prefix in outer)),
        triangular=settings.triangular
        and all(p.step == Step.INTERSECT and p.bounds.below >> p.operand & 1 for p in inner),
        fused=mask_of(v for v in range(1, len(shape)) if fusing and _fuses(schedule, inside, v)),
        narrow=narrow,
        specialise=(narrow or schedule.children[0][-1]) if settings.specialising else None,
    )


def retry_universe(schedule: Schedule, narrow: int | None) -> int | None:
    """The latest set that holds all candidates of the narrowing loop, unless it is the root's."""
    if narrow is None:
        return None
    outer = schedule.loops[narrow].parent or 0
    if any(v != narrow and not schedule.loops[v].leaf for v in schedule.children[outer]):
        return None  # the other loops read the pruned lists that the matrix would replace
    lineages = (
        schedule.lineage(schedule.prefix_of(v, outer)) for v in members(schedule.subtree(narrow))
    )
    common = set.intersection(*map(set, lineages))
    return max((index for index in common if schedule.sets[index].loop), default=None)


def _root_bounds(schedule: Schedule, vertices: int) -> Bounds:
    bounds = [schedule.loops[v].bounds for v in members(vertices)] or [Bounds()]
    return reduce(Bounds.common, bounds).within(1)


def _fuses(schedule: Schedule, inside: int, vertex: int) -> bool:
    """Whether the loop does nothing but count one leaf, by one operation with its own row."""
    loop, children = schedule.loops[vertex], schedule.children[vertex]
    if loop.parent == 0:
        return False  # it may be divided among tasks, and one call cannot
    if len(children) != 1 or loop.lookups or vertex == schedule.shape.anchor:
        return False
    leaf = schedule.loops[children[0]]
    if not (
        leaf.leaf and inside >> children[0] & 1 and schedule.sets_at(vertex) == [leaf.candidates]
    ):
        return False
    if inside >> vertex & 1:
        return True
    # A plain list is counted whole, so no member of it may need a test of its own.
    ordered = schedule.sets[schedule.lineage(loop.candidates)[-1]].step != Step.REACH
    return ordered and not (leaf.avoids | leaf.known) >> vertex & 1


def _narrowing_loop(schedule: Schedule, inside: int) -> int | None:
    """The first loop whose vertices all have a second neighbour above, and that holds a loop."""
    joined, v = schedule.shape.joined, 0
    while schedule.children[v]:
        v = schedule.children[v][-1]
        subtree, above = schedule.subtree(v), schedule.paths[v] ^ 1 << v
        deep = any(schedule.children[child] for child in schedule.children[v])
        if deep and not subtree & ~inside and all(joined[w] & above & ~1 for w in members(subtree)):
            return v
    return None
