import sys
from datetime import datetime

import pytest

from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of
from tests.io.binary_files import xlsx
from tests.io.test_unpacking_limits import workbook

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [["Source", "Target", "Kind"], [1, 2.0, "x"], ["2", 3, "a,\tb\n"]]
PATH = both_ways([(1, 2), (2, 3)])


def test_a_sheet_is_read_as_a_table(write):
    graph = read(write(xlsx(Sheet1=EDGES)), directed=True, edge_label="kind")
    assert arcs_of(graph) == {(1, 2): "x", (2, 3): "a,\tb"}
    assert read(write(xlsx(Sheet1=EDGES)), text_ids=True).ids.tolist() == ["1", "2", "3"]
    assert arcs_of(read(write(xlsx(pasted=[["1;2"], ["2;3"]])))) == PATH


def test_a_title_and_margins(write):
    rows = [[], [None, "Table S1, of contacts"], [], *([None, *row] for row in EDGES)]
    with pytest.warns(Note, match=r"\(S1\), line 2: skipped 1 line of title"):
        assert arcs_of(read(write(xlsx(Empty=[], S1=rows)))) == PATH


@pytest.mark.parametrize("zero", [0, None])
def test_an_adjacency_matrix(write, zero):
    rows = [[None, *"abcd"], ["a", zero, 1, zero, zero], ["b", 1, zero, 0.5, zero]]
    rows += [["c", zero, 0.5, zero, zero], ["d", *[zero] * 4]]
    graph = read(write(xlsx(Sheet1=rows)))
    assert (arcs_of(graph), graph.num_vertices) == (both_ways(["ab", "bc"]), 4)


def test_nodes_and_edges(write):
    nodes = [["Id", "Team"], [1, "red"], [2, None], [4, 7.0]]
    path = write(xlsx(Readme=[["about", "this"]], Nodes=nodes, Sheet3=EDGES))
    assert vertices_of(read(path)) == dict.fromkeys([1, 2, 3, 4])
    graph = read(path, label="team")
    assert (arcs_of(graph), vertices_of(graph)) == (PATH, {1: "red", 2: None, 3: None, 4: "7"})
    with pytest.warns(Note, match="no column such as 'id' .* left out"):
        assert read(write(xlsx(nodes=[["id"], ["x"]], edges=EDGES))).num_vertices == 3


def test_other_sheets(write):
    with pytest.warns(Note, match=r"read the sheet 'b', and left out \['a'\]"):
        assert arcs_of(read(write(xlsx(a=[["gene", "score"], [7, 8]], b=EDGES)))) == PATH
    with pytest.raises(GraphError, match=r"several sheets .*\['a', 'b'\]; name the right one"):
        read(write(xlsx(a=EDGES, b=EDGES)))
    with pytest.warns(Note, match="left out"):
        assert arcs_of(read(write(xlsx(a=EDGES[:2], edges=EDGES)))) == PATH


def test_dates(write):
    day = datetime(2024, 9, 2)
    rows = [["from", "to", "when"], ["TP53", day, day.replace(hour=5)]]
    with pytest.warns(Note, match="2024-09-02 is a date among names"):
        graph = read(write(xlsx(genes=rows)), directed=True, edge_label="when")
    assert arcs_of(graph) == {("TP53", "2024-09-02"): "2024-09-02T05:00:00"}


def test_formulas(write):
    def sheet(result):
        return workbook(f"<row><c><v>1</v></c><c><f>A1+1</f><v>{result}</v></c></row>")

    assert arcs_of(read(write(sheet(2)))) == both_ways([(1, 2)])
    assert arcs_of(read(write(xlsx(a=[EDGES[0], [1, 2, "=1+1"], [2, 3, "=A1"]])))) == PATH
    for content in sheet(""), sheet(0), xlsx(a=[*EDGES, ["=A2", "=B3"]]):
        with pytest.raises(GraphError, match="formulas whose results were never saved"):
            read(write(content))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no sheet with anything in it"),
        ([*EDGES, [], [3, None, "x"]], r"\(a\), line 5: .* lacks a vertex id"),
        ([*EDGES, [3, 1.23456789012345e17]], "line 4: .* lost digits"),
        ([*EDGES, [3, "#N/A"]], "line 4: #N/A is a spreadsheet's error"),
    ],
)
def test_faults(write, rows, message):
    with pytest.raises(GraphError, match=message):
        read(write(xlsx(a=rows)))


def test_the_extra_is_named(write, monkeypatch):
    path = write(xlsx(a=EDGES))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match=r"gm-patterns\[xlsx\]"):
        read(path)
