"""Matrix Market coordinate files."""

from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import find_column
from gm.graph.data import GraphData, Labels
from gm.io.declared import check_count, check_vertices, on_vertices, sizes
from gm.io.options import Options
from gm.io.source import Source
from gm.io.tables.dialect import Dialect
from gm.io.tables.table import Schema, read_table
from gm.io.text import Text


def read_matrix_market(source: Source, options: Options) -> GraphData:
    text = Text(source, options.encoding)
    banner = next((line for _, line in text.peek() if line.strip()), "").lower().split()
    if "array" in banner:
        raise GraphError(
            f"{text.place(1)}: this is a dense array; load it with scipy.io.mmread for "
            "Graph.from_scipy, or save it in coordinate form"
        )
    edges = _entries(text, options)
    if options.directed and {"symmetric", "skew-symmetric", "hermitian"} & set(banner):
        edges = _mirrored(edges)
    return build(edges, directed=options.directed)


def _entries(text: Text, options: Options) -> Edges:
    dialect = Dialect()
    line, fields = next(dialect.rows(text.peek(), text.name), (1, []))
    place = text.place(line)
    rows, columns, entries = sizes(fields, 3, place, "rows columns entries")
    if rows != columns:
        raise GraphError(
            f"{place}: a {rows} by {columns} matrix is not an adjacency matrix; for a bipartite "
            "graph, give its columns ids of their own in an edge list"
        )
    check_vertices(rows, entries, place)
    label = None
    if options.edge_label is not None:
        label = find_column(options.edge_label, ["row", "column", "value"], text.name)
    table = read_table(text.name, text.blocks(line + 1), Schema(dialect, (0, 1), label))
    check_count(entries, len(table), "entries", place)
    return on_vertices(table.edges(labelled=label is not None), 1, rows)


def _mirrored(edges: Edges) -> Edges:
    """A symmetric file lists one triangle of its matrix, and means both."""
    proper = np.flatnonzero(edges.sources != edges.targets)
    rows = np.concatenate([np.arange(len(edges.sources)), proper])
    return replace(
        edges,
        sources=np.concatenate([edges.sources, edges.targets[proper]]),
        targets=np.concatenate([edges.targets, edges.sources[proper]]),
        labels=edges.labels and Labels(edges.labels.names, edges.labels.codes[rows]),
        place=lambda row: edges.place(int(rows[row])),
    )
