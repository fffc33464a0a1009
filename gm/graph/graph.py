"""The graph as users see it."""

import os
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gm.errors import GraphError
from gm.graph import containers, data_frames
from gm.graph.columns import Column
from gm.graph.containers import EdgeLabels, VertexLabels, with_labels
from gm.graph.data import ARC_OUT, GraphData


class Graph:
    """A simple, immutable graph. Make one with `gm.read` or a `from_*` constructor.

    Self-loops and repeated edges are dropped; their vertices stay.
    """

    __slots__ = ("__weakref__", "_data")

    def __init__(self, data: GraphData) -> None:
        if not isinstance(data, GraphData):
            raise GraphError("make a Graph with gm.read, Graph.from_edges or another from_* method")
        self._data = data

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike | Iterable[Iterable[Hashable]],
        *,
        directed: bool = False,
        labels: VertexLabels | None = None,
        edge_labels: EdgeLabels | None = None,
    ) -> Self:
        """The graph of an `(m, 2)` array, or of an iterable of pairs of hashable ids.

        `labels` maps id to label; an id that is in no edge becomes an isolated vertex.
        `edge_labels` holds a label for each edge in turn, or maps pairs to labels.
        """
        return cls(with_labels(containers.from_edges(edges, directed, edge_labels), labels))

    @classmethod
    def from_csr(
        cls,
        indptr: ArrayLike,
        indices: ArrayLike,
        *,
        directed: bool = False,
        labels: VertexLabels | None = None,
        edge_labels: EdgeLabels | None = None,
    ) -> Self:
        """The graph in which vertex `v` has the neighbours `indices[indptr[v]:indptr[v + 1]]`.

        Unless it is directed, each edge must be in the rows of both its ends.
        """
        return cls(with_labels(containers.from_csr(indptr, indices, directed, edge_labels), labels))

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, directed: bool = False, labels: VertexLabels | None = None
    ) -> Self:
        """The graph with an edge for each non-zero entry of a square matrix, sparse or dense.

        Unless it is directed, the non-zero entries must lie symmetrically.
        """
        read = (
            data_frames.from_matrix_frame if data_frames.is_frame(matrix) else containers.from_scipy
        )
        return cls(with_labels(read(matrix, directed), labels))

    @classmethod
    def from_networkx(
        cls, graph: Any, label: str | None = None, edge_label: str | None = None
    ) -> Self:
        """A NetworkX graph, directed if it is. `label` and `edge_label` name attributes."""
        return cls(containers.from_library(graph, "NetworkX", label, edge_label))

    @classmethod
    def from_igraph(
        cls, graph: Any, label: str | None = None, edge_label: str | None = None
    ) -> Self:
        """An igraph graph, directed if it is. `label` and `edge_label` name attributes.

        The ids are the `name` attribute if there is one, otherwise the vertices' indices.
        """
        return cls(containers.from_library(graph, "igraph", label, edge_label))

    @classmethod
    def from_rustworkx(
        cls,
        graph: Any,
        label: str | Callable[[Any], object] | None = None,
        edge_label: str | Callable[[Any], object] | None = None,
    ) -> Self:
        """A `PyGraph`, or a `PyDiGraph` as a directed graph. The ids are the nodes' indices.

        `label` and `edge_label` name a key or a field of the payloads, or are functions of a
        payload, such as `str`.
        """
        return cls(containers.from_library(graph, "rustworkx", label, edge_label))

    @classmethod
    def from_pandas(
        cls,
        frame: Any,
        source: Column | None = None,
        target: Column | None = None,
        *,
        directed: bool = False,
        labels: VertexLabels | None = None,
        edge_label: Column | None = None,
    ) -> Self:
        """The graph with an edge for each row of a data frame, or of the adjacency matrix in it.

        `source`, `target` and `edge_label` name columns. By default the ends are the columns
        with names such as source and target, or else those whose values look like ends.
        """
        data = data_frames.from_pandas(frame, source, target, edge_label, directed)
        return cls(with_labels(data, labels))

    @property
    def num_vertices(self) -> int:
        """The number of vertices, isolated ones included."""
        return self._data.csr.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges, or of arcs in a directed graph."""
        if self._data.arcs is None:
            return len(self._data.csr.neighbours) // 2
        return int(np.count_nonzero(self._data.arcs & ARC_OUT))

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._data.directed

    @property
    def ids(self) -> NDArray[Any]:
        """The vertices' ids, sorted if they can be, in the order of every per-vertex result."""
        ids = self._data.ids.view()
        ids.flags.writeable = False
        return ids

    @property
    def dropped_loops(self) -> int:
        """How many self-loops the input had."""
        return self._data.dropped_loops

    @property
    def dropped_repeats(self) -> int:
        """How many rows of the input repeated an earlier edge."""
        return self._data.dropped_repeats

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one binary file (`.gmg`) that `gm.read` memory-maps, with ids and labels."""
        from gm.graph.saved import save

        save(self._data, path)

    def __repr__(self) -> str:
        parts = [
            _counted(self.num_vertices, "vertex", "vertices"),
            _counted(self.num_edges, "arc" if self.directed else "edge"),
        ]
        for owner, labels in ("vertex", self._data.vertex_labels), ("edge", self._data.edge_labels):
            if labels:
                parts.append(_counted(len(labels.names), f"{owner} label"))
        losses = (self.dropped_loops, "self-loop"), (self.dropped_repeats, "repeat")
        dropped = " and ".join(_counted(count, what) for count, what in losses if count)
        return f"<Graph: {', '.join(parts)}{dropped and f'; dropped {dropped}'}>"


def _counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def data_of(graph: Graph) -> GraphData:
    """A graph's arrays, for the engine."""
    return graph._data
