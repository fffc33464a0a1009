"""Containers that could pass for rows of edges: each is read right, or refused."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gm
from gm.errors import GraphError, Note
from gm.graph import data_frames
from gm.graph.graph import Graph
from gm.io import as_graph
from tests.graph.views import arcs_of, both_ways

NETWORK = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
NETWORK.add_node(4)
MATRIX = nx.to_numpy_array(NETWORK, dtype=int)
NAMED = nx.relabel_nodes(NETWORK, dict(enumerate("edcba")))
FRAME = nx.to_pandas_adjacency(NAMED)


def is_graph(graph, network):
    return (graph.ids.tolist(), arcs_of(graph)) == (sorted(network), both_ways(network.edges))


@pytest.mark.parametrize("make", [as_graph, Graph.from_scipy])
@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, pd.DataFrame, np.ma.array])
@pytest.mark.parametrize("matrix", [MATRIX, MATRIX > 0, MATRIX * 2.5], ids=["int", "bool", "float"])
def test_dense_matrices(make, form, matrix):
    assert is_graph(make(form(matrix)), NETWORK)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype("Int64"),
        FRAME[sorted(FRAME)],
        FRAME.reset_index(drop=True),
        pd.read_csv(io.StringIO(FRAME.to_csv())),
    ],
)
def test_frames_that_name_their_vertices(frame):
    assert is_graph(as_graph(frame), NAMED)


def test_missing_values_are_no_edges():
    with pytest.warns(Note, match="17 missing values"):
        assert is_graph(as_graph(FRAME.where(FRAME > 0)), NAMED)


def test_a_matrix_of_arcs_needs_directed():
    arcs = pd.DataFrame([[0, 5], [0, 0]], list("ba"), list("ba"))
    assert arcs_of(Graph.from_pandas(arcs, directed=True)) == {("b", "a"): None}
    for matrix in arcs, np.triu(MATRIX), np.triu(MATRIX).tolist(), pd.DataFrame(np.triu(MATRIX)):
        with pytest.raises(GraphError, match=r"not symmetric.*directed=True"):
            as_graph(matrix)


@pytest.mark.filterwarnings("ignore::gm.Note")
@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        ([[0, 1], [2, 3]], [(0, 1), (2, 3)]),
        (np.array([[0, 1], [1, 1]]), [(0, 1)]),
        (pd.DataFrame([[0, 1], [1, 2]])[::-1], [(0, 1), (1, 2)]),
        (pd.DataFrame([[0, 1, 0.5], [1, 2, 0.5], [2, 0, 1.5]]), [(0, 1), (1, 2), (2, 0)]),
        (pd.DataFrame([[1, 2, 0.5], [2, 3, 0.5]]), [(1, 2), (2, 3)]),
        (pd.DataFrame({"source": [0, 1, 0], "target": [1, 0, 1], "w": [1] * 3}), [(0, 1)]),
    ],
)
def test_few_rows_of_edges_are_no_matrix(rows, edges):
    assert arcs_of(as_graph(rows)) == both_ways(edges)


@pytest.mark.parametrize("form", [nx.to_dict_of_lists, nx.to_dict_of_dicts, lambda g: g.adj])
@pytest.mark.parametrize("network", [NETWORK, NAMED, nx.grid_2d_graph(2, 2), nx.empty_graph(2)])
def test_dicts_of_neighbours(form, network):
    assert is_graph(as_graph(form(network)), network)


def test_neighbours_listed_once():
    lists = {0: [1, 2], 1: {2}}
    assert arcs_of(as_graph(lists)) == both_ways([(0, 1), (0, 2), (1, 2)])


@pytest.mark.parametrize(
    ("container", "message"),
    [
        (np.array([[0, 1, 2, 2], [1, 2, 0, 3]]), r"transpose a \(2, m\)"),
        ([[0, 1, 2, 2], [1, 2, 0, 3]], r"zip\(sources, targets\)"),
        (([0, 1, 2, 4], [1, 2, 0, 3]), r"zip\(sources, targets\)"),
        (pd.DataFrame([[0, 1, 2, 2], [1, 2, 0, 3]]), r"frame\.T"),
        (np.array([[0, 1, 5], [1, 2, 5], [2, 0, 5]]), "slice off other columns"),
        (pd.DataFrame(np.eye(3), list("abc"), list("xyz")), "different names"),
        ({"source": [0, 1], "target": [1, 2]}, "may name columns"),
        ({0: [(1, 0.5)], 1: [(0, 0.5)]}, r"lists \(1, 0.5\) under 0"),
        ({"0": [1, 2], "1": [0], "2": [0]}, "one type"),
        ({(0, 1): {"w": 1}, (1, 2): {}}, "look like edges"),
        ({0: 1, 1: 2}, "maps 0 to 1"),
    ],
)
def test_what_is_unclear_is_refused(container, message):
    with pytest.raises(GraphError, match=message):
        as_graph(container)


def test_a_matrix_of_text_is_refused():
    with pytest.raises(GraphError, match="holds numbers"):
        Graph.from_scipy(MATRIX.astype(str))


def test_the_ends_of_a_frame_are_chosen_from_its_values(monkeypatch):
    samples = []
    monkeypatch.setattr(
        data_frames, "choose_ends", lambda *given: samples.append(given[3]) or (1, 2)
    )
    graph = as_graph(pd.DataFrame({"x": [0.5, None], "y": ["a", "b"], "z": ["b", "c"]}))
    assert samples == [[[0.5, None], ["a", "b"], ["b", "c"]]]
    assert arcs_of(graph) == both_ways(["ab", "bc"])


def test_the_totals_of_a_cross_table_are_no_vertex():
    pairs = np.array([[*"ab"], [*"bc"], [*"ca"], [*"cd"]])
    both = np.concatenate([pairs, pairs[:, ::-1]])
    with pytest.warns(gm.Note, match="left out the totals"):
        query = gm.match(pd.crosstab(both[:, 0], both[:, 1], margins=True), "triangle")
    assert query.count() == 1
