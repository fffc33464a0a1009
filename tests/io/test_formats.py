import gzip
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from gm.errors import GraphError, Note
from gm.graph.graph import Graph
from gm.io import read
from tests.graph.views import arcs_of, both_ways, contents, vertices_of

pytestmark = pytest.mark.filterwarnings("error")

BANNER = "%%MatrixMarket matrix coordinate integer general\n"
PATH = both_ways([(1, 2), (2, 3)])


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("directed", [False, True])
def test_matrix_market_as_scipy_writes_it(tmp_path, symmetry, directed):
    matrix = sparse.coo_array(([5, 5, 6, 6], ([0, 1, 1, 2], [1, 0, 2, 1])), shape=(4, 4))
    io.mmwrite(tmp_path / "graph.mtx", matrix, symmetry=symmetry)
    graph = read(tmp_path / "graph.mtx", directed=directed, edge_label="value")
    assert graph.ids.tolist() == [1, 2, 3, 4]
    assert arcs_of(graph) == {(1, 2): "5", (2, 1): "5", (2, 3): "6", (3, 2): "6"}


def test_dimacs(load):
    graph = load("c a path\nc\np edge 4 2\nn 4 7\ne 1 2\nc more\n\ne 3 2\n")
    assert (arcs_of(graph), vertices_of(graph)) == (PATH, {1: None, 2: None, 3: None, 4: "7"})
    assert arcs_of(load("p sp 2 1\na 2 1 40\n", directed=True)) == {(2, 1): None}
    with pytest.warns(Note, match="declares 2 edges, but the file has 4"):
        assert arcs_of(load("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n")) == PATH


@pytest.mark.parametrize("head", ["t 4 2\n", "t # 0\n", "t 0 4\n", "t 1 4\n", "# remark\n"])
def test_tve(load, head):
    graph = load(head + "v 1 7 1\nv 2 x 2\nv 3 7 1\nv 0 8 0\ne 1 2\ne 2 3\n")
    assert (arcs_of(graph), vertices_of(graph)) == (PATH, {0: "8", 1: "7", 2: "x", 3: "7"})


def test_tve_with_edge_labels(load):
    graph = load("t # 0\nv 0 a\nv 1 a\nv 2 a\ne 2 0\ne 0 1 x\ne 1 0 5\nt # -1\n", directed=True)
    assert arcs_of(graph) == {(2, 0): None, (0, 1): "x", (1, 0): "5"}


def test_one_letter_names_are_still_an_edge_list(load):
    assert arcs_of(load("t v\nv e\ne t\n", "x.graph")) == both_ways(["tv", "ve", "et"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BANNER + "3 3 2\n1 2 1\n", "line 2 declares 2 entries, but the file has 1; it may be cut"),
        (BANNER + "3 3 2\n1 2 1\n1 4 1\n", "line 4: vertex 4 is not one of the declared 1 to 3"),
        (BANNER + "3 3 1\n0 2 1\n", "vertex 0"),
        (BANNER + "3 3 1\nx y 1\n", "line 3: vertex x"),
        (BANNER + "3 4 0\n", "not an adjacency matrix"),
        (BANNER + "3 3\n", "rows columns entries"),
        (BANNER.replace("coordinate", "array") + "2 2\n0\n", "4 values in a dense array"),
        ("p edge 3 3\ne 1 2\n", "declares 3 edges"),
        ("p edge 3 1\ne 1 9\n", "line 2: vertex 9"),
        ("p edge 3 1\nx 1 2\n", "line 2: 'x 1 2'"),
        ("t 2 2\nv 0 0\nv 1 0\ne 0 1\n", "declares 2 edges"),
        ("t 2 1\nv 0 0\nv 1 0\ne 0 2\n", "line 4: an end of this edge has no 'v' line"),
        ("t 2 1\nv 0 0\nv 1 0\ne 0\n", "line 4: 'e 0' lacks"),
        ("t # 0\nv 0 0\nt # 1\nv 0 0\n", "line 3 starts a second graph"),
        ("t # 0\nv 0 a\nv 0 b\n", r"line 3: vertex 0 has the label 'b', but .*line 2"),
        ("<graphml><graph><node", "not valid GraphML"),
        ("<graphml><graph></graph><graph></graph></graphml>", "one flat graph"),
        ("graph [ node [ id 1 ]", "not valid GML"),
        ("*Vertices 2\n*Edges\n1 9\n", "not valid Pajek"),
        (b"PAR1\x15 and no more", "as a Parquet table"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_faults(load, content, message):
    with pytest.raises(GraphError, match=message):
        load(content)


def test_a_format_can_be_named(load):
    assert arcs_of(load("3 3 2\n1 2\n2 3\n", format="mtx")) == PATH
    with pytest.raises(GraphError, match=r"delimiter= does not apply .* mtx"):
        load(BANNER + "1 1 0\n", delimiter=",")


@pytest.mark.parametrize("ids", [[1, 2**62 + 1, 3], ["NA", "007", "x"], [1.0, 2.0, 3.0]])
@pytest.mark.parametrize("dtype", [None, "category"])
def test_parquet(tmp_path, write, ids, dtype):
    frame = pd.DataFrame({"id": [0, 1], "src": ids[:2], "dst": ids[1:], "kind": ["x", None]})
    frame.astype(dtype or frame.dtypes).to_parquet(tmp_path / "graph")
    packed = write(gzip.compress((tmp_path / "graph").read_bytes()))
    for path in tmp_path / "graph", packed:
        graph = read(path, directed=True, edge_label="kind")
        assert arcs_of(graph) == {(ids[0], ids[1]): "x", (ids[1], ids[2]): None}


def test_parquet_with_a_missing_id(tmp_path):
    pd.DataFrame({"a": ["x", "y"], "b": ["y", None]}).to_parquet(tmp_path / "graph.parquet")
    with pytest.raises(GraphError, match="row 1 has no 'b'"):
        read(tmp_path / "graph.parquet")


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize("names", [["Zoë", "a & b", "c"], [30, 1, 2]])
def test_markup_as_networkx_writes_it(tmp_path, writer, names):
    source = nx.DiGraph([(names[0], names[1], {"kind": "x"})])
    source.add_node(names[2], club=3)
    writer(source, tmp_path / "graph.gz")
    graph = read(tmp_path / "graph.gz", directed=True, label="club", edge_label="kind")
    assert contents(graph) == contents(Graph.from_networkx(source, "club", "kind"))
    with pytest.warns(Note, match="declares a directed graph"):
        assert arcs_of(read(tmp_path / "graph.gz")) == both_ways([names[:2]])


@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_markup_as_igraph_writes_it(tmp_path, kind):
    attributes = {"name": ["b", "a", "c"], "label": ["x", "y", "x"]}
    igraph.Graph(3, [(0, 1)], vertex_attrs=attributes).write(str(tmp_path / "graph"), kind)
    graph = read(tmp_path / "graph")
    assert (arcs_of(graph), vertices_of(graph)) == (both_ways(["ab"]), dict(["bx", "ay", "cx"]))
    with pytest.raises(GraphError, match="holds an undirected graph"):
        read(tmp_path / "graph", directed=True)


def test_pajek(load):
    assert arcs_of(load("*Vertices 3\n*Edgeslist\n2 1 3\n")) == PATH
    assert arcs_of(load("*Vertices 3\n*Edges\n2 1\n2 3\n*Arcs\n")) == PATH
    named = '*Vertices 3\r\n1 "a b"\r\n2 "c"\r\n3 "d"\r\n*Arcs\r\n2 1\r\n*Edges\r\n'
    assert arcs_of(load(named, directed=True)) == {("c", "a b"): None}
    mixed = load(named + "2 3\n", directed=True)
    assert arcs_of(mixed) == {("c", "a b"): None} | both_ways(["cd"])


def test_markup_needs_no_extra(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    assert read(write("graph [ node [ id 1 ] ]")).num_vertices == 1


@pytest.mark.parametrize("bits", [32, 64])
def test_graphmini_folder(tmp_path, bits):
    (tmp_path / "meta.txt").write_text("NUM_VERTEX\t4\nNUM_EDGE\t4\n")
    np.array([0, 0, 1, 3, 4], "<u8").tofile(tmp_path / "indptr_u64.bin")
    indices = np.array([2, 1, 3, 2], f"<u{bits // 8}")
    indices.tofile(tmp_path / f"indices_u{bits}.bin")
    graph = read(tmp_path)
    assert (arcs_of(graph), graph.num_vertices) == (PATH, 4)
    indices[:3].tofile(tmp_path / f"indices_u{bits}.bin")
    with pytest.raises(GraphError, match="damaged"):
        read(tmp_path)
