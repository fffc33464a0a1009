"""Whatever the user calls a graph, as a `Graph`."""

import os
from collections.abc import Iterable, Sized
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.containers import from_library, is_dict
from gm.graph.data_frames import is_frame
from gm.graph.dense import as_numbers, is_adjacency
from gm.graph.graph import Graph
from gm.graph.libraries import library_of
from gm.graph.neighbour_lists import from_neighbour_lists
from gm.io.reader import read


def as_graph(source: Any) -> Graph:
    """A Graph, a path, a dict of neighbours, or any container that a `Graph.from_` method takes."""
    if isinstance(source, Graph):
        return source
    if isinstance(source, str | os.PathLike):
        return read(source)
    if is_frame(source):
        return Graph.from_pandas(source)
    if library := library_of(source):
        return Graph(from_library(source, library, None, None))
    if is_dict(source):
        return Graph(from_neighbour_lists(source))
    if _is_csr(source):
        return _from_csr(*source)
    if _is_sparse(source) or _is_dense_matrix(source):
        return Graph.from_scipy(source)
    if isinstance(source, Iterable):
        return Graph.from_edges(source)
    raise GraphError(
        f"cannot use a {type(source).__name__} as a graph; give a gm.Graph, a path, pairs of ids, "
        "a dict of neighbours, a NetworkX, igraph or rustworkx graph, an adjacency matrix or a "
        "pandas data frame"
    )


def _is_sparse(source: object) -> bool:
    # Going by the names of classes spares importing SciPy.
    return any(kind.__module__.partition(".")[0] == "scipy" for kind in type(source).__mro__)


def _is_dense_matrix(source: Any) -> bool:
    if isinstance(source, list | tuple):
        square = all(isinstance(row, Sized) and len(row) == len(source) for row in source)
    else:
        shape = tuple(getattr(source, "shape", ()))
        square = len(shape) == 2 and shape[0] == shape[1]
    return square and (numbers := as_numbers(source)) is not None and is_adjacency(numbers)


def _from_csr(indptr: Any, indices: Any) -> Graph:
    try:
        return Graph.from_csr(indptr, indices)
    except GraphError as error:
        if len(indptr) != len(indices):
            raise
        raise GraphError(
            f"as (indptr, indices), {error}; if these are sources and targets, give "
            "zip(sources, targets)"
        ) from None


def _is_csr(source: object) -> bool:
    """Whether it is `(indptr, indices)`. Two pairs are two edges."""
    if not (isinstance(source, tuple) and len(source) == 2):
        return False
    if not all(isinstance(part, list | tuple | np.ndarray) for part in source):
        return False
    indptr, indices = source
    return len(indptr) != 2 and np.array_equal(indptr[-1:], [len(indices)])
