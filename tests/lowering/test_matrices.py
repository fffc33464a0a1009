"""Each kind of bit matrix, in an order that surely has it, against the interpreter."""

from itertools import combinations
from random import Random

import pytest

import gm
from gm.conformance.forcing import forced
from gm.frontend.query import question_of, tuned
from gm.plan.shape import members
from gm.settings import Tier
from tests.calls import calls_of


def dense(size, density):
    random = Random(size)
    edges = [pair for pair in combinations(range(size), 2) if random.random() < density]
    return gm.Graph.from_edges(edges, labels={v: random.choice("xy") for v in range(size)})


SMALL, WIDE = dense(22, 0.55), dense(200, 0.5)
TIGHT = 6000
"""Bytes. Their share for a root holds a square of 128 rows of 2 words, and no more."""
LABELLED_CLIQUE = "a-b-c:x-d:y-e:y-a, a-c-e-b-d-a"


def in_order(graph, pattern, induced=False):
    """A short universe is otherwise merged with each row, which hides the table of its places."""
    query = gm.match(graph, pattern).induced() if induced else gm.match(graph, pattern)
    query = query.using(backend="llvm", threads=1, order=question_of(query).pattern.vertices)
    return forced(query, short_merges=False, specialising=False)


def plan_of(query):
    return query.plan().terms[0].plan


def check(query):
    assert query.count() == tuned(query, tier=Tier.INTERPRETED).count() > 0


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("pattern", ["a-b-c-d-a", "a-b-c-d-a, a-e-b", "a-b-c-d-a, a-e-c"])
def test_rectangular_rows(pattern, induced):
    query = in_order(SMALL, pattern, induced)
    assert plan_of(query).matrix.rectangular
    check(query)


def test_a_bound_on_some_of_the_roots_neighbours_leaves_the_universe_whole():
    query = in_order(SMALL, "a-b-c-a, a-d-b, c-d, b:x, c:y")
    plan = plan_of(query)
    assert {plan.schedule.loops[v].bounds.vertices & 1 for v in members(plan.matrix.inside)} == {
        0,
        1,
    }
    check(query)


def test_narrowing_keeps_the_candidates_of_every_vertex():
    query = in_order(SMALL, LABELLED_CLIQUE)
    assert plan_of(query).matrix.narrow
    check(query)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize(
    "pattern",
    ["a-b, a-c, a-d", "a-b-c-a, a-d", "a-b-c, a-d, c!-d", "a-b-c, a-d-b", "a-b-c-a, b-d, a-e-d"],
)
def test_a_fused_loop_counts_no_vertex_twice(pattern, induced):
    check(tuned(in_order(SMALL, pattern, induced), restricting=False))


def test_a_square_that_fits_is_not_built_if_its_rectangular_rows_do_not():
    query = in_order(WIDE, "a-b-c-a, b-d-e-a").where(a=0).using(profile=True)
    assert plan_of(query).matrix.rectangular
    free, tight = (query.using(memory_limit=m).run() for m in (None, TIGHT))
    assert free.count == tight.count
    assert free.stats.scanned.bit_words > 0 == tight.stats.scanned.bit_words


def test_a_matrix_is_not_narrowed_where_the_copy_does_not_fit(own_backends):
    query = in_order(dense(150, 0.7), "5-clique").where(a=0)
    free, tight = (calls_of(query.using(memory_limit=m)) for m in (None, TIGHT))
    assert free["fill_square"] == tight["fill_square"] == 1
    assert free["bits_narrow"] > tight["bits_narrow"]


@pytest.mark.parametrize("pattern", ["triangle", "4-clique"])
def test_the_parts_of_a_root_share_its_loop_over_one_word(pattern):
    query = in_order(SMALL, pattern).where(a=0).using(threads=2)
    check(tuned(query, specialising=True))


def test_a_matrix_built_deeper_in_holds_sets_smaller_than_its_universe():
    query = tuned(in_order(SMALL, "a-b, a-c-d-a, b-d-e-a, b-e-f-a, b-f"), retrying="always")
    assert plan_of(query).matrix.retry
    check(query)
