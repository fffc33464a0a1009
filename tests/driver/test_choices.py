"""What the driver saves by its choice of plans, and by stopping at a limit."""

from contextlib import closing
from math import comb

import numpy as np
import pytest

import gm
from gm.conformance.forcing import LIFTED, forced
from gm.driver.planning.formulas import FormulaPlanner
from gm.driver.short_path import ShortPath
from gm.frontend.query import question_of, tuned
from gm.lowering.program import limbs_of
from gm.plan.plan import Sink
from gm.runtime.stream import Stream
from gm.settings import Settings, Tier
from tests.planning import chain_plan, model, shape, skewed_graph, social_graph
from tests.using import all_stopped, endless, query, star


def test_a_census_derives_sparse_patterns_from_denser_ones_that_are_paid_for():
    shapes = [shape(pattern, induced=True) for pattern in gm.patterns.connected(5)]
    planner = FormulaPlanner(Sink.COUNT, model(), Settings())
    planner.formulas([(each, 1) for each in shapes])
    solved = set(planner._solved.values())
    assert sum(len(solved & each.others.keys()) > 1 for each in solved) > len(shapes) / 3
    assert planner._price(solved) == 0


def test_the_wedge_table_holds_only_the_ends_that_the_restrictions_leave():
    (term,) = gm.match(skewed_graph(), "square").plan().terms
    assert term.plan.schedule.wedges.end.vertices == 1


@pytest.mark.parametrize(("limit", "sink"), [(10**4, Sink.COUNT_UP_TO), (10**15, Sink.COUNT)])
def test_loops_stop_at_a_limit_unless_the_formula_for_all_is_cheaper(limit, sink):
    formula = gm.match(skewed_graph(), "house").limit(limit).plan()
    assert {term.plan.sink for term in formula.terms} == {sink}


@pytest.mark.parametrize(("limit", "short"), [(10, True), (10**6, False), (None, False)])
def test_a_few_matches_of_a_large_graph_take_the_short_path(limit, short):
    question = question_of(gm.match(social_graph(), "house"))
    assert ShortPath.may_serve(question.data, (question.target,), limit, question.options) is short


def test_the_search_has_stopped_when_the_last_batch_arrives():
    left = 5000
    with closing(endless(profile=True).limit(left).batches()) as batches:
        while left:
            left -= len(next(batches))
        assert all_stopped()


def test_a_batch_that_overshoots_the_limit_is_cut(monkeypatch):
    monkeypatch.setattr(Stream, "_new_batch", lambda *_: np.empty((64, 8), np.int64))
    assert len(endless(profile=True).limit(100).to_numpy()) == 100


@pytest.mark.parametrize("settings", [{}, {"short_path": False}, {"interpreting": False}])
def test_a_limit_on_mappings_is_rounded_up_to_whole_subgraphs(settings):
    apart = [(3 * i + u, 3 * i + (u + 1) % 3) for i in range(5) for u in range(3)]
    limited = query(apart, "triangle", threads=1).mappings().limit(7)
    assert tuned(limited, thresholds=LIFTED, **settings).count() == 7


def test_a_limit_is_reached_over_many_slices_of_the_interpreter():
    one_root = LIFTED._replace(slice_share=0)
    edges = query([(v, v + 1) for v in range(50)], "a-b").limit(30)
    edges = tuned(edges, thresholds=one_root, tier=Tier.INTERPRETED)
    assert edges.count() == len(edges.to_numpy()) == 30


@pytest.mark.parametrize(("pattern", "limbs"), [("4-clique", 1), ("20-clique", 2)])
def test_totals_are_no_wider_than_they_can_get(pattern, limbs):
    assert limbs_of(chain_plan(pattern), model().statistics) == limbs


@pytest.mark.parametrize("size", [7, 13])
def test_a_total_that_just_passes_a_word_gets_another(size):
    stars = forced(query(star(3000), f"{size}-star"), tier=Tier.INTERPRETED)
    assert stars.count() == comb(3000, size - 1)
