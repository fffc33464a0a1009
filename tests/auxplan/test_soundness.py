"""What lowering takes for granted in a plan, over many patterns and orders."""

from functools import cache
from itertools import combinations
from random import Random

from gm.auxplan.annotate import annotate
from gm.conformance.forcing import LIFTED
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.plan.plan import Sink
from gm.plan.schedule import Step
from gm.plan.shape import members
from gm.scheduler.outline import Outline
from gm.scheduler.tree import chain
from gm.settings import Settings
from tests.planning import model


@cache
def plans():
    """Seeded patterns of 4 to 7 vertices, in which each has a neighbour before it."""
    random, found = Random(0), []
    for number in range(250):
        size, density = random.randint(4, 7), random.choice([0.2, 0.5, 0.8])
        pairs = {(random.randrange(v), v) for v in range(1, size)}
        pairs |= {pair for pair in combinations(range(size), 2) if random.random() < density}
        links = ["-"] if number % 4 else ["-", "-[p]-"]
        names = [f"v{v}" for v in range(size)]
        text = ", ".join(names + [f"v{u}{random.choice(links)}v{v}" for u, v in sorted(pairs)])
        shape = shape_of(as_pattern(text), induced=random.random() < 0.5, directed=False)
        outline = Outline(shape, chain(range(size)), leaves=True)
        schedule = outline.schedule(sum(f for f in outline.families if random.random() < 0.3))
        settings = Settings(thresholds=LIFTED)
        found.append(annotate(schedule, Sink.COUNT, outline.columns, model(), settings))
    return found


def reused():
    pairs = [
        (plan.schedule, plan.pruned[child.parent], child)
        for plan in plans()
        for child in plan.pruned
        if child.parent is not None
    ]
    assert len(pairs) > 50
    return pairs


def test_lists_are_pruned_only_from_lists_that_hold_them():
    for schedule, parent, child in reused():
        assert parent.relation == child.relation
        assert parent.selecting in schedule.lineage(child.selecting)
        assert parent.filtering in schedule.lineage(child.filtering)
        assert child.lower or not parent.lower


def test_half_a_row_serves_only_readers_of_smaller_vertices():
    readers = [
        plan.schedule.sets[index]
        for plan in plans()
        for lists in plan.pruned
        for index in lists.serves * lists.lower
    ]
    assert readers
    assert all(reader.operand in members(reader.bounds.below) for reader in readers)


def test_half_a_matrix_serves_only_intersections():
    """Subtracting half a row would keep the larger vertices, which the bound must remove."""
    steps = {
        prefix.step
        for plan in plans()
        if plan.matrix and plan.matrix.triangular
        for prefix in plan.schedule.sets
        if prefix.users & plan.matrix.inside and plan.matrix.inside >> prefix.operand & 1
    }
    assert Step.INTERSECT in steps
    assert Step.SUBTRACT not in steps
