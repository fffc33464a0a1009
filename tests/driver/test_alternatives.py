"""Whatever the planner could choose must be right, not only what it does choose."""

from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import gm
from gm.conformance import cases, oracle
from gm.conformance.forcing import LIFTED
from gm.cost.cardinality import model_of
from gm.cost.thresholds import THRESHOLDS
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of, tuned
from gm.graph.views import views_of
from gm.plan.plan import Sink
from gm.runtime.tasks import cut_tasks
from gm.settings import Settings
from tests.planning import skewed_graph, social_graph, value_of


def check_alternatives(case, seed, tried, anchor=None):
    random = Random(seed)
    query = tuned(case.query.using(backend="llvm", threads=3), interpreting=False)
    question = question_of(query)
    shape, sink = (
        replace(question.shape, anchor=anchor),
        Sink.COUNT if anchor is None else Sink.PER_VERTEX,
    )
    expected = [len(case.mappings)]
    if anchor is not None:
        ids = question.data.ids[views_of(question.data).positions].tolist()
        expected = [sum(row[anchor] == vertex for row in case.mappings) for vertex in ids]
    for thresholds in (LIFTED, THRESHOLDS):
        settings = replace(
            question.options.settings, thresholds=thresholds, converting=len(shape) < 5
        )
        ways = list(FormulaPlanner(sink, model_of(question.data), settings).alternatives(shape))
        for way in random.sample(ways, min(tried, len(ways))):
            run = tuned(query, thresholds=thresholds)
            assert value_of(run, way.formula(1)).tolist() == expected, way.plan


@pytest.mark.parametrize("index", range(2, 31))
def test_plain_patterns(index):
    check_alternatives(cases.atlas_case(index, index % 4 == 0), index, tried=3)


@pytest.mark.parametrize("index", range(2, 31, 2))
def test_counts_by_vertex(index):
    case = cases.atlas_case(index, False)
    check_alternatives(case, index, tried=2, anchor=index % len(case.pattern.vertices))


@pytest.mark.parametrize("seed", range(100, 116))
def test_mixed_patterns(seed):
    check_alternatives(cases.mixed_case(seed), seed, tried=2)


@pytest.mark.parametrize(
    ("pattern", "method"),
    [
        ("P2", "inclusion-exclusion over independent vertices"),
        ("7-path", "decomposition at a cut"),
    ],
)
def test_algebra_is_chosen_where_it_pays_and_explained(pattern, method):
    query = gm.match(social_graph(), pattern).using(backend="llvm")
    assert method in query.explain()
    assert "formula: count = " in query.explain()
    assert query.using(algebra=False).plan().methods == ()
    assert query.plan().cost < query.using(algebra=False).plan().cost / 2


def test_an_induced_count_is_converted_where_that_pays():
    query = gm.match(skewed_graph(), "5-star").induced()
    assert "conversion from non-induced counts" in query.plan().methods


@pytest.mark.parametrize("pattern", ["square", "a-b-c-d-a, a-e-c"])
def test_common_neighbours_of_opposite_corners_come_from_the_wedge_table(pattern):
    query = gm.match(skewed_graph(), pattern)
    assert [bool(term.plan.schedule.wedges) for term in query.plan().terms] == [True]
    assert query.count() == query.using(algebra=False).count()


def test_the_search_improves_on_the_greedy_order():
    query = gm.match(social_graph(), "square")
    greedy = tuned(query, searching=False)
    assert query.plan().cost < greedy.plan().cost
    assert query.count() == greedy.count()


def test_compile_time_keeps_a_small_count_to_one_program():
    assert len(gm.match(gm.datasets.karate(), "5-path").plan().terms) == 1


def test_a_table_whose_keys_only_rotate_keeps_both_directions():
    random, names = Random(1), "abcdex"
    arcs = [pair[:: random.choice([1, -1])] for pair in combinations(range(9), 2)]
    pattern = oracle.Pattern(
        names,
        edges=list(zip("abcde", "bcdea", strict=True)),
        arcs=[*zip("abcde", "cdeab", strict=True), ("x", "a"), ("x", "b")],
    )
    case = cases.Case(oracle.Graph(range(9), arcs, directed=True), pattern, induced=False)
    question = question_of(query := case.query.using(backend="llvm"))
    solver = FormulaPlanner(
        Sink.COUNT, model_of(question.data), Settings(thresholds=LIFTED, converting=False)
    )
    ways = [way for way in solver.alternatives(question.shape) if way.plan.schedule.tables()]
    rotating = [way for way in ways if len(way.plan.schedule.tables()[-1].shape) == 5]
    assert rotating
    for way in rotating[:3]:
        assert value_of(query, way.formula(1))[0] == len(case.mappings) > 0


def test_a_root_is_counted_once_however_many_threads_share_it():
    star = gm.match([(0, leaf) for leaf in range(1, 11)], "a-b").where(a=0)
    tasks = cut_tasks(
        views_of(question_of(star).data), star.plan().terms[0].plan.schedule, 1 << 20, parts=True
    )
    assert ((tasks[:, 0] == 0) & (tasks[:, 2] == 0)).sum() == 1


def test_the_restrictions_of_both_outer_loops_may_turn():
    graph = skewed_graph()
    query = gm.match(graph, "a-b-c-a, a-d-b, c-e-d").induced().using(algebra=False)
    question = question_of(query)
    solver = FormulaPlanner(Sink.COUNT, model_of(question.data), question.options.settings)
    cheapest = min(way.plan.cost for way in solver.alternatives(question.shape))
    assert query.plan().cost == pytest.approx(cheapest)
