from math import comb

import numpy as np
import orca
import pytest

import gm
from gm.mining import orbits
from tests.shared import SHARED, needs_shared
from tests.using import query, star

SEEDED = gm.datasets.power_law(30, 130, seed=1)


def check_against_orca(graph, k, backend="llvm"):
    edges = np.searchsorted(graph.ids, query(graph, "a-b").to_numpy())
    expected = orca.orca_nodes(edges, num_nodes=graph.num_vertices, graphlet_size=k)
    found = gm.orbits(graph, k, backend=backend)
    assert found.dtype == np.int64
    assert found.any(axis=0).all()
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("k", [4, 5])
def test_against_orca(k):
    check_against_orca(SEEDED, k)


@pytest.mark.parametrize(("k", "backend"), [(4, "llvm"), (5, "llvm"), (4, "cppyy_tbb")])
def test_compiled_against_orca(k, backend, compiled):
    check_against_orca(SEEDED, k, backend)


@needs_shared
def test_citeseer_against_orca():
    check_against_orca(gm.read(SHARED / "graphs" / "citeseer.txt"), 4)


def test_directions_and_labels_are_ignored_and_rows_follow_the_ids():
    arcs = [("z", "y"), ("y", "z"), ("y", "x"), ("x", "z"), ("x", "w")]
    graph = gm.Graph.from_edges(arcs, directed=True, labels={"alone": "red", "x": "blue"})
    found = gm.orbits(graph, 4, backend="llvm")
    assert found[:, 0].tolist() == [0, 1, 3, 2, 2]
    np.testing.assert_array_equal(found[1:], gm.orbits(arcs, 4, backend="llvm"))


def test_counts_past_63_bits(monkeypatch):
    # Of all graphlets only two orbits are kept, as some others take long around such a hub.
    roles = orbits._roles(5, False)
    monkeypatch.setattr(orbits, "_roles", lambda *_: (roles[0], roles[23]))
    found = gm.orbits(star(125_000), 5, backend="llvm")
    assert found[:2].tolist() == [[125_000, comb(125_000, 4)], [1, 0]]
    assert found[0, 1] > 2**63


def test_an_empty_graph():
    assert gm.orbits([], 4, backend="llvm").shape == (0, 15)


@pytest.mark.parametrize("k", [3, 6, 4.0, "4"])
def test_other_sizes_are_refused(k):
    with pytest.raises(gm.QueryError, match="4 or 5"):
        gm.orbits(SEEDED, k)
