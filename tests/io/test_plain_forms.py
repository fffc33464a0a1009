"""Random graphs read back from each form that does not declare itself, and those forms damaged."""

import gzip
import random
import re
from contextlib import suppress

import networkx as nx
import pytest

from gm.errors import GraphError
from gm.io import read, text
from gm.io.lines import integer_rows, named_lists
from gm.io.tables import matrix
from tests.graph.views import arcs_of, both_ways, vertices_of
from tests.io.plain_forms import FORMS, LISTS, MATRICES, random_graph

pytestmark = pytest.mark.filterwarnings("ignore::gm.Note")

SAVED = [
    str.encode,
    lambda content: content.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda content: content.replace("\n", "\r\n").encode("utf-16"),
    lambda content: gzip.compress(content.encode()),
]


def read_as_advised(path, form):
    try:
        return read(path)
    except GraphError as error:
        if form != "numbered triples":
            raise
        likely = re.search(r"columns=\((\d), (\d)\), which is likelier", str(error))
        return read(path, columns=likely.groups())


def assert_same(graph, expected):
    assert set(vertices_of(graph)) == set(expected)
    assert set(arcs_of(graph)) == set(both_ways(expected.edges))


@pytest.mark.parametrize("form", FORMS)
def test_a_graph_reads_back_whatever_the_file_is_called(write, form):
    for seed, save in enumerate(SAVED):
        content, expected, suffix = FORMS[form](random_graph(seed, high=16))
        path = write(save(content), "graph" + suffix * (seed % 2))
        assert_same(read_as_advised(path, form), expected)


@pytest.mark.parametrize("form", FORMS)
def test_a_graph_reads_back_in_many_blocks(write, monkeypatch, form):
    monkeypatch.setattr(text, "BLOCK_SIZE", 100)
    monkeypatch.setattr(integer_rows, "_PIECE", 30)
    monkeypatch.setattr(named_lists, "BATCH", 7)
    monkeypatch.setattr(matrix, "STRIDED_FROM", 0)
    content, expected, _ = FORMS[form](random_graph(9))
    assert_same(read_as_advised(write(content), form), expected)


@pytest.mark.parametrize(
    ("form", "size"),
    [(MATRICES[name], 260) for name in ["plain", "savetxt", "pandas, no index", "R"]]
    + [(LISTS[name], 5000) for name in ["metis", "lad", "both ways", "sif", "lgl, weights"]],
)
def test_a_file_longer_than_its_opening(write, form, size):
    content, expected, _ = form(random_graph(1, size, size))
    assert len(content) > 1 << 16
    assert_same(read(write(content)), expected)


@pytest.mark.parametrize("seed", range(20))
def test_arcs_and_their_values_read_back_from_a_matrix(write, monkeypatch, seed):
    monkeypatch.setattr(matrix, "STRIDED_FROM", [0, 1000][seed % 2])
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(6, 15), 0.3, seed, directed=True)
    values = {arc: rng.choice(["2", "3", "0.5"][: 2 + seed % 3]) for arc in graph.edges}
    content = "".join(",".join(values.get((u, v), "0") for v in graph) + "\n" for u in graph)
    assert arcs_of(read(write(content), directed=True, edge_label="value")) == values


def damaged(content, rng):
    pieces = re.findall(r"\w+|\W", content)
    odd = ["", "\n", " ", "\t", ",", '"', "#", "%", ":", "-1", "0", "1", "1.5", "1e999", "nan", "²"]
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(rng.choice([min(6, len(pieces)), len(pieces)]))
        pieces[place] = rng.choice([*odd, "9" * 12, "9" * 30, "x", "{", rng.choice(pieces)])
    return "".join(pieces[: rng.choice([None, None, rng.randrange(len(pieces))])])


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_graph_or_an_error(write, form):
    rng = random.Random(form)
    content, _, suffix = FORMS[form](random_graph(3, high=8))
    formats = ["edgelist", "matrix", "adjlist", "metis", "lad", "sif", "lgl"]
    for format in [None] * 7 + formats:
        path = write(damaged(content, rng), "graph" + rng.choice(["", suffix]))
        with suppress(GraphError):
            graph = read(path, format=format, directed=rng.random() < 0.3)
            assert len(vertices_of(graph)) == graph.num_vertices
            arcs_of(graph)  # checks the arrays
