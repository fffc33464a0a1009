"""Patterns from adjacency strings, graph6, NetworkX and files."""

import networkx as nx
import pytest

from gm.errors import Note, PatternError
from gm.frontend.pattern import Pattern
from gm.frontend.query.resolve import as_pattern


@pytest.mark.parametrize(
    ("matrix", "text"), [("0", "a"), ("011101110", "a-b-c-a"), ("001 001\n110", "a, b-c-a")]
)
def test_adjacency(matrix, text):
    assert Pattern.from_adjacency(matrix) == as_pattern(matrix) == Pattern.parse(text)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("", "0 digits is not a square"),
        ("01110111", "8 digits is not a square"),
        ("0120", "column 3 .* holds '2'"),
        ("0111", "row 2, column 2 .* self-loop"),
        ("0100", "row 1, column 2 .* is 1 but row 2, column 1 is 0"),
        ("0" * 33 * 33, "at most 32"),
    ],
)
def test_bad_adjacency(matrix, message):
    with pytest.raises(PatternError, match=message):
        Pattern.from_adjacency(matrix)


@pytest.mark.parametrize("size", [1, 2, 4, 5, 9, 26, 32])
def test_graph6_agrees_with_networkx(size):
    network = nx.gnp_random_graph(size, 0.4, seed=size)
    bits = "".join(str(int(network.has_edge(u, v))) for u in network for v in network)
    with_header, bare = nx.to_graph6_bytes(network), nx.to_graph6_bytes(network, header=False)
    assert Pattern.from_graph6(with_header) == Pattern.from_adjacency(bits)
    assert Pattern.from_graph6(bare.decode()) == Pattern.from_adjacency(bits)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("", "empty"),
        (":Fa@x^", "column 1 .* not sparse6"),
        (b"B\xff", "column 2"),
        ("D~", "5 vertices has 3 characters, not 2"),
        ("~?@?", "at most 32"),
    ],
)
def test_bad_graph6(code, message):
    with pytest.raises(PatternError, match=message):
        Pattern.from_graph6(code)


@pytest.mark.parametrize(
    ("network", "text"),
    [
        (nx.path_graph(3), "0-1-2"),
        (nx.DiGraph(["yx", "xy", "xz"]), "y<->x->z"),
        (nx.MultiGraph(["ab", "ab"]), "a-b"),
        (nx.grid_2d_graph(1, 3), "v0-v1-v2"),
        (nx.Graph([(1, "1")]), "v0-v1"),
    ],
)
@pytest.mark.filterwarnings("ignore::gm.Note")
def test_networkx(network, text):
    assert str(as_pattern(network)) == text


def test_networkx_labels_are_taken_when_asked_for():
    network = nx.DiGraph([("a", "b", {"kind": "pays"}), ("b", "c")])
    nx.set_node_attributes(network, {"a": 0, "b": {"x", "y"}, "c": None}, "group")
    pattern = Pattern.from_networkx(network, label="group", edge_label="kind")
    assert str(pattern) == "a:0, b:x|y, a-[pays]->b->c"
    with pytest.warns(Note, match="'group' and edge attribute 'kind'"):
        assert str(Pattern.from_networkx(network)) == "a->b->c"
    with pytest.raises(PatternError, match=r"no node .* 'grop'; name one of \['group'\]"):
        Pattern.from_networkx(network, label="grop")


def test_bad_networkx():
    with pytest.raises(PatternError, match="self-loop"):
        as_pattern(nx.Graph(["aa"]))
    with pytest.raises(PatternError, match="at most 32"):
        as_pattern(nx.path_graph(33))
    with pytest.raises(PatternError, match="expected a NetworkX graph, not list"):
        Pattern.from_networkx([(0, 1)])


def test_other_objects_are_not_patterns():
    with pytest.raises(PatternError, match=r"type int as a pattern.*Pattern\.read"):
        as_pattern(3)


@pytest.fixture
def read(tmp_path):
    def read(contents):
        path = tmp_path / "query.txt"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return Pattern.read(path)

    return read


@pytest.mark.parametrize(
    ("contents", "text"),
    [
        ("# a loop\na->b\nb->c, c->a\n", "a->b->c->a"),
        ("t - v\ne -1\nv-e", "t-v-e-1"),
        ("1 -2\n", "1-2"),
        ("# by name\ntriangle\n", "a-b-c-a"),
        ("0 1 1\n1 0 0\n1 0 0\n", "a-b, a-c"),
        ("t 3 2\nv 0 7 1\nv 1 0 2\nv 2 7 1\ne 0 1\ne 2 1\n", "v0:7, v1:0, v2:7, v0-v1-v2"),
        ("t 1 2\nv 0 7\nv 1 8\ne 0 1 0\n", "v0:7, v1:8, v0-[0]-v1"),
        ("t # 0\nv 0 C\nv 1 O\ne 0 1 2\nt # -1\n", "v0:C, v1:O, v0-[2]-v1"),
        ("v 0\nv 1\ne 0 1", "v0-v1"),
        ("1 2\n2\t3\n\n3 1\n", "v1-v2-v3-v1"),
        ("1 2\n2 3\n1 3 1\n", "v1-v2-v3, v1!-v3"),
        ("1 -1 2 0\n2 0 3 5\n1 -1 3 5 1\n", "v1, v2:0, v3:5, v1-v2-v3, v1!-v3"),
    ],
)
def test_files(read, contents, text):
    assert str(read(contents)) == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_other_systems_save_them(read, encoding, newline):
    assert str(read(f"a:é{newline}a-b{newline}".encode(encoding))) == "a:é, a-b"


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("\n# nothing\n", "holds no pattern"),
        (b"a:\xe9", "byte 3 is not text"),
        pytest.param("1 2\n" * 200_000, "at most 400,000 bytes", id="huge"),
        ("a-b\nb-?\n", "line 2, column 3"),
        ("t 3 2\nv 0 1\nv 1 1\nv 2 1\ne 0 1\n", "line 1: the header promises 3 vertices and 2"),
        ("t # 0\nv 0 1\nt # 1\nv 0 1\n", "line 3: a second graph"),
        ("v 0 1\ne 0\n", "line 2: expected 'v ID LABEL"),
        ("v 0 1\ne 0 x\n", "line 2: 'x' is not a vertex id"),
        ("v 0 1\ne 0 0\n", "line 2: v0-v0 is a self-loop"),
        ("1 2\n3\n", "line 2: expected the numbers"),
        ("1 5 2 6\n1 7 3 6\n", "line 2: vertex v1 is labelled both 5 and 7"),
        ("1 2\n1 3 1\n", "v3 has only non-edges, and gm has no anti-vertices"),
    ],
)
def test_bad_files(read, contents, message):
    with pytest.raises(PatternError, match=rf"query\.txt: .*{message}"):
        read(contents)


def test_a_missing_file(tmp_path):
    with pytest.raises(PatternError, match=r"absent\.txt: No such file"):
        Pattern.read(tmp_path / "absent.txt")
