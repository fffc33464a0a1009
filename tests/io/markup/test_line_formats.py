"""Pajek, LEDA, graph6, DIMACS and Matrix Market, by their specifications."""

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

from gm.errors import GraphError, Note
from gm.io import read
from gm.io.lines.graph6 import decode
from tests.graph.views import arcs_of, both_ways, vertices_of

pytestmark = pytest.mark.filterwarnings("error")

PATH = both_ways([(1, 2), (2, 3)])
LEDA = "LEDA.GRAPH\nstring\nint\n"


@pytest.mark.parametrize(
    "title", ["", "% remark\n", "*Network A *Vertices 9\n", "Friends, 1977\n\n", "/* x */\n"]
)
def test_pajek_titles_and_comments(write, title):
    text = title + "*vertices 3\n\n% *Arcs\n  *EDGES 2\n1 2 1.5\n% 1 3\n\n\t2\t3\n"
    assert arcs_of(read(write(text))) == PATH


def test_pajek_relations(load):
    text = '*Vertices 4\n*Arcs :2 "at home"\n*Edgeslist :1 "work"\n1 2\n*Arcs\n2: 2 3 5\n'
    text += "*Matrix :3\n0 0 0 0\n0 0 0 0\n0 0 0 2.0\n0 0 0 0\n"
    assert arcs_of(load(text, directed=True, edge_label="relation")) == {
        (1, 2): "work",
        (2, 1): "work",
        (2, 3): "at home",
        (3, 4): "3",
    }
    weights = arcs_of(load(text, directed=True, edge_label="weight"))
    assert (weights[1, 2], weights[2, 3], weights[3, 4]) == (None, "5", "2")


@pytest.mark.parametrize("edges", ["*Matrix\n1 0 1\n0 1 0\n", "*Edges\n1 3\n1 5\n2 4\n"])
def test_pajek_two_modes(load, edges):
    graph = load("*Vertices 5 2\n" + edges, label="type")
    assert arcs_of(graph) == both_ways([(1, 3), (1, 5), (2, 4)])
    assert vertices_of(graph) == {1: "False", 2: "False", 3: "True", 4: "True", 5: "True"}


def test_pajek_project(load):
    text = "*Partition sex.clu\n*Vertices 3\n1\n2\n1\n*Network n\n*Vertices 3\n*Edges\n1 2\n2 3\n"
    text += "\n*Vector age\n*Vertices 3\n0.5\n7.0\n9\n*Permutation p\n*Vertices 3\n3\n1\n2\n"
    assert arcs_of(load(text, "x.paj")) == PATH
    for label in "sex.clu", "sex", "partition":
        assert vertices_of(load(text, label=label)) == {1: "1", 2: "2", 3: "1"}
    assert vertices_of(load(text, label="age")) == {1: "0.5", 2: "7", 3: "9"}


def test_pajek_names_and_parameters(load):
    text = '*Vertices 2\n1 "a "b"" 0 0 box ic Red [1-3]\n2 c\n*Edges\nc 1 2 l "x y" c Blue\n'
    graph = load(text, label="color", edge_label="label")
    assert vertices_of(graph) == {'a "b"': "Red", "c": "LightOrange"}
    assert set(arcs_of(graph).values()) == {"x y"}


def test_leda(load):
    body = "3\n|{a b}|\n|{c}| \n\n|{d}|\n# edges\n2\n1 2 0 |{07}|\n3 2 0 |{}|\n"
    arcs = {("a b", "c"): "7", ("d", "c"): None}
    for text in "# top\n" + LEDA + "-1\n" + body, LEDA + body + "GraphWin 1.4\n0 1 2\n":
        assert arcs_of(load(text, directed=True, edge_label="label")) == arcs
    with pytest.raises(GraphError, match="holds an undirected graph"):
        load(LEDA + "-2\n" + body, directed=True)
    assert vertices_of(load(LEDA + "2\n|{x}|\n|{x}|\n0\n")) == {1: "x", 2: "x"}


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 8, 16, 17, 28, 60, 62, 63, 64, 130])
@pytest.mark.parametrize("writer", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_of_each_size(write, writer, count):
    for seed, density in enumerate([0, 0.05, 0.5, 1]):
        source = nx.gnp_random_graph(count, density, seed)
        if count and seed % 2:  # sparse6 pads differently when the last vertex is alone
            source.remove_edges_from(list(source.edges(count - 1)))
        graph = read(write(writer(source, header=seed == 1)))
        assert (graph.num_vertices, graph.dropped_loops) == (count, 0)
        assert arcs_of(graph) == both_ways(source.edges)


def test_the_examples_of_the_graph6_specification():
    def pairs(line):
        graph = decode(line, "here")
        edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
        return graph.num_vertices, edges, graph.directed

    assert pairs(b"DQc\n") == (5, [(0, 2), (1, 3), (0, 4), (3, 4)], False)
    assert pairs(b":Fa@x^") == (7, [(0, 1), (0, 2), (1, 2), (5, 6)], False)
    assert pairs(b">>digraph6<<&DI?AO?") == (5, [(0, 2), (0, 4), (3, 1), (3, 4)], True)
    assert pairs(b":~~???~??") == (258048, [], False)


@pytest.mark.parametrize(
    ("content", "pairs"),
    [
        ("ann|bo\n", [("ann", "bo")]),
        ("D|G\nC|\x41\n", ["DG", "CA"]),
        ("<a>,<b>\n<b>,<c>\n", [("<a>", "<b>"), ("<b>", "<c>")]),
        ("[[a]] [[b]]\n", [("[[a]]", "[[b]]")]),
        ("graph theory\ntheory graph\n", [("graph", "theory")]),
        ("graph x {'weight': 1}\n", [("graph", "x")]),
    ],
)
def test_edge_lists_that_look_like_something_else(write, content, pairs):
    assert arcs_of(read(write(content), header=False)) == both_ways(pairs)


def test_dimacs_optional_lines(load):
    text = "c\np edge 3 2\nd 2 L2\nv 0.5 1\nv 2 3\nx MINLENGTH 0.5\ne 1 2\nv 1 1\ne 2 3\n"
    assert arcs_of(load(text)) == arcs_of(load("p tw 3 2\n1 2\nc pace\n2 3\n")) == PATH
    assert arcs_of(load("d 2 L2\np edge 3 2\ne 1 2\ne 2 3\n")) == PATH


@pytest.mark.parametrize("form", [sparse.coo_array, np.array])
@pytest.mark.parametrize(
    ("symmetry", "mirror", "lower"),
    [
        ("general", np.zeros_like, [5, -2, 7]),
        ("symmetric", np.positive, [5, -2, 7]),
        ("skew-symmetric", np.negative, [5, -2, 7]),
        ("skew-symmetric", np.negative, [1 + 2j, -0.5j, 3]),
        ("hermitian", np.conj, [1 + 2j, -0.5j, 3]),
    ],
)
def test_matrix_market_mirrors_values(tmp_path, form, symmetry, mirror, lower):
    matrix = np.zeros((4, 4), np.array(lower).dtype)
    matrix[[1, 3, 3], [0, 0, 2]] = lower
    matrix += mirror(matrix.T)
    io.mmwrite(tmp_path / "m.mtx", form(matrix), symmetry=symmetry)
    parts = {"value": matrix.real} | ({"imaginary": matrix.imag} if matrix.imag.any() else {})
    for name, part in parts.items():
        arcs = arcs_of(read(tmp_path / "m.mtx", directed=True, edge_label=name))
        assert {arc: float(text) for arc, text in arcs.items()} == {
            (u + 1, v + 1): part[u, v] for u, v in np.argwhere(matrix).tolist()
        }


def test_skew_symmetric_labels_keep_their_spelling(load):
    text = "%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 3\n2 1 +1.50\n3 1 0\n3 2 -4\n"
    arcs = arcs_of(load(text, directed=True, edge_label="value"))
    assert (arcs[1, 2], arcs[1, 3], arcs[2, 3]) == ("-1.50", "0", "4")
    with pytest.warns(Note, match="sign depends on the direction"):
        assert arcs_of(load(text, edge_label="value"))[2, 3] == "-4"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n*Edges\n", "2 graphs"),
        (
            "*Network a\n*Vertices 1\n*Partition p\n*Vertices 1\n1\n*Network b\n*Vertices 1",
            "graphs",
        ),
        ("*Vertices 2\n*Cluster c\n1\n*Vertices 2\n*Edges\n1 2\n", "2 graphs"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "4 cells in its matrix, but the file has 3"),
        ("*Vertices 2\n*Matrix\n0 1\n1 x\n", "line 4: the matrix has 'x'"),
        ("*Vertices 2\n% x\n*Edges\n1 2\n0 1\n", "line 5 is not valid Pajek .'0' is not one of"),
        ("*Vertices 2\n*Edges\n1\n", "lacks an end"),
        ("*Vertices 2\n*Events\nTI 1\n", "time events"),
        (LEDA + "2\n|{a}|\n0\n", "declares 2 vertices"),
        (LEDA + "1\n|{a}|\n2\n1 1 0 |{}|\n", "declares 2 edges"),
        (LEDA + "1\n|{a}|\n1\n1 2 0 |{}|\n", "line 7: .* the vertices 1 to 1"),
        ((LEDA + "0\n0\n") * 2, "2 graphs"),
        ("DQc\n:Fa@x^\nDQc\n", "3 graphs"),
        (">>graph6<<DQ\n", "5 vertices take 2 more characters, not 1"),
        (">>graph6<<DQd\n", "padded"),
        (">>graph6<<D1c\n", "the character '1'"),
        (":A~~~~\n", "goes on past"),
        (":~~~~~~~~\n", "declares 68,719,476,735 vertices"),
        (";Fa\n", "incremental"),
        ("p cnf 2 1\n1 -2 0\n", "a SAT formula"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_faults(write, content, message):
    with pytest.raises(GraphError, match=message):
        read(write(content))
