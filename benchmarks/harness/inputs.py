"""The graphs and patterns of the suites, and their translation for the peers."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import gm
from benchmarks.peers import Job, Network
from gm.frontend.pattern import spec_of
from gm.frontend.pattern.constraints import Kind
from gm.frontend.query.resolve import as_pattern
from gm.graph.data import ARC_OUT
from gm.graph.graph import data_of

PAPER = tuple(f"P{number}" for number in range(1, 9))


class Source(NamedTuple):
    """A graph file. A relative name is looked for in the folder of graphs."""

    title: str
    file: str
    labels: str = ""
    directed: bool = False


WIKI = Source("wiki-Vote", "wiki-vote.txt")
ENRON = Source("email-Enron", "email-enron.txt.gz")
EU_CORE = Source("email-eu-core", "email-eu-core.txt")
FACEBOOK = Source("ego-facebook", "ego-facebook.txt")
GITHUB = Source("github", "github.csv")
KARATE = Source("karate club", str(Path(gm.datasets.__file__).with_name("karate.txt")))
CITESEER = Source("citeseer", "citeseer.txt")
HPRD = Source("HPRD", "hprd.graph")


class Ask(NamedTuple):
    """One count."""

    source: Source
    pattern: str
    induced: bool = True
    mappings: bool = False

    @property
    def title(self) -> str:
        return f"{self.source.title} {self.pattern}"

    @property
    def full_title(self) -> str:
        return self.title + ", induced" * self.induced

    def on(self, graph: gm.Graph) -> gm.Query:
        query = gm.match(graph, self.pattern)
        query = query.induced() if self.induced else query
        return query.mappings() if self.mappings else query


def edges_of(pattern: str) -> list[tuple[int, int]]:
    """Of a plain pattern, with its vertices numbered in order of first mention."""
    return [(u, v) for u, v, *_ in spec_of(as_pattern(pattern)).constraints]


def network_of(graph: gm.Graph) -> Network:
    """The graph with each vertex numbered by its place in `graph.ids`, not by gm's own order."""
    data = data_of(graph)
    rows = np.repeat(np.arange(graph.num_vertices, dtype=np.uint32), data.csr.degrees)
    kept = rows < data.csr.neighbours if data.arcs is None else data.arcs & ARC_OUT != 0
    edges = data.positions[np.stack([rows[kept], data.csr.neighbours[kept]], axis=1)]
    labels = None
    if data.vertex_labels:
        # One up, since a vertex without a label has the code -1.
        labels = tuple((data.vertex_labels.codes[np.argsort(data.positions)] + 1).tolist())
    return Network(edges.astype(np.int64), graph.num_vertices, graph.directed, labels)


def job_of(ask: Ask, graph: gm.Graph, threads: int) -> Job:
    spec, plain = spec_of(as_pattern(ask.pattern)), Kind.ARC if graph.directed else Kind.EDGE
    matrix = np.zeros((len(spec.vertices),) * 2, dtype=int)
    for u, v, kind, edge_labels in spec.constraints:
        if kind != plain or edge_labels:
            raise ValueError(f"the peers take only plain edges or arcs, unlike {ask.pattern}")
        matrix[u, v] = 1
    matrix = matrix if graph.directed else matrix | matrix.T
    labels = None
    if any(spec.labels):
        known = data_of(graph).vertex_labels
        if known is None or any(len(each) != 1 for each in spec.labels):
            raise ValueError("the peers need a labelled graph and one label on every vertex")
        codes = {name: code for code, name in enumerate(known.names, 1)}
        labels = tuple(codes.get(label, len(codes) + 1) for (label,) in spec.labels)
    flat = "".join(map(str, matrix.ravel()))
    return Job(flat, ask.induced, threads, labels=labels, mappings=ask.mappings)
