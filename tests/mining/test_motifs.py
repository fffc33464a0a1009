import random
import re
import sys
from math import comb
from xml.etree import ElementTree

import igraph
import numpy as np
import pytest

import gm
from gm.conformance import oracle
from gm.conformance.forcing import forced
from gm.driver.programs import Programs
from gm.frontend.query import question_of
from gm.frontend.query.counts import count_together
from tests.shared import SHARED, expected_rows, needs_shared
from tests.using import BACKENDS, query

KARATE = gm.datasets.karate()


def seeded(size, density, directed):
    draw = random.Random(size).random
    pairs = [(u, v) for u in range(size) for v in range(size) if u < v or (directed and u > v)]
    return igraph.Graph(size, [pair for pair in pairs if draw() < density], directed=directed)


def check_against_igraph(k, directed, backend):
    graph = seeded(18, 0.35, directed)
    census, expected = gm.motifs(graph, k, backend=backend), {}
    for number, count in enumerate(graph.motifs_randesu(k)):
        if count == count:  # igraph gives NaN for those that are not connected
            edges = igraph.Graph.Isoclass(k, number, directed).get_edgelist()
            expected[", ".join(f"v{u}{'->' if directed else '-'}v{v}" for u, v in edges)] = count
    assert len(census) == len(expected)
    assert {text: census[text] for text in expected} == expected


def check_against_oracle(k, directed, induced):
    graph = seeded(7, 0.55, directed)
    plain = oracle.Graph(range(7), graph.get_edgelist(), directed)
    census = gm.motifs(graph, k, induced=induced, backend="llvm")
    for pattern, count in census.items():
        links = re.findall(r"(?=(\w)(<->|->|<-|-)(\w))", str(pattern))
        edges = [(a, b) for a, link, b in links if link == "-"]
        arcs = [(a, b) for a, link, b in links if ">" in link]
        arcs += [(b, a) for a, link, b in links if "<" in link]
        wanted = oracle.Pattern(pattern.vertices, edges, arcs)
        assert count == len(oracle.matches(plain, wanted, induced=induced)), pattern


@pytest.mark.parametrize(("k", "directed"), [(3, 0), (4, 0), (5, 0), (6, 0), (3, 1), (4, 1)])
def test_against_igraph(k, directed):
    check_against_igraph(k, bool(directed), "llvm")


@pytest.mark.parametrize(
    ("k", "directed", "backend"),
    [(4, 0, "cppyy_tbb"), (4, 0, "llvm"), (5, 0, "llvm"), (3, 1, "llvm")],
)
def test_compiled_against_igraph(k, directed, backend, compiled):
    check_against_igraph(k, bool(directed), backend)


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(("k", "directed"), [(5, False), (3, True)])
def test_against_the_oracle(k, directed, induced):
    check_against_oracle(k, directed, induced)


@pytest.mark.parametrize(("k", "directed"), [(4, False), (3, True)])
def test_compiled_and_not_induced_against_the_oracle(k, directed, compiled):
    check_against_oracle(k, directed, induced=False)


@needs_shared
@pytest.mark.parametrize(("table", "sizes"), [("small-patterns", (4, 5)), ("directed", (3,))])
def test_against_other_systems(table, sizes):
    rows, censuses = expected_rows(table), {}
    graph = gm.read(SHARED / "graphs" / rows[0]["graph"], directed=table == "directed")
    for row in rows:
        k, induced = len(gm.Pattern.parse(row["pattern"]).vertices), row["induced"] == "1"
        if k in sizes and row["mappings"] == "0":
            if (k, induced) not in censuses:
                censuses[k, induced] = gm.motifs(graph, k, induced=induced, backend="llvm")
            assert censuses[k, induced][row["pattern"]] == int(row["count"]), row
    assert {k for k, _ in censuses} == set(sizes)


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_empty_graph(backend):
    assert list(gm.motifs([], 3, backend=backend).values()) == [0, 0]


def test_counts_past_63_bits():
    leaves = 3_900_000
    hub = np.stack([np.zeros(leaves, np.int64), np.arange(1, leaves + 1)], axis=1)
    census = gm.motifs(hub, 4, backend="llvm")
    assert census["4-star"] == sum(census.values()) == comb(leaves, 3) > 2**63
    assert census.to_pandas()["count"].tolist()[0] == comb(leaves, 3)


def test_patterns_counted_together_share_their_programs(monkeypatch):
    runs, run = [], Programs.count
    monkeypatch.setattr(Programs, "count", lambda *a, **k: runs.append(1) or run(*a, **k))
    queries = [forced(query(KARATE, pattern).induced()) for pattern in gm.patterns.connected(4)]
    alone, separate = [each.count() for each in queries], len(runs)
    assert count_together([question_of(each) for each in queries])[0] == alone
    assert len(runs) - separate < separate


def test_a_census_is_a_mapping_up_to_isomorphism():
    census = gm.motifs(KARATE, 4, backend="llvm")
    assert census["square"] == census["w-x-y-z-w"] == census[gm.patterns.cycle(4)] == 36
    assert not any(key in census for key in ("triangle", "a-", 4, [], "a:x-b-c-d"))
    assert "a-b-c, a!-c" not in gm.motifs(KARATE, 3, induced=False, backend="llvm")


def test_a_census_shows_as_a_table():
    census = gm.motifs(KARATE, 3, backend="llvm")
    assert repr(census).splitlines()[2].split() == ["45", "a-b-c-a", "triangle"]
    assert census.to_pandas().to_numpy().tolist()[1] == ["a-b-c-a", "triangle", 45]
    table = ElementTree.fromstring(gm.motifs(seeded(6, 0.5, True), 3)._repr_html_())
    assert len(table.findall(".//{*}svg")) == 13


@pytest.mark.parametrize(("ending", "mark"), [("svg", b"<svg"), ("png", b"PNG"), ("pdf", b"%PDF")])
def test_plot(ending, mark, tmp_path):
    gm.motifs(seeded(6, 0.5, ending == "svg"), 3).plot(path := tmp_path / f"chart.{ending}")
    assert mark in path.read_bytes()[:300]


def test_plot_says_what_it_needs(tmp_path, monkeypatch):
    census = gm.motifs(KARATE, 3)
    with pytest.raises(gm.QueryError, match=r"\.svg, \.png or \.pdf"):
        census.plot(tmp_path / "chart.gif")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(gm.Error, match=r"gm-patterns\[plot\]"):
        census.plot(tmp_path / "chart.svg")


@pytest.mark.parametrize(
    "arguments", [{"k": 2}, {"k": 7}, {"k": 4.0}, {"k": 3, "induced": 1}, {"k": 3, "thread": 1}]
)
def test_bad_arguments(arguments):
    with pytest.raises(gm.QueryError, match=list(arguments)[-1]):
        gm.motifs(KARATE, **arguments)
