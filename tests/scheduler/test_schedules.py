from itertools import combinations, permutations
from math import factorial
from random import Random

import pytest

import gm
from gm.plan.schedule import Step
from gm.plan.shape import EDGE, Shape, members
from gm.scheduler import symmetry
from gm.scheduler.outline import Outline
from gm.scheduler.search import SearchSpace, promising_trees
from gm.scheduler.tree import chain
from tests.planning import chain_plan, model, shape

PATTERNS = [pattern for k in range(2, 7) for pattern in gm.patterns.connected(k)]


def automorphisms(links):
    vertices = range(len(links))
    return [
        p
        for p in permutations(vertices)
        if all(links[p[u]][p[v]] == links[u][v] for u, v in combinations(vertices, 2))
    ]


def passes(schedule, numbers):
    return all(
        all(numbers[v] < numbers[w] for w in members(loop.bounds.below))
        and all(numbers[v] > numbers[w] for w in members(loop.bounds.above))
        for v, loop in enumerate(schedule.loops)
    )


@pytest.mark.parametrize("size", range(2, 7))
def test_restrictions_leave_exactly_one_mapping_of_each_subgraph(size):
    random = Random(size)
    for pattern in gm.patterns.connected(size):
        trees = promising_trees(shape(pattern), model(), SearchSpace(True, True), greedy=False)
        for _, tree in random.sample(trees, min(2, len(trees))):
            outline = Outline(shape(pattern), tree, leaves=True)
            schedule = outline.schedule(sum(f for f in outline.families if random.random() < 0.5))
            group = automorphisms(schedule.shape.links)
            assert schedule.symmetry == len(group)
            for _ in range(10):
                numbers = random.sample(range(size), size)
                assert sum(passes(schedule, [numbers[v] for v in p]) for p in group) == 1


def test_every_order_is_connected_and_complete():
    for pattern in PATTERNS[::3]:
        wanted = shape(pattern, induced=True)
        for _, tree in promising_trees(wanted, model(), SearchSpace(True, True), greedy=False):
            order = [node.vertex for node in tree.walk()]
            assert sorted(order) == list(range(len(wanted)))
            assert all(
                any(wanted.links[v][w].joins for w in order[:i]) for i, v in enumerate(order) if i
            )


def test_equal_prefix_sets_are_shared():
    schedule = Outline(shape("5-clique"), chain(range(5)), leaves=True).schedule()
    assert [(s.loop, s.step, s.users) for s in schedule.sets] == [
        (0, Step.NEIGHBOURS, 0b11110),
        (1, Step.INTERSECT, 0b11100),
        (2, Step.INTERSECT, 0b11000),
        (3, Step.INTERSECT, 0b10000),
    ]
    assert [s.counted for s in schedule.sets] == [False, False, False, True]


def test_a_shared_set_takes_only_the_bounds_of_all_its_users():
    # b < a, but c and d are free to be larger than a.
    schedule = Outline(shape("a-b, a-c-b, a-d-b"), chain(range(4)), leaves=True).schedule()
    assert schedule.loops[1].bounds.below == 1
    assert schedule.sets[schedule.loops[1].candidates].bounds.vertices == 0


def test_a_matched_vertex_is_skipped_only_where_it_can_turn_up():
    loose, tight = (
        Outline(shape("a-b-c-d", induced), chain(range(4)), leaves=False).schedule()
        for induced in (False, True)
    )
    assert loose.loops[2].avoids == tight.loops[2].avoids == 0b1
    assert (loose.loops[3].avoids, tight.loops[3].avoids) == (0b10, 0)  # a is ruled out by a bound


def test_the_order_follows_the_graph():
    """A rare label is where the search starts."""
    edges = [(u, v) for u, v in combinations(range(60), 2) if (u * v + u + v) % 3]
    for rare, root in (("x", "a"), ("y", "c")):
        labels = {v: rare if v == 7 else "xy".replace(rare, "") for v in range(60)}
        graph = gm.Graph.from_edges(edges, labels=labels)
        assert f"order: {root}," in gm.match(graph, "a:x-b-c:y").using(algebra=False).explain()


def random_shape(size, extra, seed):
    random = Random(seed)
    pairs = {(random.randrange(v), v) for v in range(1, size)}
    pairs |= set(random.sample(list(combinations(range(size), 2)), extra))
    return Shape.from_links(size, dict.fromkeys(pairs, EDGE))


@pytest.mark.parametrize(
    ("pattern", "order"),
    [("12-clique", factorial(12)), ("20-star", factorial(19)), ("32-cycle", 64)],
)
def test_large_groups_are_never_listed(pattern, order, monkeypatch):
    refinements, refine = [], symmetry.Symmetry._refined
    monkeypatch.setattr(
        symmetry.Symmetry, "_refined", lambda *args: refinements.append(1) or refine(*args)
    )
    symmetry.symmetry_of.cache_clear()
    assert chain_plan(pattern).schedule.symmetry == order
    assert 0 < len(refinements) < 500


@pytest.mark.parametrize("extra", [0, 20, 250])
def test_a_pattern_of_32_vertices_gets_few_candidate_orders(extra):
    trees = promising_trees(
        random_shape(32, extra, 1), model(), SearchSpace(True, True), greedy=False
    )
    assert 1 <= len(trees) <= 3
    assert all(tree.mask == (1 << 32) - 1 for _, tree in trees)
