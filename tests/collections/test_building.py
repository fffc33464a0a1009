"""A collection holds the graphs that `gm.match` would make of its members."""

import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx

import gm
from gm.graph.graph import data_of
from gm.graph.invariants import broken_invariant
from gm.io import as_graph
from gm.io.collections.collection import union_of
from tests.collections.graphs import contents, random_graphs


def named(graph):
    return nx.relabel_nodes(graph, lambda v: f"v{7 * v % 11}")


def with_names(graph):
    made = igraph.Graph(len(graph), list(graph.edges), directed=graph.is_directed())
    made.vs["name"] = list(named(graph))
    return made


def with_a_hole(graph):
    made = rustworkx.networkx_converter(graph)
    made.remove_node(0)
    return made


LIBRARIES = [
    lambda g: g,
    named,
    lambda g: nx.relabel_nodes(g, lambda v: 2**70 - v),
    lambda g: nx.relabel_nodes(g, lambda v: (v % 2, v)),
    lambda g: (nx.MultiDiGraph if g.is_directed() else nx.MultiGraph)([*g.edges, *g.edges]),
    lambda g: igraph.Graph(len(g), [*g.edges] * 2, directed=g.is_directed()),
    with_names,
    rustworkx.networkx_converter,
    with_a_hole,
    gm.Graph.from_networkx,
]
PLAIN = [
    lambda g: [*g.edges, *g.edges],
    lambda g: list(named(g).edges),
    lambda g: 5 - np.array(list(g.edges), np.int64).reshape(-1, 2),
    nx.to_dict_of_lists,
    lambda g: nx.to_scipy_sparse_array(g) if len(g) else [],
    lambda g: [[0, 1], [1, 0]],
]


@pytest.mark.parametrize("directed", [False, True])
def test_members_of_every_kind(directed):
    forms, rng = LIBRARIES + PLAIN * (not directed), random.Random(1)
    graphs = random_graphs(2, 12, directed, loops=True)
    runs = [[form(g) for g in graphs] for form in forms]
    for members in [*runs, [rng.choice(run) for run in runs * 4]]:
        collection = gm.Collection(iter(members))
        assert broken_invariant(union_of(collection).data) is None
        expected = [as_graph(member) for member in members]
        assert list(map(contents, collection)) == list(map(contents, expected))
        assert list(map(repr, collection)) == list(map(repr, expected))
        assert collection.ids.tolist() == [v for g in expected for v in g.ids.tolist()]
        assert np.diff(collection.offsets).tolist() == [g.num_vertices for g in expected]
        assert all(broken_invariant(data_of(g)) is None for g in collection)


@pytest.mark.parametrize("directed", [False, True])
def test_labels(directed):
    graphs = [g for g in random_graphs(3, 15, directed) if g.number_of_edges()]
    expected = [gm.Graph.from_networkx(g, "kind", "bond") for g in graphs]
    for members in (
        graphs,
        expected,
        [igraph.Graph.from_networkx(g) for g in graphs],
        [rustworkx.networkx_converter(g, keep_attributes=True) for g in graphs],
        [*graphs[:4], *expected[4:]],
    ):
        collection = gm.Collection(members, label="kind", edge_label="bond")
        assert list(map(contents, collection)) == list(map(contents, expected))


def test_members_with_more_vertices_than_a_byte_holds():
    rings = [nx.cycle_graph(256), nx.cycle_graph(257), igraph.Graph.Ring(257)]
    assert list(map(contents, gm.Collection(rings))) == [contents(as_graph(g)) for g in rings]


def test_it_is_an_immutable_sequence():
    graphs = [gm.Graph.from_networkx(g, "kind") for g in random_graphs(4, 9)]
    collection, expected = gm.Collection(graphs), list(map(contents, graphs))
    assert contents(collection[-1]) == contents(collection[np.int64(8)]) == expected[8]
    for part in slice(2, 7), slice(None, None, -2), slice(5, 5), slice(-3, 99):
        assert list(map(contents, collection[part])) == expected[part]
    for same in pickle.loads(pickle.dumps(collection)), gm.Collection(collection):
        assert list(map(contents, same)) == expected
    for index in 9, -10:
        with pytest.raises(IndexError, match=f"no graph {index} in a collection of 9"):
            collection[index]
    for array in collection.offsets, collection.ids:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert (
        repr(gm.Collection([nx.path_graph(3)])) == "<Collection: 1 graph with 3 vertices, 2 edges>"
    )


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        ([nx.Graph(), nx.Graph(), nx.DiGraph()], "graph 2 is directed and graph 0 is not"),
        ([[(0, 1)], 7], "graph 1: cannot use a int"),
        ([[(0, 1)], [], [(0, 1, 2)]], "graph 2: row 0"),
        ("graphs.g6", "Collection.read"),
        (nx.path_graph(3), "not one graph"),
        ({"a": nx.Graph()}, "values"),
        (None, "not None"),
    ],
)
def test_bad_members(graphs, message):
    with pytest.raises(gm.GraphError, match=message):
        gm.Collection(graphs)


@pytest.mark.parametrize("graph", [nx.path_graph(3), igraph.Graph.Ring(3)])
@pytest.mark.parametrize("option", ["label", "edge_label"])
def test_a_misspelt_attribute(graph, option):
    with pytest.raises(gm.GraphError, match=r"graph 1: no \w+ has the attribute 'knd'"):
        gm.Collection([nx.Graph(), graph], **{option: "knd"})


def test_parallel_edges_with_two_labels():
    graph = igraph.Graph([(0, 1), (1, 2), (1, 2)], edge_attrs={"bond": [1, 1, 2]})
    with pytest.raises(gm.GraphError, match="graph 1, edge 2: the edge from 1 to 2"):
        gm.Collection([[(5, 6)], graph], edge_label="bond")


@pytest.mark.parametrize("index", [[0, 1], np.array([True, False])])
def test_several_indices_are_told_how_to_choose_graphs(index):
    graphs = gm.Collection([[(0, 1)], [(0, 1), (1, 2)]])
    with pytest.raises(TypeError, match="to choose graphs"):
        graphs[index]
    assert graphs[np.int64(1)].num_edges == 2
