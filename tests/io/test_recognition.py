"""Texts that could be read in two ways, and those that gm must name rather than read."""

import gzip
import re
import subprocess
import sys
import warnings

import pytest

from gm.errors import GraphError, Note
from gm.graph.columns import choose_ends
from gm.io import read, text
from tests.graph.views import arcs_of, both_ways, vertices_of

pytestmark = pytest.mark.filterwarnings("error")

MESH = "6 6\n2 3\n1 3 4\n1 2 4\n2 3 5\n4\n\n"
CUBIC = "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n"
RING = [(v, v % 6 + 1) for v in range(1, 7)]


def pairs(edges):
    return [tuple(int(v) if v.isdigit() else v for v in edge) for edge in edges.split()]


@pytest.mark.parametrize(
    ("content", "edges", "message"),
    [
        ("1 2 5\n1 3 7\n3 2 1\n", "12 13 32", None),
        ("1 1 5\n1 2 3\n3 2 4\n", "12 32", None),
        ("0 1 1 7\n0 2 1 8\n1 2 1 9\n2 3 1 9\n", "01 02 12 23", None),
        ("0 1 1\n2 0 1\n1 2 0\n", "01 20 12", "could be a 3 by 3 matrix"),
        ("0 2 3\n2 0 4\n3 4 0\n", "01 02 12", "rows could be edges"),
        ("0 1 1\n1 0 0\n1 0 0\n", "01 02", "rows could be edges"),
        (",a,b\na,0,1\nb,1,0\n", "ab", None),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "ab bc ca", "not symmetric"),
        (",a,b,c\na,,1,1\nb,,,1\nc\n", "ab bc ac", None),
        ("6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n1 5\n", "12 23 34 45 56 61", "read as METIS"),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "01 02 03 12 13 23", "adjacency list"),
        ("0 1 2 3\n1 2 3\n2 3\n3\n", "01 02 03 12 13 23", "adjacency list"),
        ("a b c\nb c d\nc d\nd e\n", "ab ac bc bd cd de", "adjacency list"),
        ("0 1 2 3 4\n1\n2\n3\n4\n", "01 02 03 04", "adjacency list"),
        ("a,b;c\nb,c;d\nc,d\n", "ab ac bc bd cd", None),
        ("a x b c\nb x c d\nc x d e\n", "ab ac bc bd cd ce", "read as SIF"),
        ("0 1 1 0 0;\n1 0 1 0 0;\n1 1 0 1 0;\n0 0 1 0 1;\n0 0 0 1 0;\n", "01 02 12 23 34", None),
        ("Report\t\t\na\tx\tb\nb\tx\tc\nc\tx\td\n", "ab bc cd", "1 line of title|one set of ids"),
        ("a: b\nb: c\n", "ab bc", None),
        ("4\n3 1 2 3\n3 0 2 3\n3 0 1 3\n3 0 1 2\n", "01 02 03 12 13 23", None),
        ("a pp b\nc pp d\n", "ab cd", "read as SIF"),
        ("# first\n1 2\n2 3\n# second\n3 4\n", "12 23 34", None),
        ("#edges\n1,2\n2,3\n", "12 23", None),
        ("a,x,5\na,y,3\nb,x,1\nc,y,1\nc,z,4\n", "ax ay bx cy cz", None),
    ],
)
def test_what_a_doubtful_text_is_read_as(write, content, edges, message):
    if message:
        with pytest.warns(Note, match=message):
            graph = read(write(content))
    else:
        graph = read(write(content))
    assert arcs_of(graph) == both_ways(pairs(edges))


@pytest.mark.parametrize("suffix", [".graph", ".sif", ".adj", ".adjlist", ".lad", ".lgl"])
@pytest.mark.parametrize("row", ["{} {}\n", "{} {} 0.5\n"])
def test_an_edge_list_stays_one_under_any_name(write, suffix, row):
    content = "".join(row.format(*edge) for edge in RING)
    assert arcs_of(read(write(content, "graph" + suffix))) == both_ways(RING)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 0 1 0\n1 1 0 0\n0 1 1 1\n0 0 0 1\n0 0 0 0\n", "5 rows and 4 columns: an incidence"),
        (",e,f,g\na,1,0,1\nb,1,1,1\nc,0,0,1\nd,1,1,1\n", "rectangular or incidence"),
        (",x,y,z\na,1,5,2\nb,3,1,7\nc,4,6,1\n", "rows such as 'a' but columns such as 'x'"),
        (",a,b,c,d\na,0,1,1,0\nb,1,0,0,1\nc,1,0,0,0\n", "may be cut off"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0\n", "column named 'c' but no such row"),
        (",a,b,c,d\na,0,1,1,0\nb,1,0,l,1\nc,1,0,0,0\nd,0,1,0,0\n", "line 3: the cell 'l'"),
        ("0 1 1 0 0\n1 0 1 0 0\n1 1 0 1\n0 0 1 0 1\n0 0 0 1 0\n", "line 3 has 4 cells"),
        ("0 1 5 2\n2 0 3 4\n1 3 0 6\n3 2 7 0\n", "format='matrix' .* format='edgelist'"),
        (MESH.replace("1 2 4", "1 2 6"), "vertex 3 lists 6, but 6 does not list 3"),
        (MESH.replace("6 6", "6 7"), "declares 7 edges, but the file has 6"),
        (MESH.replace("6 6", "2000000000 6"), "declares 2,000,000,000 vertices"),
        ("5\n2 1 2\n3 0 2 3\n3 0 1\n2 1 4\n1 3\n", "line 4 does not list as many"),
        ("2000000000\n2 1 2\n1 0\n1 0\n", "declares 2,000,000,000 vertices"),
        ("2000000000 5\n0 1\n1 2\n2 3\n3 4\n4 0\n", "declares 2,000,000,000 vertices"),
        ("6 9\n0 1 5\n1 2 5\n0 3 1\n", "declares 9 edges, but the file has 3"),
        ("3 4 2\n1 4\n3 2\n", "3 by 4 matrix"),
        ("0 1\n1 2\n2 3 0\n3 4\n4 0\n", "line 3: .* 3 fields"),
        ("0 1\n1 2\n2 3\n3\n", "line 4: '3' lacks"),
        ("a b\nb c\nc d e\nd a\n", "line 3: .* 3 fields"),
        ("0: 1(4) 2(7)\n1: 2(1)\n", r"'1\(4\)' is no bare name"),
        ("011\n101\n110\n", "nothing between its cells"),
        ("2001 0 1\n2001 0 2\n2001 1 2\n2001 1 3\n2001 2 3\n", r"\(1, 2\), which is likelier"),
        ("a,b,c,d,\n0,1,1,0,a\n1,0,0,1,b\n1,0,0,0,c\n0,1,0,0,d\n", "matrix"),
        ("AdjacencyGraph\n2\n1\n0\n1\n1\n", "Ligra"),
    ],
)
def test_what_cannot_be_read_is_named(write, content, message):
    with pytest.raises(GraphError, match=message):
        read(write(content))


@pytest.mark.parametrize("content", [MESH, CUBIC, "4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n"])
def test_columns_cannot_make_an_edge_list_of_neighbours(write, content):
    with pytest.raises(GraphError, match="columns= does not apply"):
        read(write(content), columns=(0, 1))


@pytest.mark.parametrize("content", [MESH, "a b c\nb c d\nc d\nd e\n"])
def test_no_advice_leads_from_lists_to_columns(write, content):
    with pytest.raises(GraphError, match=r"format='(metis|adjlist)'") as error:
        read(write(content), format="edgelist")
    assert "columns=" not in str(error.value)


@pytest.mark.parametrize(
    ("content", "options", "vertices", "arcs"),
    [
        (
            "3 2 11\n7 2 5\n8 1 5 3 6\n9 2 6\n",
            {"label": "weight", "edge_label": "weight"},
            {1: "7", 2: "8", 3: "9"},
            {(1, 2): "5", (2, 1): "5", (2, 3): "6", (3, 2): "6"},
        ),
        ("3\n4 2 1 8 2 9\n5 0\n6 1 1 7\n", {"directed": True}, {0: "4", 1: "5", 2: "6"},
         {(0, 1): "8", (0, 2): "9", (2, 1): "7"}),
        ("# a\nb 0.5\n# c\n", {"edge_label": "weight", "directed": True},
         dict.fromkeys("abc"), {("a", "b"): "0.5"}),
    ],
)  # fmt: skip
def test_labels(write, content, options, vertices, arcs):
    graph = read(write(content), **options)
    assert (vertices_of(graph), arcs_of(graph)) == (vertices, arcs)


def test_a_relation_is_a_label_on_request(write):
    path = write("a b\tpp\tc\td\nc\tpd\td\n", "graph.sif")
    expected = {("a b", "c"): "pp", ("a b", "d"): "pp", ("c", "d"): "pd"}
    assert arcs_of(read(path, directed=True, edge_label="relation")) == expected


@pytest.mark.parametrize("content", [MESH, ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "a: b\nb: a\n"])
def test_an_edge_listed_at_both_ends_is_no_repeat(write, content):
    assert read(write(content)).dropped_repeats == 0


@pytest.mark.parametrize(
    ("content", "options", "ids"),
    [
        ("6\n0 1\n1 3\n3 0\n", {}, range(6)),
        ("4\n0 1\n1 2\n2 0\n0 2\n", {}, range(3)),
        ("40 5\n1 2\n2 3\n3 4\n4 5\n1 9\n", {}, range(1, 41)),
        ("6 2\nsource target\n0 1\n0 5\n", {}, range(6)),
        ("6 2\n0 1\n0 5\n", {"header": True}, range(6)),
    ],
)
def test_a_size_line_declares_isolated_vertices(load, content, options, ids):
    with warnings.catch_warnings(action="ignore", category=Note):
        assert load(content, **options).ids.tolist() == list(ids)


def test_ends_are_asked_for_where_the_values_leave_a_doubt(write):
    path = write("1000 1100 1107\n1000 1100 1114\n1020 1107 1114\n1020 1107 1121\n1040 1114 1121\n")
    with pytest.raises(GraphError, match=re.escape("pass columns=(1, 2), which is likelier")):
        read(path)


def test_ends_are_chosen_from_python_values():
    sample = [[0.5, 0.7, 0.9, 1.5], [1.0, 1.0, 2.0, 3.0], [2, 3, 3, 4], [None] * 4]
    with pytest.warns(Note, match="source='who', target='whom'"):
        assert choose_ends(["when", "who", "whom", "x"], "it", "source=", sample) == (1, 2)


@pytest.mark.parametrize(
    "field", ["x" * (2 * text.MAX_LINE), '1,2\n# a ""b""\n' * 30_000], ids=["one line", "many"]
)
def test_a_quoted_field_may_be_long(write, monkeypatch, field):
    monkeypatch.setattr(text, "BLOCK_SIZE", 100_000)
    path = write(f'from,to,note\n5,6,"{field}"\n6,7,\n7,8,"{field}"\n')
    assert arcs_of(read(path)) == both_ways(pairs("56 67 78"))


@pytest.mark.parametrize(
    "padding", ["\n" * 300_000 + "# a b\n", " " * 300_000], ids=["lines", "spaces"]
)
def test_long_runs_of_blanks_do_not_stall_recognition(write, padding):
    assert read(write(padding + "1 2\n1 3\n2 3\n3 4\n5 6\n")).num_edges == 5


def test_a_format_is_told_below_long_comments(write):
    assert read(write("% a remark\n" * 10_000 + CUBIC)).num_edges == 6


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on address space")
def test_comments_are_not_held(write):
    block = gzip.compress(b"".join(b"# %d %b\n" % (i, b"x" * 900) for i in range(9000)), 1)
    script = """
import resource, sys
from gm.io import read
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**27,) * 2)
print(read(sys.argv[1]).num_edges)
"""
    path = write(block * 25 + gzip.compress(b"0 1\n1 2\n"))
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True) == "2\n"
