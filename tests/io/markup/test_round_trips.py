"""Random graphs come back from every format, and damaged files never crash a parser."""

import gzip
import io
import random
import re
import sys

import pytest

from gm.errors import GraphError
from gm.graph.graph import Graph
from gm.io import read
from gm.io.detection import detect_format
from gm.io.formats import FORMATS
from gm.io.markup import streaming
from gm.io.read_options import ReadOptions
from gm.io.source import open_source
from tests.graph.views import arcs_of, contents
from tests.io.markup.written import FORMS, sample

SAVED = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: gzip.compress(("\n" + text.rstrip()).encode()),
]


def expected(source, labels):
    return contents(Graph.from_networkx(source, labels.get("label"), labels.get("edge_label")))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_a_random_graph_comes_back(write, monkeypatch, form):
    for seed in range(20):
        monkeypatch.setattr(streaming, "PIECE_SIZE", [1 << 20, 1, 7, 50][seed % 4])
        text, source, labels = sample(form, seed, directed=seed % 3 == 0)
        path = write(SAVED[seed % 5](text), "graph")
        for options in labels, {}:
            graph = read(path, directed=source.is_directed(), **options)
            assert contents(graph) == expected(source, options), seed
            assert graph.dropped_repeats == 0


@pytest.mark.parametrize("form", FORMS)
def test_standard_input(monkeypatch, form):
    text, source, labels = sample(form, 1, directed=False)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert contents(read("-", **labels)) == expected(source, labels)


SPLINTERS = [*'[]{}<>"\\,:;=*%#&-0\n', "null", "true", "[]", "{}", "-1", "1e999", "nan", "9" * 30]
SPLINTERS += ["9" * 5000, "\\ud800", "&#xD800;", "²", "٣", "\x85", "\x0c", "--", "subgraph"]


def mutated(text, rng):
    tokens = re.findall(r'"[^"\n]*"|\w+|\s+|.' if rng.random() < 0.7 else r"(?s).", text)
    for _ in range(rng.randint(1, 3)):
        at, other = (rng.randrange(len(tokens) + 1) for _ in range(2))
        tokens[at : at + rng.choice([0, 1, 1, 1, 4, 10**6])] = rng.choice(
            [[], [rng.choice(SPLINTERS)], tokens[other : other + 1], tokens[other : other + 12]]
        )
    return "".join(tokens)


@pytest.mark.filterwarnings("error", "ignore::gm.Note")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_damaged_file_gives_a_graph_or_an_error(write, form, seed):
    rng, rounds, refused = random.Random(seed), 60, 0
    text, source, labels = sample(form, seed + 2, directed=seed % 2 == 0)
    with open_source(write(text)) as opened:
        format = detect_format(opened, ReadOptions())
    assert FORMATS[format].reader.startswith(("markup", "lines"))
    for _ in range(rounds):
        path = write(mutated(text, rng))
        options = rng.choice([labels, {}]) | rng.choice([{"format": format}, {}])
        try:
            arcs_of(read(path, directed=source.is_directed(), **options))  # checks the arrays
        except GraphError:
            refused += 1
    assert 0 < refused < rounds
