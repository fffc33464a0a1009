from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from orca import orca_nodes

from benchmarks.peers import Adapter, GraphSet, IGraph, NetworkX, Peer, Rustworkx, Status
from benchmarks.peers.scope import as_induced

EDGE = "0110"
WEDGE = "011100100"
TRIANGLE = "011101110"
SQUARE = "0101101001011010"
TAILED_DIAMOND = np.array([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])
COUNTS = {
    (WEDGE, False): 10,
    (WEDGE, True): 4,
    (TRIANGLE, False): 2,
    (TRIANGLE, True): 2,
    (SQUARE, False): 1,
    (SQUARE, True): 0,
}


@pytest.mark.parametrize("adapter", [IGraph(), Rustworkx(), NetworkX()], ids=lambda a: a.name)
def test_every_setting_counts_each_subgraph_once(adapter: Adapter) -> None:
    assert adapter.available()
    with Peer(adapter, TAILED_DIAMOND) as peer:
        for (pattern, induced), count in COUNTS.items():
            for setting in peer.settings(pattern, induced=induced):
                outcome = peer.count(pattern, induced=induced, setting=setting)
                assert (outcome.status, outcome.count) == (Status.OK, count), outcome
                assert outcome.run_seconds is not None
                assert outcome.compile_seconds is None


def test_the_time_limit_costs_one_count() -> None:
    edges = np.array(list(combinations(range(100), 2)))
    with Peer(Rustworkx(), edges) as peer:
        outcome = peer.count(SQUARE, induced=False, limit=0.1)
        assert (outcome.status, outcome.count) == ("over the limit", None)
        assert peer.count(EDGE, induced=False).count == len(edges)


def test_a_failure_costs_one_count() -> None:
    with Peer(IGraph(), TAILED_DIAMOND) as peer:
        outcome = peer.count(WEDGE, induced=True, setting="vf2")
        assert outcome.status is Status.FAILED
        assert "no setting 'vf2'" in outcome.detail
        assert peer.count(WEDGE, induced=True).count == 4


def test_orbits_that_allow_further_edges_become_induced_ones() -> None:
    graph = nx.gnm_random_graph(6, 11, seed=3)
    loose = np.zeros((6, 73), dtype=np.int64)
    # Each connected set of edges is one subgraph, and gives each of its vertices one orbit.
    for size in range(1, 11):
        for edges in combinations(graph.edges, size):
            if len(part := nx.Graph(edges)) <= 5 and nx.is_connected(part):
                orbits = orca_nodes(np.array(edges), 6, 5)
                for vertex in part:
                    loose[vertex, np.flatnonzero(orbits[vertex])[-1]] += 1
    induced = orca_nodes(np.array(graph.edges), 6, 5)
    assert (as_induced(loose) == induced).all()
    assert (loose != induced).any()


def test_graphset_declines_induced_counts() -> None:
    with Peer(GraphSet("pm_test"), TAILED_DIAMOND) as peer:
        assert peer.count(WEDGE, induced=True).status is Status.UNSUPPORTED
