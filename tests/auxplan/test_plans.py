import pytest

import gm
from gm.auxplan.annotate import annotate
from gm.auxplan.bit_matrix import find_matrix
from gm.conformance.forcing import LIFTED
from gm.cost.cardinality import model_of
from gm.cost.pricer import Pricer
from gm.graph.graph import data_of
from gm.plan.plan import Sink
from gm.plan.shape import EDGE
from gm.scheduler.outline import Outline
from gm.scheduler.tree import chain
from gm.settings import Settings
from tests.planning import model, shape


def planned(pattern, induced=False, **settings):
    """The plan that matches the vertices in the order in which the text names them."""
    wanted = shape(pattern, induced)
    outline = Outline(wanted, chain(range(len(wanted))), leaves=True)
    settings = Settings(thresholds=LIFTED, **settings)
    return annotate(outline.schedule(), Sink.COUNT, outline.columns, model(), settings)


def graphs(plan):
    return [(a.loop, a.selecting, a.filtering, a.parent, a.serves) for a in plan.pruned]


def test_the_first_two_loops_have_nothing_to_prune():
    assert planned("triangle").pruned == ()


def test_the_papers_4_clique_prunes_by_the_roots_neighbours():
    assert graphs(planned("4-clique")) == [(0, 0, 0, None, (2,))]


def test_each_operation_reads_the_latest_version_built_from_the_one_before():
    assert graphs(planned("6-clique")) == [
        (0, 0, 0, None, (2,)),
        (1, 1, 1, 0, (3,)),
        (2, 2, 2, 1, (4,)),
    ]
    assert [a.parent for a in planned("6-clique", reuse=False).pruned] == [None] * 3


def test_a_set_that_is_not_yet_materialised_filters_nothing():
    # e has no neighbour before c, so only d's operation at c has an auxiliary graph.
    plan = planned("a-b-c-a, a-d-c, c-e-d")
    assert [plan.schedule.sets[i].users for a in plan.pruned for i in a.serves] == [0b1000]


def test_cardinality_estimation_uses_p2_where_there_is_a_common_neighbour():
    stats = model().statistics
    (clique,) = planned("4-clique").pruned
    assert (clique.sizes, clique.scale) == ((0, 0), stats.p2 / 2)  # half pass c < b
    (star,) = planned("4-star", induced=True).pruned
    assert (star.sizes, star.scale) == ((0, 0), 1 / 2)


def test_no_auxiliary_graphs_means_no_matrix_either():
    plan = planned("5-clique", aux="none")
    assert (plan.pruned, plan.matrix) == ((), None)
    assert planned("5-clique", bitsets=False).matrix is None


def test_a_clique_needs_half_a_matrix_over_half_the_neighbours():
    matrix = planned("5-clique").matrix
    assert (matrix.triangular, matrix.bounds.below, matrix.rectangular) == (True, 1, ())
    assert (matrix.narrow, matrix.fused) == (2, 0b1000)


def test_a_vertex_away_from_the_root_gets_rectangular_rows():
    matrix = planned("a-b-c-d-a", induced=True).matrix
    assert (matrix.inside, matrix.square, matrix.rectangular) == (0b1010, (EDGE,), (EDGE,))


@pytest.mark.parametrize(
    ("switch", "field"),
    [
        ("narrowing", "narrow"),
        ("specialising", "specialise"),
        ("fusing", "fused"),
        ("triangular", "triangular"),
    ],
)
def test_switches(switch, field):
    assert getattr(planned("5-clique").matrix, field)
    assert not getattr(planned("5-clique", **{switch: False}).matrix, field)


def test_the_list_that_stays_is_the_one_that_is_marked():
    (probe,) = planned("triangle").probes
    assert (probe.loop, probe.prefix) == (1, 0)
    (probe,) = planned("a-b-c", induced=True).probes
    assert (probe.loop, probe.prefix, probe.vertex) == (1, None, 0)
    assert planned("triangle", probes=False).probes == ()


def test_rows_are_cut_by_a_bound_only_if_it_holds_for_all_readers():
    assert [a.lower for a in planned("4-clique").pruned] == [True]
    # d < c holds, but e reads the row of c too, and may be larger.
    assert [a.lower for a in planned("a-b-c-a, a-d-b, c-d, a-e-b", induced=True).pruned] == [
        False,
        False,
    ]


@pytest.mark.parametrize(("leaves", "least", "most"), [(1000, 0, 0), (40_000, 0.99, 1.01)])
def test_work_under_a_hub_too_large_for_a_matrix_is_priced_on_lists(leaves, least, most):
    wheel = [*((0, v) for v in range(1, leaves)), *((v, v + 1) for v in range(1, leaves))]
    model = model_of(data_of(graph := gm.Graph.from_edges(wheel)))
    schedule = Outline(shape("4-star", induced=True), chain([0, 1, 2, 3]), leaves=True).schedule()
    matrix = find_matrix(schedule, Sink.COUNT, Settings())
    assert least <= Pricer(schedule, model).unfit_share(matrix) <= most, graph


def test_a_set_needs_a_member_for_each_vertex_that_is_visited_in_it():
    assert [prefix.needs for prefix in planned("5-clique").schedule.sets] == [3, 2, 1, 1]


def test_a_vertex_that_is_surely_a_candidate_is_discounted_without_a_search():
    leaf = planned("a:x-b-c").schedule.loops[2]
    assert (leaf.known, leaf.discount, leaf.avoids) == (0b1, 1, 0)


def test_one_reader_of_larger_vertices_keeps_the_rows_whole_for_the_others():
    # At c, the operations for d < c and for e read the same lists.
    lists = planned("a-b-c-d-a-c, b-d, a-e-c, d-e", reuse=False).pruned[0]
    assert (len(lists.serves), lists.lower) == (2, False)
