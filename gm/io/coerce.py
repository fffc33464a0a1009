"""Whatever the user calls a graph, as a `Graph`."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.graph import Graph
from gm.io.reader import read


def as_graph(source: Any) -> Graph:
    """A Graph, a path, or any container that a `Graph.from_` method takes."""
    if isinstance(source, Graph):
        return source
    if isinstance(source, str | os.PathLike):
        return read(source)
    # Going by the names of classes spares importing their libraries.
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    if ("networkx", "Graph") in classes:
        return Graph.from_networkx(source)
    if ("igraph", "Graph") in classes:
        return Graph.from_igraph(source)
    if ("pandas", "DataFrame") in classes:
        return Graph.from_pandas(source)
    if any(library == "scipy" for library, _ in classes):
        return Graph.from_scipy(source)
    if _is_csr(source):
        return Graph.from_csr(*source)
    if isinstance(source, Iterable):
        return Graph.from_edges(source)
    raise GraphError(
        f"cannot use a {type(source).__name__} as a graph; give a gm.Graph, a path, pairs of ids, "
        "a NetworkX or igraph graph, a SciPy sparse matrix or a pandas data frame"
    )


def _is_csr(source: object) -> bool:
    """Whether it is `(indptr, indices)`. Two pairs are two edges."""
    if not (isinstance(source, tuple) and len(source) == 2):
        return False
    if not all(isinstance(part, list | tuple | np.ndarray) for part in source):
        return False
    indptr, indices = source
    return len(indptr) != 2 and np.array_equal(indptr[-1:], [len(indices)])
