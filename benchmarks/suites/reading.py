"""Reading a large edge list, against igraph, and opening the saved graph."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from subprocess import TimeoutExpired
from typing import Any

import numpy as np

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.figures import over
from benchmarks.harness.inputs import network_of
from benchmarks.harness.isolated import in_child, peak_bytes
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Column, Suite, Table, Target, figure, ratio, seconds
from benchmarks.harness.timing import clocked
from benchmarks.peers import IGraph
from gm.graph.graph import data_of

_IGRAPH_SECONDS = 25
_STARTING_SECONDS = 3

Read = tuple[float, int, int]
"""Seconds, edges and the peak of memory."""


def _write_edges(graph: gm.Graph, path: Path) -> Path:
    """As text, with the rows and the ends of each in random order."""
    import pyarrow as pa
    from pyarrow import csv

    random = np.random.default_rng(0)
    pairs = network_of(graph).edges[random.permutation(graph.num_edges)].T
    pairs = np.where(random.random(graph.num_edges) < 0.5, pairs, pairs[::-1])
    table = pa.table({"source": pairs[0], "target": pairs[1]})
    csv.write_csv(table, path, csv.WriteOptions(include_header=False, delimiter=" "))
    return path


def _with_gm(path: Path) -> Read:
    return *clocked(lambda: gm.read(path).num_edges), peak_bytes()


def _with_igraph(path: Path) -> Read:
    import igraph

    read = partial(igraph.Graph.Read_Edgelist, str(path), directed=False)
    return *clocked(lambda: read().simplify().ecount()), peak_bytes()


def _measure(bench: Bench, size: int, row: Row) -> None:
    def best(
        name: str, reader: Callable[[Path], Read], path: Path, edges: int, runs: int, **how: Any
    ) -> None:
        time, found, peak = min(in_child(reader, path, **how) for _ in range(runs))
        row.put(**{name: time, f"{name} MB": peak / 1e6})
        if found != edges:
            row.problem = f"{name} read {found} edges of {edges}"

    large, small = bench.power_law(size), bench.power_law(size // 10)
    text = _write_edges(bench.graph(large), bench.scratch / "large.txt")
    tenth = _write_edges(bench.graph(small), bench.scratch / "small.txt")
    best("gm", _with_gm, text, size, 2)
    if any(isinstance(adapter, IGraph) and adapter.available() for adapter in bench.adapters):
        try:
            best("igraph", _with_igraph, text, size, 1, limit=_IGRAPH_SECONDS + _STARTING_SECONDS)
        except TimeoutExpired:
            row.figures["igraph"] = over(_IGRAPH_SECONDS)
    best("gm, a tenth of the edges", _with_gm, tenth, size // 10, 2)
    best("gm, saved file", _with_gm, Path(large.file), size, 3)
    row.put(csr=data_of(bench.graph(large)).csr.nbytes / 1e6)


def _cases(bench: Bench) -> Iterator[Case]:
    size = bench.scaled(30_000_000)
    yield Case("reading", f"{size:,} edges", partial(_measure, bench, size))


SUITE = Suite(
    "reading",
    "reading 30 million edges from text, against igraph, and from a saved file",
    _cases,
    [
        Table(
            "reading",
            [
                *seconds("igraph", "gm", "gm, a tenth of the edges", "gm, saved file"),
                Column("gm's peak, MB", figure("gm MB")),
                Column("CSR, MB", figure("csr")),
            ],
        )
    ],
    [
        Target("Reading 30 million edges, against igraph", ratio("igraph", "gm"), least=3),
        Target("the same: peak memory over the CSR", ratio("gm MB", "csr"), most=5),
        Target("the same: time over 3 million's", ratio("gm", "gm, a tenth of the edges"), most=15),
        Target("the same: the saved file, against text", ratio("gm", "gm, saved file"), least=20),
    ],
)
