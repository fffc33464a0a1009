"""Random collections come back from each format, and an error says where a file is damaged."""

import gzip
import io
import random
import shutil
import sys
import warnings
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

import gm
from gm.graph.invariants import broken_invariant
from gm.io import text
from gm.io.collections.collection import union_of
from gm.io.markup import streaming
from tests.collections.graphs import contents, random_graphs

GRAPHS = random_graphs(6, 40)


def digraph6(graph):
    bits = nx.to_numpy_array(graph, dtype=int).ravel()
    sextets = np.pad(bits, (0, -len(bits) % 6)).reshape(-1, 6) @ (32, 16, 8, 4, 2, 1)
    return b"&" + bytes(63 + int(x) for x in (len(graph), *sextets)) + b"\n"


def tve(graphs, head="t # {number}"):
    lines = []
    for number, g in enumerate(graphs):
        lines.append(head.format(number=number, vertices=len(g), edges=g.number_of_edges()))
        lines += [f"v {v} {kind}" for v, kind in g.nodes(data="kind")]
        lines += [f"e {u} {v} {bond}" for u, v, bond in g.edges(data="bond")]
    return "\n".join(lines) + "\n"


def tudataset(folder, graphs):
    """Returns the graphs with the ids that they have there, which are not in their order."""
    vertices = [(number, v) for number, g in enumerate(graphs) for v in g]
    random.Random(0).shuffle(vertices)
    ids = {vertex: line for line, vertex in enumerate(vertices, 1)}
    made = [nx.relabel_nodes(g, {v: ids[n, v] for v in g}) for n, g in enumerate(graphs)]
    arcs = [arc for g in made for arc in g.to_directed().edges(data="bond")]
    folder.mkdir()
    for name, lines in {
        "A": [f"{u}, {v}" for u, v, _ in arcs],
        "edge_labels": [bond for *_, bond in arcs],
        "graph_indicator": [number + 1 for number, _ in vertices],
        "node_labels": [graphs[number].nodes[v]["kind"] for number, v in vertices],
    }.items():
        (folder / f"DS_{name}.txt").write_text("".join(f"{line}\n" for line in lines))
    return made


def assert_holds(collection, graphs, *labels):
    expected = [gm.Graph.from_networkx(g, *labels) for g in graphs]
    assert list(map(contents, collection)) == list(map(contents, expected))
    assert list(map(repr, collection)) == list(map(repr, expected))


@pytest.fixture(params=[False, True], ids=["whole", "in blocks"])
def _blocks(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(text, "BLOCK_SIZE", 97)
        monkeypatch.setattr(streaming, "PIECE_SIZE", 97)


@pytest.mark.usefixtures("_blocks")
def test_graph6_and_sparse6(tmp_path):
    rng, graphs = random.Random(0), [*GRAPHS, *(nx.gnm_random_graph(70, 99, s) for s in range(4))]
    writers = nx.to_graph6_bytes, nx.to_sparse6_bytes
    lines = [writers[bool(g) and rng.random() < 0.5](g, header=rng.random() < 0.1) for g in graphs]
    (path := tmp_path / "all.g6.gz").write_bytes(gzip.compress(b"# many\n" + b"\r\n".join(lines)))
    assert_holds(gm.Collection.read(path), graphs)


def test_digraph6_from_standard_input(monkeypatch):
    graphs = random_graphs(7, 20, directed=True)
    lines = b"".join(map(digraph6, graphs))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lines)))
    assert_holds(gm.Collection.read("-", directed=True), graphs)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lines)))
    with pytest.warns(gm.Note, match="read as undirected"):
        assert not gm.Collection.read("-").directed


@pytest.mark.usefixtures("_blocks")
@pytest.mark.parametrize("head", ["t # {number}", "t {vertices} {edges}", "t {number} {vertices}"])
def test_tve(tmp_path, head):
    (path := tmp_path / "all.txt").write_text(tve(GRAPHS[1:], head) + "t # -1\n")
    assert_holds(gm.Collection.read(path), GRAPHS[1:], "kind", "bond")
    path.write_text(
        tve(GRAPHS, head).replace("\nv 2", "\n\n% two\n  v\t2").replace(" e\n", ' "e"\n')
    )
    assert_holds(gm.Collection.read(path), GRAPHS, "kind", "bond")


def test_tve_without_labels_or_vertex_lines(tmp_path):
    (path := tmp_path / "all").write_text("t # 0\ne 5 7\nt # 1\nv 7\nv x\nv 5\ne 5 7\n")
    with pytest.warns(gm.Note, match="read as text"):
        collection = gm.Collection.read(path)
    assert [g.ids.tolist() for g in collection] == [["5", "7"], ["5", "7", "x"]]


@pytest.mark.parametrize("directed", [False, True])
def test_tudataset(tmp_path, directed):
    graphs = tudataset(tmp_path / "DS", random_graphs(8, 30, directed)[:-1])
    for path in tmp_path / "DS", shutil.make_archive(tmp_path / "DS", "zip", tmp_path, "DS"):
        assert_holds(gm.Collection.read(path, directed=directed), graphs, "kind", "bond")
        with pytest.raises(gm.GraphError, match=r"holds 29 graphs; gm\.Collection\.read"):
            gm.read(path, directed=directed)


def test_names_that_look_like_graph6(tmp_path):
    (path := tmp_path / "friends.adjlist").write_text("A_\nBo\nCy\nDee Ed Flo\nEd Flo\n")
    assert [g.num_edges for g in gm.Collection.read(path)] == [3]


def test_one_graph_or_none(tmp_path):
    (path := tmp_path / "edges.csv").write_text("1,2\n2,3\n")
    assert [g.num_edges for g in gm.Collection.read(path)] == [2]
    for name in "none.g6", "none.txt":
        (path := tmp_path / name).write_text("")
        with warnings.catch_warnings(action="ignore", category=gm.Note):
            assert len(gm.Collection.read(path)) == 0


@pytest.mark.parametrize("gap", [",", "; ", " ", "\t"])
def test_other_gaps_in_a_tudataset(tmp_path, gap):
    (tmp_path / "DS_A.txt").write_text(f"3{gap}2\n")
    (tmp_path / "DS_graph_indicator.txt").write_text("1\n3\n3\n")
    assert [(g.num_vertices, g.num_edges) for g in gm.Collection.read(tmp_path)] == [
        (1, 0),
        (0, 0),
        (2, 1),
    ]


@pytest.mark.parametrize("content", ["Bw\nBw\n", "t # 0\nv 0 C\nt # 1\nv 0 C\n"])
def test_read_points_to_collections(tmp_path, content):
    (path := tmp_path / "two").write_text(content)
    with pytest.raises(gm.GraphError, match=r"gm\.Collection\.read"):
        gm.read(path)


@pytest.mark.usefixtures("_blocks")
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Bw\n" * 50 + "\nB!\nBww\n", "graph 50, line 52 is not valid graph6"),
        ("Bw\n" * 3 + "Bx\n", "graph 3, line 4 .*padded"),
        ("Bw\n" * 3 + ";Bw\n", "graph 3, line 4 is incremental"),
        (">>sparse6<<" + ":~~?@????\n" * 2, "graph 0, line 1 declares 16,777,216"),
        (">>sparse6<<" + ":~~??O???\n" * 3, "12,582,912 vertices"),
        ("t # 0\nv 0 C\nv 1 C\nt # 1\nv 0 C\ne 0 1\n", "graph 1, line 6: an end"),
        ("t # 0\nv 0 C\nt # 1\nv 0 C\ne 0\n", "graph 1, line 5: .* lacks a vertex id"),
        ("t # 0\nv 0 C\nt # 1\nx 0\n", "graph 1, line 4: 'x 0' is no complete line"),
        ("t # 0\nv 0 C\nt # 1\nv 0 C\nv 0 N\n", "graph 1, line 5: .* another label"),
        ("t # 0\nv 0 C\nt # 1\ne 0 1 x\ne 1 0 y\n", "graph 1, line 5: the edge from 1 to 0"),
        ("t 1 0\nv 0 C\nt 2 1\nv 0 C\nv 1 C\n", "graph 1, line 3 declares 1 edges"),
        ("t 0 1\nv 0 C\nt 1 2\nv 0 C\n", "graph 1, line 3 declares 2 vertices"),
    ],
)
def test_a_bad_graph_is_named(tmp_path, content, message):
    (path := tmp_path / "bad").write_text(content)
    with pytest.raises(gm.GraphError, match=message):
        gm.Collection.read(path)


def test_edges_cannot_be_read_as_arcs(tmp_path):
    (path := tmp_path / "mixed.d6").write_text("&AO\nBw\n")
    with pytest.raises(gm.GraphError, match="graph 1, line 2 holds an undirected graph"):
        gm.Collection.read(path, directed=True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("A", "1, 2\n3, 2\n", r"A\.txt, graph 1, line 2: .* vertex 2, which is in graph 0"),
        ("A", "1, 2\n3, 5\n", "graph 1, line 2: 5 is no vertex from 1 to 4"),
        ("A", "1, 2\nx, 4\n", "graph 1, line 2: x is no vertex"),
        ("A", None, r"lacks DS_A\.txt"),
        ("graph_indicator", "1\n1\n0\n2\n", "line 3: 0 is no graph"),
        ("graph_indicator", "1\n1\n2\n99999999999\n", "line 4: 99999999999 is no graph"),
        ("node_labels", "1\n1\n", "2 labels for the 4 lines"),
    ],
)
def test_a_bad_tudataset(tmp_path, name, content, message):
    for part, lines in {"A": "1, 2\n", "graph_indicator": "1\n1\n2\n2\n", name: content}.items():
        if lines:
            (tmp_path / f"DS_{part}.txt").write_text(lines)
    with pytest.raises(gm.GraphError, match=message):
        gm.Collection.read(tmp_path)


@pytest.mark.parametrize("format", ["graph6", "tve", "tudataset"])
def test_damage_never_crashes_a_reader(tmp_path, format):
    rng, graphs, path = random.Random(9), GRAPHS[2:8], tmp_path / "DS"
    if format == "tudataset":
        tudataset(path, graphs)
    elif format == "tve":
        path.write_text(tve(graphs, "t {vertices} {edges}"))
    else:
        writers = nx.to_graph6_bytes, nx.to_sparse6_bytes, digraph6
        path.write_bytes(b"".join(write(g) for g in graphs for write in writers))
    files, read = sorted(path.iterdir()) if path.is_dir() else [path], 0
    for _ in range(150):
        whole = (file := rng.choice(files)).read_bytes()
        at, noise = rng.randrange(len(whole)), rng.choices(b'\n\n ,01-9~?:&tve#"\xff', k=2)
        rest = whole[at + rng.choice([0, 1, 2, 10**6]) :]
        file.write_bytes(whole[:at] + bytes(noise[: rng.randrange(3)]) + rest)
        with suppress(gm.GraphError), warnings.catch_warnings(action="ignore", category=gm.Note):
            collection = gm.Collection.read(path, format=format)
            assert broken_invariant(union_of(collection).data) is None
            assert all(
                broken_invariant(union_of(collection).member(i)) is None
                for i in range(len(collection))
            )
            read += 1
        file.write_bytes(whole)
    assert 0 < read < 150
