"""Each optimisation of the loops happens when a program runs, seen in the calls that it makes."""

from dataclasses import replace
from fractions import Fraction
from math import comb, inf

import networkx as nx
import pytest

import gm
from gm.auxplan.annotate import annotate
from gm.conformance.cases import hub_graph
from gm.conformance.forcing import LIFTED, forced
from gm.cost.cardinality import model_of
from gm.cost.thresholds import THRESHOLDS
from gm.frontend.query import question_of
from gm.kernels.registry import is_vectorised, kernel_set
from gm.plan.plan import Formula, Sink, Term
from gm.scheduler.outline import Outline
from gm.scheduler.tree import LoopTree, chain
from gm.settings import Tier
from tests.calls import calls_of
from tests.using import complete

pytestmark = pytest.mark.usefixtures("own_backends")

HUBS = gm.Graph.from_edges(sorted(hub_graph().edges))
LISTS = {"aux": "none", "probes": False}
BOTH_TIERS = pytest.mark.parametrize("tier", [Tier.INTERPRETED, Tier.QUICK])
VECTORS = pytest.mark.skipif(not is_vectorised(kernel_set(None)), reason="needs vector kernels")


def loops(graph, pattern, **settings):
    """Plain loops on one thread, in the order in which the pattern names its vertices."""
    query = gm.match(graph, pattern)
    query = query.using(threads=1, order=question_of(query).pattern.vertices)
    return forced(query, **settings)


def planned(query, tree):
    """A tree of loops that the planner might not choose."""
    question = question_of(query)
    outline = Outline(question.shape, tree, leaves=True, split=True)
    model, settings = model_of(question.data), question.options.settings
    return annotate(outline.schedule(), Sink.COUNT, outline.columns, model, settings)


def run_plans(query, *plans):
    question = question_of(query)
    driver = question.driver()
    driver.evaluate([Formula((Term(Fraction(1), plan, question.shape),)) for plan in plans])
    return driver.result(0)


def merges(calls):
    return calls["intersect"] + calls["intersect_count"]


def test_a_row_is_cut_at_its_own_vertex_without_a_search():
    query = loops(complete(10), "a-b", **LISTS)
    assert "rank" not in calls_of(query)
    assert query.plan().terms[0].plan.schedule.loops[1].bounds.vertices


@BOTH_TIERS
def test_a_set_that_is_too_small_ends_the_iteration(tier):
    ring = nx.cycle_graph(30)
    assert merges(calls_of(loops(ring, "triangle", tier=tier, **LISTS))) > 0
    assert merges(calls_of(loops(ring, "5-clique", tier=tier, **LISTS))) == 0


@BOTH_TIERS
def test_a_factor_of_zero_spares_the_other_branches(tier):
    """Each root is on a square, and none on a triangle."""
    query = loops(nx.complete_bipartite_graph(4, 4), "a-b-c-a, a-d-e-f-a", tier=tier, **LISTS)
    plan = planned(query, LoopTree(0, (chain([1, 2])._replace(tabled=True), chain([3, 4, 5]))))
    assert 0 < merges(calls_of(query, lambda q: run_plans(q, plan))) <= 2 * 16


@BOTH_TIERS
@pytest.mark.parametrize("programs", [1, 2])
def test_an_edges_entry_is_computed_once_for_both_directions_and_all_plans(tier, programs):
    query = loops(complete(8), "a-b-c-d-b", tier=tier, **LISTS)
    tree = LoopTree(0, (LoopTree(1, (LoopTree(2, (LoopTree(3, tabled=True),)),)),))
    plans = [planned(query, tree) for _ in range(programs)]
    assert merges(calls_of(query, lambda q: run_plans(q, *plans))) == comb(8, 2)


def test_a_degree_too_small_leaves_a_vertex_out_of_its_domain():
    star = gm.Graph.from_edges(nx.star_graph(9).edges, labels=dict.fromkeys(range(1, 10), "x"))
    on, off = (
        calls_of(loops(star, "a-b:x-c-a", filtering=on, restricting=False, **LISTS))
        for on in (True, False)
    )
    assert merges(on) == 0 < merges(off)


def test_a_marked_list_is_probed():
    calls = calls_of(loops(complete(40), "triangle", aux="none"))
    assert calls["count_marked"] > 0 == merges(calls)


def test_a_list_far_longer_than_the_marked_one_is_not_probed():
    usual, never = (
        calls_of(loops(HUBS, "a-b-c-a", aux="none", restricting=False, thresholds=thresholds))
        for thresholds in (LIFTED, LIFTED._replace(probe_skew=1 << 20))
    )
    assert merges(usual) > 0 == merges(never)


def test_a_long_list_is_not_marked_for_a_short_loop():
    thresholds = LIFTED._replace(marked_per_iteration=0)
    calls = calls_of(loops(complete(40), "triangle", aux="none", thresholds=thresholds))
    assert merges(calls) > 0 == calls["count_marked"]


@VECTORS
@pytest.mark.parametrize("on", [True, False])
def test_short_lists_are_merged_in_place_of_tables(on):
    thresholds = LIFTED._replace(longest_unmarked=THRESHOLDS.longest_unmarked)
    settings = {"short_merges": on, "thresholds": thresholds}
    marks = calls_of(loops(complete(20), "triangle", aux="none", **settings))
    matrices = calls_of(loops(complete(20), "4-clique", **settings))
    assert ("count_marked" not in marks, "fill_square.intersect" in matrices) == (on, on)


def test_pruning_for_smaller_vertices_reads_half_of_each_row():
    query = loops(complete(20), "4-clique", aux="eager", bitsets=False, probes=False)
    query = query.using(backend="llvm", profile=True)
    half = query.plan().terms[0].plan
    whole = replace(half, pruned=tuple(replace(each, lower=False) for each in half.pruned))
    read, all_read = (run_plans(query, plan).stats.scanned.adjacency for plan in (half, whole))
    assert 0 < read < all_read


def test_every_row_of_a_matrix_is_fetched_ahead_and_no_other():
    calls = calls_of(loops(complete(40), "4-clique", prefetching=False))
    assert calls["fetch_lists.prefetch"] == 2 * calls["fill_square.bits_place"] > 0


def test_a_root_whose_matrix_would_not_pay_keeps_to_lists():
    always, never = (
        calls_of(loops(complete(20), "4-clique", thresholds=LIFTED._replace(matrix_bias=bias)))
        for bias in (inf, -inf)
    )
    assert always["fill_square"] > 0 == never["fill_square"]


def test_a_symmetric_matrix_is_mirrored_unless_half_of_it_is_enough():
    half, whole = (calls_of(loops(complete(20), "4-clique", triangular=on)) for on in (True, False))
    assert half["fill_square"] == whole["bits_mirror"] > 0 == half["bits_mirror"]


def test_a_matrix_is_narrowed_only_where_that_saves_words():
    thresholds = LIFTED._replace(words_saved_by_narrowing=THRESHOLDS.words_saved_by_narrowing)
    wide, narrow = (
        calls_of(loops(graph, "5-clique", thresholds=thresholds).where(a=0))
        for graph in (HUBS, complete(20))
    )
    assert wide["bits_narrow"] > 0 == narrow["bits_narrow"]


@pytest.mark.parametrize(("size", "words"), [(20, 1), (100, 2), (200, 4)])
def test_narrow_rows_run_in_code_for_their_width(size, words):
    calls = calls_of(loops(complete(size), "4-clique", narrowing=False).where(a=0))
    assert calls[f"bits_pairs/{words}"] == calls["bits_pairs"] > 0


def test_a_loop_over_one_word_lists_no_bits():
    calls = calls_of(loops(complete(20), "6-clique", fusing=False))
    assert calls["bits_and/1"] > 0 == calls["bits_list/1"]


def test_the_parts_of_a_root_find_its_matrix_still_there():
    calls = calls_of(loops(complete(60), "4-clique").where(a=0).using(threads=2))
    assert 0 < calls["fill_square"] <= 2 < calls["roots.number_entries"]
