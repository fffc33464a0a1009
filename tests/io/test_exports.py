"""What spreadsheets, data frames and databases put around a graph, and what only looks like one."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of

pytestmark = pytest.mark.filterwarnings("error")

KARATE = list(nx.karate_club_graph().edges)
FAMILIES = nx.florentine_families_graph()
TIES = list(FAMILIES.edges)


def lines(form, edges):
    return "".join(form.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(edges))


def check(graph, edges):
    assert set(arcs_of(graph)) == set(both_ways(edges))
    assert set(vertices_of(graph)) == {end for edge in edges for end in edge}


def noted(call, message):
    with pytest.warns(Note) as notes:
        graph = call()
    assert any(message in str(note.message) for note in notes)
    return graph


def saved(frame, kind, **options):
    getattr(frame, f"to_{kind}")(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("kind", "row", "column"),
    [
        *((kind, "Total", "Total") for kind in ("csv", "excel", "parquet")),
        ("csv", "Summe", "Summe"),
        ("csv", "Grand Total", None),
        ("csv", None, "Total"),
    ],
)
def test_totals_are_no_vertex(write, kind, row, column):
    frame = nx.to_pandas_adjacency(FAMILIES, dtype=int)
    if column:
        frame[column] = frame.sum(axis=1)
    if row:
        frame.loc[row] = frame.sum()
    check(noted(lambda: read(write(saved(frame, kind))), "left out the totals"), TIES)


def test_a_cross_table_keeps_integer_ids_without_its_margins(write):
    sources, targets = map(pd.Series, zip(*both_ways(KARATE), strict=True))
    path = write(pd.crosstab(sources, targets, margins=True).to_csv())
    check(noted(lambda: read(path), "left out the totals"), KARATE)


def test_a_hub_is_no_total(write):
    edges = ["ab", "cd", "ah", "bh", "ch", "dh"]  # its row is the sum of the others
    check(
        read(write(nx.to_pandas_adjacency(nx.Graph([*map(tuple, edges)])).to_csv())),
        [*map(tuple, edges)],
    )
    edges = [("a", "b"), ("b", "c"), ("c", "Total")]
    path = write(nx.to_pandas_adjacency(nx.Graph(edges)).to_csv())
    check(noted(lambda: read(path), "'Total' was read as a vertex"), edges)


@pytest.mark.parametrize(
    ("above", "form", "below", "edges"),
    [
        ("| from | to |\n|---|:--|\n", "| {u} | {v} |", "", TIES),
        (" src | dst\n-----+-----\n", " {u} | {v}", "(78 rows)\n", KARATE),
        ("+---+---+\n| src | dst |\n+---+---+\n", "| {u} | {v} |", "+---+---+\n", KARATE),
        ("--- ---\n", "{u} {v}", "--- ---\n", TIES),
        ("```csv\nfrom,to\n", "{u},{v}", "```\n", TIES),
        ("", "e {u} {v}", "", KARATE),
    ],
)
def test_frames_and_tags_are_no_ids(load, above, form, below, edges):
    check(load(above + lines(form, edges) + below), edges)


@pytest.mark.parametrize(
    ("content", "edges", "message"),
    [
        ("0,1\n" + lines("{u},{v}", TIES), TIES, "for a header"),
        ("34 78 3\n" + lines("{u} {v} 7", KARATE), KARATE, "numbers of vertices and edges"),
        ("game,rated,white_id,black_id\n" + lines("g{i},TRUE,{u},{v}", TIES), TIES, "white_id"),
        (json.dumps([[1_600_000_000 + i, *e] for i, e in enumerate(KARATE)]), KARATE, "(1, 2)"),
        (json.dumps([[u, "wed", v] for u, v in TIES]), TIES, "(0, 2)"),
        (
            "name,friends\n" + "".join(f"{u},{'|'.join(FAMILIES[u])}\n" for u in FAMILIES),
            TIES,
            "for a header",
        ),
        (
            "name,pal1,pal2,pal3\n"
            + "".join(f"s{u},s{(u + 1) % 9},s{(u + 2) % 9},s{(u + 4) % 9}\n" for u in range(9)),
            [(f"s{u}", f"s{(u + step) % 9}") for u in range(9) for step in (1, 2, 4)],
            "for a header",
        ),
    ],
)
def test_read_with_a_note(write, content, edges, message):
    check(noted(lambda: read(write(content)), message), edges)


def test_records_whose_keys_are_roles(write):
    check(read(write(json.dumps([{"caller": u, "callee": v} for u, v in KARATE]))), KARATE)


def test_users_and_items_that_share_numbers_stay_apart(write):
    rows = [(u, (u + step) % 9) for u in range(9) for step in (1, 3)]
    path = write("user_id,film,film_id\n" + lines("{u},f{v},{v}", rows))
    check(noted(lambda: read(path), "also look like"), [(str(u), f"f{v}") for u, v in rows])


def test_a_numbered_header_above_numbers_is_noted(write):
    edges = [(u + 100, v + 100) for u, v in KARATE]
    path = write(pd.DataFrame(edges).to_csv(index=False))
    check(noted(lambda: read(path), "header=True skips it"), [(0, 1), *edges])
    check(read(path, header=True), edges)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("{u} {v}", KARATE) + "-1 -1\n", "-1 was read as a vertex"),
        ("Id,Label\n0,ann\n1,bo\n2,cy\n", "table of vertices"),
        ("0 0 1 2 3\n1 2 2 3 4\n", "each column were an edge"),
        ('from,to\n0,"[1, 2]"\n1,"[0, 2]"\n2,"[0, 1]"\n', "a list of others"),
        ("wer,kennt\na,b|c\nb,c|d\nc,d\n", "if it is a header"),
    ],
)
def test_doubts_are_noted(write, content, message):
    noted(lambda: read(write(content)), message)


@pytest.mark.parametrize(
    ("content", "message", "way_out"),
    [
        (lines("{u}:{v}", KARATE), "delimiter=':'", {"delimiter": ":"}),
        (lines("{u}-{v}", KARATE), "delimiter='-'", {"delimiter": "-"}),
        (
            "From Bank,Account,To Bank,Account\n"
            + "".join(f"{u % 4},{u},{v % 4},{v}\n" for u, v in KARATE),
            r"columns=\(1, 3\), which is likelier",
            {"columns": (1, 3), "header": True},
        ),
    ],
)
def test_advice_leads_to_the_graph(write, content, message, way_out):
    with pytest.raises(GraphError, match=message):
        read(path := write(content))
    check(read(path, **way_out), KARATE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n".join(" ".join(map(str, ends)) for ends in zip(*KARATE, strict=True)), "transpose"),
        (lines("edge({u},{v}).", KARATE), "in brackets"),
        (lines("{u} {v};", KARATE), "rows end in ';'"),
        ("1 2\n2 3\n---\n1 3\n3 4\n", "line 3"),
        (lines("- source: {u}\n  target: {v}", TIES), "YAML"),
        ("DGS004\nnull 0 0\nan 1\n", "GraphStream"),
        (">a\nACGT\n>b\nGGCA\n", "FASTA"),
        ("numpy >= 1.2\nscipy >= 1.0\n", "requirements"),
        ("Title\n 4 1 1 2\nRUA 5 5 11 0\n(6I3) (11I3) (5E15.8)\n", "Boeing"),
        (pd.crosstab(*map(pd.Series, zip(*TIES, strict=True))).to_csv(), "no such column"),
        (
            "".join(" ".join(map(str, row)) + "\n" for row in nx.Graph(KARATE).adj.values()),
            "write each as a vertex and then its neighbours",
        ),
    ],
)
def test_refused_with_the_cause(write, content, message):
    with pytest.raises(GraphError, match=message):
        read(write(content))


def test_a_list_of_targets_is_no_vertex(write):
    path = write(json.dumps([{"name": u, "imports": list(FAMILIES[u])} for u in FAMILIES]))
    with pytest.raises(GraphError, match="lists of targets"):
        read(path, columns=("name", "imports"))


@pytest.mark.parametrize("kind", ["excel", "feather", "parquet", "folder"])
def test_labels_from_any_table(write, tmp_path, kind):
    frame = pd.DataFrame({"team": ["red", "blue", "red"], "id": [3, 2, 1], "age": [7, 8, 9]})
    if kind == "folder":
        frame.to_parquet(labels := tmp_path / "parts", partition_cols=["team"])
    else:
        labels = write(saved(frame, kind), "labels")
    graph = read(write("1 2\n2 3\n"), labels=labels, label="team")
    assert vertices_of(graph) == {1: "red", 2: "blue", 3: "red"}
