"""A collection's answers are those of its graphs, one by one."""

import json
from itertools import combinations
from math import comb

import igraph
import networkx as nx
import numpy as np
import orca
import pandas as pd
import pytest

import gm
from gm.conformance import oracle
from gm.conformance.forcing import forced
from gm.cost.thresholds import THRESHOLDS
from gm.frontend.query import tuned
from tests.collections.graphs import random_graphs

GRAPHS = {directed: random_graphs(5, 25, directed) for directed in (False, True)}
PLAIN = gm.Collection(GRAPHS[False])
PATTERNS = [
    (False, oracle.Pattern("abc", ["ab", "bc", "ca"])),
    (False, oracle.Pattern("abcde", ["ab", "bc", "cd", "de"])),
    (False, oracle.Pattern("abcd", ["ab", "bc", "cd"], non_edges=["ad"], labels={"b": "C"})),
    (False, oracle.Pattern("abc", ["ab", "bc"], edge_labels={"ab": 2})),
    (True, oracle.Pattern("abc", arcs=["ab", "bc"], non_arcs=["ca"], labels={"a": "C"})),
]


def as_oracle(graph):
    labels, bonds = nx.get_node_attributes(graph, "kind"), nx.get_edge_attributes(graph, "bond")
    return oracle.Graph(list(graph), list(graph.edges), graph.is_directed(), labels, bonds)


def in_pairs(pattern):
    """The table above spells a pair as two letters."""
    lists = {
        name: [*map(tuple, getattr(pattern, name))]
        for name in ("edges", "arcs", "non_edges", "non_arcs")
    }
    bonds = {tuple(pair): label for pair, label in pattern.edge_labels.items()}
    return oracle.Pattern(list(pattern.vertices), labels=pattern.labels, edge_labels=bonds, **lists)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize(("directed", "pattern"), PATTERNS)
def test_counts_against_the_oracle(directed, pattern, induced):
    graphs, pattern = GRAPHS[directed], in_pairs(pattern)
    query = gm.match(
        gm.Collection(graphs, label="kind", edge_label="bond"), oracle.to_text(pattern)
    )
    query = query.induced() if induced else query
    mappings = [len(oracle.mappings(as_oracle(g), pattern, induced=induced)) for g in graphs]
    symmetry = len(oracle.automorphisms(pattern, induced=induced, directed=directed))
    counts = [count // symmetry for count in mappings]
    assert query.count() == sum(counts) > 0
    assert query.count_each().dtype == np.int64
    assert query.count_each().tolist() == counts
    assert query.mappings().count_each().tolist() == mappings
    assert query.limit(3).count() == min(sum(counts), 3)
    for whole, listed in (1e6, 64), (30, 1), (0, 10**6):
        way = THRESHOLDS._replace(counted_whole=whole, listed_per_graph=listed)
        assert tuned(query, thresholds=way).exists_each().tolist() == [n > 0 for n in counts]
        for limit in 0, 3, 10**30:
            each = tuned(query, thresholds=way).limit(limit).count_each()
            assert each.tolist() == [min(n, limit) for n in counts]


@pytest.mark.parametrize("pattern", ["4-path", "square", "4-clique"])
def test_compiled_code_with_every_technique(pattern):
    query = forced(gm.match(PLAIN, pattern)).using(threads=2, backend="llvm")
    assert query.count_each().tolist() == [gm.match(g, pattern).count() for g in GRAPHS[False]]


def test_a_census_against_igraph():
    census = gm.motifs(PLAIN, 4)
    classes = [igraph.Graph.Formula(str(p).replace("-", "--")).isoclass() for p in census]
    rows = [igraph.Graph(len(g), list(g.edges)).motifs_randesu(4) for g in GRAPHS[False]]
    assert census.each().tolist() == [[row[c] for c in classes] for row in rows]
    assert list(census.values()) == census.each().sum(axis=0).tolist()


def test_a_directed_census():
    each = gm.motifs(gm.Collection(GRAPHS[True]), 3, induced=False).each()
    assert each.tolist() == [list(gm.motifs(g, 3, induced=False).values()) for g in GRAPHS[True]]


def test_rows_for_vertices():
    orbits, by = gm.orbits(PLAIN, 4), gm.match(PLAIN, "triangle").count_by("a")
    for graph, start, end in zip(GRAPHS[False], PLAIN.offsets, PLAIN.offsets[1:], strict=False):
        assert by[start:end].tolist() == list(nx.triangles(graph).values())
        if graph.number_of_edges():
            expected = orca.orca_nodes(np.array(graph.edges), len(graph), graphlet_size=4)
            assert (orbits[start:end] == expected).all()


@pytest.mark.parametrize("graphs", [[], [[], nx.Graph()], [nx.empty_graph(2)]])
def test_nothing(graphs):
    collection = gm.Collection(graphs)
    query = gm.match(collection, "triangle")
    assert (query.count(), query.exists(), query.to_numpy().shape) == (0, False, (0, 4))
    assert query.count_each().tolist() == query.exists_each().tolist() == [0] * len(graphs)
    assert gm.motifs(collection, 3).each().shape == (len(graphs), 2)
    assert gm.orbits(collection, 4).shape == (collection.offsets[-1], 15)


def test_counts_past_64_bits():
    sizes = [3, 2000, 0, 9, 1000]
    star = ", ".join(f"hub-leaf{i}" for i in range(7))
    query = gm.match(gm.Collection(map(nx.star_graph, sizes)), star)
    assert comb(2000, 7) > 2**64
    assert query.count_each().tolist() == [comb(size, 7) for size in sizes]
    assert query.limit(2**63).count_each().tolist() == [min(comb(n, 7), 2**63) for n in sizes]


def test_a_sum_past_64_bits_of_roots_that_fit():
    from gm.io.collections.collection import union_of

    union = union_of(gm.Collection([nx.cycle_graph(4), nx.cycle_graph(3)]))
    assert union.sums(np.full(7, 2**62, np.uint64)).tolist() == [2**64, 3 * 2**62]


def test_existence_stops_early():
    dense = gm.Graph.from_edges(list(combinations(range(150), 2)))
    collection = gm.Collection([dense, nx.path_graph(30), dense, nx.cycle_graph(9), dense])
    query = gm.match(collection, "9-cycle").using(timeout=60)
    assert query.exists_each().tolist() == [True, False, True, True, True]


@pytest.mark.parametrize("name", [lambda v: 10 - v, lambda v: f"v{v}"], ids=["integers", "text"])
def test_every_way_of_listing(name, tmp_path):
    graphs = [nx.relabel_nodes(g, name) for g in GRAPHS[False]]
    query = gm.match(gm.Collection(graphs), "a-b").mappings()
    expected = sorted((i, u, v) for i, g in enumerate(graphs) for u, v in g.to_directed().edges)
    for ending in "csv", "tsv", "jsonl", "parquet":
        assert query.write(tmp_path / f"out.{ending}") == len(expected)
    frames = [
        query.to_pandas(),
        query.to_arrow().to_pandas(),
        pd.DataFrame(list(query)),
        pd.read_csv(tmp_path / "out.csv"),
        pd.read_csv(tmp_path / "out.tsv", sep="\t"),
        pd.DataFrame(map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())),
        pd.read_parquet(tmp_path / "out.parquet"),
    ]
    for frame in frames:
        assert (list(frame.columns), frame["graph"].dtype) == (["graph", "a", "b"], np.int64)
    arrays = [query.to_numpy(), np.concatenate(list(query.batches()))]
    for rows in [*arrays, *(frame.to_numpy() for frame in frames)]:
        assert sorted(map(tuple, rows.tolist())) == expected
    assert query.first() in expected


def test_a_cluster(tmp_path):
    from distributed import Client

    graphs = [nx.relabel_nodes(g, str) for g in GRAPHS[False]]
    query = gm.match(gm.Collection(graphs), "a-b").mappings()
    with Client(
        processes=False, n_workers=1, threads_per_worker=1, dashboard_address=None
    ) as client:
        remote = query.using(cluster=client, backend="llvm")
        assert remote.count_each().tolist() == [2 * g.number_of_edges() for g in graphs]
        remote.write(tmp_path / "out.parquet")
    assert sorted(pd.read_parquet(tmp_path / "out.parquet").itertuples(index=False)) == sorted(
        query
    )


def test_options(tmp_path):
    query, seen = gm.match(PLAIN, "triangle"), []
    kept = query.using(checkpoint=tmp_path / "kept", backend="llvm")
    assert kept.count_each().tolist() == kept.count_each().tolist() == query.count_each().tolist()
    with pytest.raises(gm.Error, match="checkpoint"):
        kept.count()
    mixed = tuned(query, thresholds=THRESHOLDS._replace(counted_whole=30))
    mixed.using(progress=seen.append).exists_each()
    assert seen == sorted(seen)
    assert seen[0] < seen[-1] == 1
    for call in gm.Query.count_each, gm.Query.exists_each:
        with pytest.raises(gm.Timeout):
            call(query.using(timeout=1e-9))


def test_refusals():
    one = gm.match(PLAIN[0], "a-b")
    for call in one.count_each, one.exists_each, gm.motifs(PLAIN[0], 3).each:
        with pytest.raises(gm.QueryError, match=r"gm\.Collection"):
            call()
    with pytest.raises(gm.QueryError, match="cannot pin a in a collection"):
        gm.match(PLAIN, "a-b").where(a=0)
    with pytest.raises(gm.GraphError, match=r"gm\.Collection\(graphs\)"):
        gm.match([nx.path_graph(2)], "a-b")
    clashing = gm.match(PLAIN, "graph-b")
    assert clashing.exists()
    with pytest.raises(gm.QueryError, match="another name"):
        clashing.to_pandas()


@pytest.mark.parametrize("form", [lambda g: g, gm.Graph.from_igraph])
@pytest.mark.parametrize(("extra", "what"), [((1, 1), "self-loops"), ((2, 1), "parallel edges")])
def test_the_note_on_dropped_edges_names_the_graph(form, extra, what):
    graphs = [igraph.Graph.Ring(4), igraph.Graph([(0, 1), (1, 2), extra])]
    with pytest.warns(gm.Note, match=rf"{what} \(as at 1 in graph 1\)"):
        gm.match(gm.Collection(map(form, graphs)), "a-b").induced()
