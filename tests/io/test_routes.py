"""Small files, large files and the line-by-line parser all give the same graph."""

import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gm.errors import GraphError
from gm.graph.graph import Graph
from gm.io import read, text
from gm.io.tables import bulk, table
from tests.graph.views import contents

seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
ROUTES = [
    [],
    [(bulk, "ARROW_FROM", 0)],
    [(bulk, "ARROW_FROM", 0), (text, "BLOCK_SIZE", 40)],
    [(table, "_SLOW_BLOCK", 10)],
    [(bulk, "parse", lambda *_: None)],
]


def outcomes(path, **options):
    for route in ROUTES:
        with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
            for change in route:
                patch.setattr(*change)
            try:
                yield contents(read(path, directed=True, **options))
            except GraphError as error:
                yield str(error)


@st.composite
def saved_tables(draw):
    """Some arcs, and a file in which someone might have saved them."""
    names = st.sampled_from(["NA", "null", "007", "Zoë", "x", "true", "a-b"])
    vertex = draw(st.sampled_from([st.integers(0, 9), st.integers(-(2**64), 2**64), names]))
    arcs = draw(st.lists(st.tuples(vertex, vertex), min_size=1, max_size=20))
    delimiter = draw(st.sampled_from([" ", "\t", ",", ";", ", ", "   "]))
    quote = draw(st.sampled_from(["", '"']))
    point = draw(st.sampled_from(["", ".0"])) if vertex is not names else ""
    rows = [["source", "target"], *([f"{u}{point}", f"{v}{point}"] for u, v in arcs)]
    if draw(st.booleans()):
        rows = [[str(i) if i else "id", *row] for i, row in enumerate(rows)]
    if draw(st.booleans()):
        rows = [[*row, "0.5" if i else "weight"] for i, row in enumerate(rows)]
    lines = [delimiter.join(quote + field + quote for field in row) for row in rows]
    for extra in draw(st.lists(st.sampled_from(["", "  ", "# a remark"]), max_size=3)):
        lines.insert(draw(st.integers(0, len(lines))), extra)
    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return arcs, (end.join(lines) + draw(st.sampled_from(["", end]))).encode(encoding)


@seeded
@given(saved_tables())
def test_a_table_reads_as_it_was_saved(write, saved):
    arcs, content = saved
    expected = contents(Graph.from_edges(arcs, directed=True))
    assert list(outcomes(write(content))) == [expected] * len(ROUTES)


ODD = [
    "",
    " ",
    "07",
    "-1",
    "+1",
    "0x1",
    "1.0",
    "a",
    "a b",
    '"1"',
    ' "1"',
    '"',
    "#",
    "%",
    "\xa0",
    "{}",
]


@seeded
@given(
    st.sampled_from(" \t,"),
    st.integers(2, 3).flatmap(
        lambda width: st.lists(st.lists(st.sampled_from("0123"), min_size=width, max_size=width))
    ),
    st.lists(st.tuples(st.integers(0, 99), st.sampled_from(ODD)), max_size=2),
)
def test_routes_agree_on_odd_files(write, delimiter, rows, changes):
    for place, field in changes if rows else ():
        rows[place % len(rows)][place // 7 % len(rows[0])] = field
    first, *others = outcomes(write("".join(delimiter.join(row) + "\n" for row in rows)))
    assert others == [first] * len(others)


def test_a_large_file_goes_through_pyarrow(write, monkeypatch):
    edges = np.random.default_rng(0).integers(0, 10**6, (400_000, 2))
    path = write("# a comment\n" + "".join(f"{u}\t{v}\r\n" for u, v in edges.tolist()))
    monkeypatch.delattr(bulk, "_with_numpy")
    monkeypatch.delattr(table.Cells, "of")
    graph, expected = read(path, header=False), Graph.from_edges(edges)
    assert np.array_equal(graph.ids, expected.ids)
    assert np.array_equal(graph._data.csr.neighbours, expected._data.csr.neighbours)


def test_a_small_file_imports_no_heavy_library(write):
    paths = write("source,target\na,b\n", "names.csv"), write("0 1\n1 2\n"), write("0 x\n", "l.txt")
    script = """
import sys
from gm.io import read
read(sys.argv[1]), read(sys.argv[2], labels=sys.argv[3])
print(*{"pyarrow", "pandas", "scipy", "networkx", "igraph", "pooch"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script, *paths], text=True) == "\n"
