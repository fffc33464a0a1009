"""Graphs and patterns of NetworkX, igraph and rustworkx, against those libraries' own matchers."""

import operator
import random
from collections import namedtuple
from dataclasses import make_dataclass
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx

import gm

pytestmark = pytest.mark.filterwarnings("error::gm.Note")


def to_igraph(network):
    graph = igraph.Graph.from_networkx(network)
    graph.vs["name"] = list(network)
    return graph


def to_rustworkx(network):
    """With a node's number for its index, so that the numbers left out are holes."""
    graph = rx.PyDiGraph() if network.is_directed() else rx.PyGraph()
    graph.add_nodes_from([network.nodes.get(v) for v in range(max(network) + 2)])
    graph.add_edges_from([(max(network) + 1, v, "removed") for v in network])
    graph.add_edges_from(list(network.edges(data=True)))
    graph.remove_nodes_from([v for v in graph.node_indices() if v not in network])
    return graph


CONVERTERS = {"networkx": lambda network: network, "igraph": to_igraph, "rustworkx": to_rustworkx}
each_library = pytest.mark.parametrize("library", CONVERTERS)


def random_network(rng, size, directed, labelled):
    while True:
        network = nx.gnp_random_graph(size, 0.5, seed=rng, directed=directed)
        if nx.is_connected(network.to_undirected()):
            break
    network = nx.relabel_nodes(network, dict(enumerate(sorted(rng.sample(range(30), size)))))
    if labelled:
        for i, data in enumerate([*network.nodes.values(), *network.edges.values()]):
            data["kind"] = i % 2 if size > 5 else rng.randrange(2)
    return network


def networkx_mappings(graph, pattern, induced, labelled):
    kind = nx.isomorphism.DiGraphMatcher if graph.is_directed() else nx.isomorphism.GraphMatcher
    matcher = kind(graph, pattern, operator.eq, operator.eq)
    found = matcher.subgraph_isomorphisms_iter if induced else matcher.subgraph_monomorphisms_iter
    return {tuple(sorted(m, key=m.get)) for m in found()}


def igraph_mappings(graph, pattern, induced, labelled):
    colours = [each["kind"] for each in (graph.vs, pattern.vs, graph.es, pattern.es) if labelled]
    found = set(map(tuple, graph.get_subisomorphisms_vf2(pattern, *colours)))
    if induced:
        found &= set(map(tuple, graph.get_subisomorphisms_lad(pattern, induced=True)))
    return {tuple(graph.vs[v]["name"] for v in row) for row in found}


def rustworkx_mappings(graph, pattern, induced, labelled):
    same = {"node_matcher": operator.eq, "edge_matcher": operator.eq}
    found = rx.vf2_mapping(graph, pattern, subgraph=True, induced=induced, **same)
    return {tuple(sorted(m.keys(), key=m.__getitem__)) for m in found}


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("library", "oracle"),
    [
        ("networkx", networkx_mappings),
        ("igraph", igraph_mappings),
        ("rustworkx", rustworkx_mappings),
    ],
)
def test_mappings_are_the_librarys_own(library, oracle, directed, labelled):
    rng, seen = random.Random(7), 0
    for size in 3, 3, 4:
        theirs = [
            CONVERTERS[library](random_network(rng, n, directed, labelled)) for n in (14, size)
        ]
        graph, pattern = theirs
        if labelled:
            graph = getattr(gm.Graph, f"from_{library}")(graph, "kind", "kind")
            pattern = getattr(gm.Pattern, f"from_{library}")(pattern, "kind", "kind")
        query = gm.match(graph, pattern).mappings()
        for induced in False, True:
            expected = oracle(*theirs, induced, labelled)
            assert set(query.induced() if induced else query) == expected
            seen += len(expected)
    assert seen


@pytest.mark.parametrize("library", ["igraph", "rustworkx"])
def test_motifs_and_orbits(library):
    network, convert = random_network(random.Random(1), 12, False, False), CONVERTERS[library]
    census = gm.motifs(convert(network), 3)
    assert census[convert(nx.cycle_graph(3))] == sum(nx.triangles(network).values()) // 3
    orbits = gm.orbits(convert(network), 4)
    assert np.array_equal(orbits[:, 3], [nx.triangles(network, v) for v in sorted(network)])


@pytest.mark.parametrize(
    "payload",
    [
        dict,
        SimpleNamespace,
        namedtuple("Atom", "kind"),
        make_dataclass("Atom", ["kind"], slots=True),
    ],
)
def test_payloads_with_fields(payload):
    graph = rx.PyDAG()
    graph.add_nodes_from([payload(kind="C"), None])
    graph.add_edge(1, 0, payload(kind=2))
    pattern = gm.Pattern.from_rustworkx(graph, "kind", "kind")
    assert pattern == gm.Pattern.parse("0:C, 1-[2]->0")
    assert list(gm.match(gm.Graph.from_rustworkx(graph, "kind", "kind"), pattern)) == [(0, 1)]


def test_whole_payloads_are_labels_through_a_function():
    graph = rx.PyGraph()
    graph.add_nodes_from(["C", "O", None])
    graph.add_edges_from([(0, 1, 2), (1, 2, None)])
    assert str(gm.Pattern.from_rustworkx(graph, str, str)) == "0:C, 1:O, 0-[2]-1-2"
    with pytest.warns(gm.Note, match="payloads, such as 'C'.*label=str, edge_label=str"):
        gm.Pattern.from_rustworkx(graph)
    for kind, error in (gm.Graph, gm.GraphError), (gm.Pattern, gm.PatternError):
        with pytest.raises(error, match="a function such as str"):
            kind.from_rustworkx(graph, "kind")
        with pytest.raises(error, match="expected a rustworkx graph, not Graph"):
            kind.from_rustworkx(nx.path_graph(2))


def test_empty_rustworkx_graphs_and_payloads_that_are_indices():
    graph = rx.PyGraph()
    assert gm.Graph.from_rustworkx(graph).num_vertices == 0
    graph.add_nodes_from(range(2))
    assert gm.Graph.from_rustworkx(graph).ids.tolist() == [0, 1]
    graph.add_edge(0, 1, None)
    assert str(gm.Pattern.from_rustworkx(graph)) == "0-1"


def one_note(match, make):
    with pytest.warns(gm.Note, match=match) as notes:
        result = make()
    assert [note.filename for note in notes] == [__file__]
    return result


@each_library
def test_unused_attributes_get_one_note(library):
    network = nx.Graph([(0, 1, {"weight": 2})])
    nx.set_node_attributes(network, {0: {"colour": "red", "size": 3, "blank": None}})
    pattern, make = CONVERTERS[library](network), getattr(gm.Pattern, f"from_{library}")
    both = f"attributes 'colour', 'size' and edge attribute 'weight';.*Graph.from_{library}"
    if library == "igraph":
        both = both.replace("'colour', 'size'", "('(colour|size)',? ?){2}")
    assert one_note(both, lambda: gm.match(nx.path_graph(3), pattern).induced().count()) == 2
    one_note("its edge attribute 'weight';.* edge_label='weight'", lambda: make(pattern, "colour"))
    assert str(make(pattern, "colour", "weight")) == "0:red, 0-[2]-1"


@each_library
def test_parallel_edges_of_a_pattern_get_one_note(library):
    convert, graph = CONVERTERS[library], nx.DiGraph([(0, 1), (1, 0), (1, 2)])
    pattern = convert(nx.MultiGraph([(0, 1), (1, 0), (1, 2), (1, 2)]))
    assert one_note("parallel edges at 0-1, 1-2", lambda: gm.match(graph, pattern).count()) == 1
    assert gm.match(graph, convert(nx.MultiDiGraph([(0, 1), (1, 0)]))).count() == 1


@pytest.mark.parametrize(
    "convert", [*CONVERTERS.values(), nx.to_scipy_sparse_array, nx.to_pandas_edgelist, nx.edges]
)
def test_loops_get_one_note_when_induced(convert):
    query = gm.match(convert(nx.Graph([(0, 1), (1, 2), (2, 2)])), "wedge")
    assert query.count() == 1
    assert one_note(r"self-loops \(as at 2\)", lambda: query.induced().induced().count()) == 1


@each_library
def test_parallel_edges_of_a_graph_get_one_note_when_induced(library):
    query = gm.match(CONVERTERS[library](nx.MultiGraph([(0, 1), (1, 2), (2, 1)])), "wedge")
    assert one_note(r"parallel edges \(as at 1\)", lambda: query.induced().count()) == 1


def test_no_note_on_what_no_match_could_hold(tmp_path):
    edges = [(0, 1), (1, 2), (2, 0), (0, 2), (2, 3), (3, 3), (4, 4)]
    graph = gm.Graph.from_edges(edges, labels={0: "x", 1: "x", -1: "y"})
    assert gm.match(graph, "triangle").induced().count() == 1
    assert gm.match(graph, "a:x-b:x").induced().count() == 1
    assert gm.match(graph, "a-b").where(a=0, b=1).induced().count() == 1
    np.savetxt(tmp_path / "edges.txt", edges, "%d")
    assert gm.match(tmp_path / "edges.txt", "a-b").induced().count() == 4
