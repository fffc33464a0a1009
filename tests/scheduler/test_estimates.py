import networkx as nx
import pytest

import gm
from gm.cost.cardinality import Estimator, model_of
from gm.graph.graph import data_of
from gm.plan.schedule import Bounds
from tests.planning import model, shape, social_graph


def test_statistics_of_a_clique():
    graph = gm.Graph.from_networkx(nx.complete_graph(80))
    stats = model_of(data_of(graph)).statistics
    assert (stats.vertices, stats.edges, stats.max_degree) == (80, 3160, 79)
    assert stats.p1 == 79 / 80
    assert stats.p2 == pytest.approx(1, rel=0.05)
    assert stats.triangle_count == pytest.approx(82160, rel=0.05)
    assert stats.cliques == pytest.approx(1581580, rel=0.1)
    assert stats.lower_degree == 39.5


@pytest.mark.parametrize("pattern", ["wedge", "triangle", "4-path", "square", "diamond", "house"])
def test_estimates_are_near_the_true_counts(pattern):
    true = gm.match(social_graph(), pattern).using(backend="llvm").mappings().count()
    wanted = shape(pattern)
    assert true / 3 < Estimator(model(), wanted).count(wanted.everything) < true * 3


@pytest.mark.parametrize(
    "network",
    [
        nx.star_graph(200),
        nx.complete_bipartite_graph(30, 40),
        nx.gnm_random_graph(300, 600, seed=1),
        nx.powerlaw_cluster_graph(400, 12, 0.8, seed=1),
    ],
)
def test_the_sampled_share_of_distinct_ends_is_near_the_true_one(network):
    paths = [(a, c) for b in network for a in network[b] for c in network[b]]
    model = model_of(data_of(graph := gm.Graph.from_networkx(network)))
    assert model.distinct_ends == pytest.approx(len(set(paths)) / len(paths), rel=0.2), graph


def test_the_classes_share_the_roots_by_degree():
    wedge, stats = shape("b-a, b-c"), model().statistics
    squares = stats.sizes * stats.degrees**2
    assert Estimator(model(), wedge).by_root(0b111) == pytest.approx(squares / squares.sum())


def test_restrictions_divide_by_the_symmetry_and_favour_some_degrees():
    clique = shape("4-clique")
    whole = Estimator(model(), clique).count(0b1111)
    falling, rising = (
        Estimator(model(), clique, [Bounds(**{side: (1 << v) - 1}) for v in range(4)])
        for side in ("below", "above")
    )
    assert falling.count(0b1111) == pytest.approx(whole / 24, rel=0.2)
    assert rising.count(0b1111) == pytest.approx(whole / 24, rel=0.2)
    # Smaller numbers are larger degrees.
    assert falling.count(0b11, pendant=1) > 2 * rising.count(0b11, pendant=1)


@pytest.mark.parametrize(
    "network", [nx.empty_graph(0), nx.empty_graph(5), nx.path_graph(2), nx.star_graph(50)]
)
def test_degenerate_graphs_give_finite_estimates(network):
    graph = gm.Graph.from_networkx(network)
    assert 0 < model_of(data_of(graph)).distinct_ends <= 1
    for pattern in ("house", "32-clique", "32-star"):
        wanted = shape(pattern)
        assert 0 <= Estimator(model_of(data_of(graph)), wanted).count(wanted.everything) < 1e300
