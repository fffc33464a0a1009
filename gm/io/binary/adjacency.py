"""Adjacency matrices that come as arrays, dense or sparse."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import find_column
from gm.graph.data import GraphData
from gm.graph.ids import Ids
from gm.graph.labels import encode_labels
from gm.io.declared import check_vertices
from gm.io.read_options import ReadOptions
from gm.notes import note


class Entries(NamedTuple):
    """The stored cells of a square matrix."""

    ids: Ids
    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]


def numbered(
    shape: tuple[int, ...], rows: NDArray[Any], columns: NDArray[Any], values: Any, name: str
) -> Entries:
    """The cells of a matrix whose vertices are numbered from 0."""
    check_square(shape, name)
    check_vertices(shape[0], len(rows), name)
    if not len(rows) == len(columns) == len(values):
        raise GraphError(f"{name} is damaged: its indices and values differ in number")
    if any(len(axis) and not 0 <= axis.min() <= axis.max() < shape[0] for axis in (rows, columns)):
        raise GraphError(f"{name} is damaged: it has an entry outside its shape, {shape}")
    return Entries(np.arange(shape[0]), rows, columns, values)


def check_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 0:
        raise GraphError(
            f"{name} holds a matrix of the shape {shape}, and an adjacency matrix is square; for "
            "a bipartite graph, give its columns ids of their own in an edge list"
        )


def matrix_graph(entries: Entries, name: str, options: ReadOptions) -> GraphData:
    """Each cell that is neither zero nor NaN is an edge."""
    ids, rows, columns, values = entries
    if options.columns is not None:
        raise GraphError(f"columns= does not apply to {name}, which is a matrix; leave it out")
    if values.dtype.kind not in "biufc":
        raise GraphError(f"{name} is a matrix of {values.dtype}, not of numbers; convert it")
    if not (kept := (values != 0) & (values == values)).all():
        note(f"{name} stores {np.count_nonzero(~kept):,} zeros or NaNs, which are not edges")
        rows, columns, values = rows[kept], columns[kept], values[kept]
    labels = None
    if options.edge_label is not None:
        if find_column(options.edge_label, ["row", "column", "value"], name) != 2:
            raise GraphError(f"{name} is a matrix; edge_label='value' takes its cells for labels")
        labels = encode_labels(values)
    sources, targets = rows.astype(np.uint32), columns.astype(np.uint32)
    edges = Edges(
        ids, sources, targets, labels, lambda at: f"{name}, cell ({sources[at]}, {targets[at]})"
    )
    data = build(edges, directed=options.directed)
    pairs = len(data.csr.neighbours) // 2
    if len(ids) > 3 and 2 * pairs == len(ids) * (len(ids) - 1) and (values != values[0]).any():
        note(
            f"{name} has a value for every pair, so its graph is complete; if those are distances "
            "or similarities, set the ones that are no edge to zero"
        )
    if options.directed or not data.dropped_repeats:
        return data
    if data.dropped_repeats < pairs:
        note(f"{name} is not symmetric, and was read as undirected; directed=True keeps its arcs")
    return replace(data, dropped_repeats=max(data.dropped_repeats - pairs, 0))
