"""What every format with attributes is parsed into, and the graph that it stands for."""

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.data import GraphData, Labels
from gm.graph.ids import Ids, id_array, index_ids
from gm.graph.labels import label_text, label_vertices
from gm.io.declared import check_direction
from gm.io.markup.attributes import Attributes
from gm.io.markup.bounds import check_memory
from gm.io.read_options import ReadOptions
from gm.io.tables.cells import INTEGER

EDGE_BYTES = 64
VERTEX_BYTES = 100
"""What each takes while a graph is built."""


class Direction(IntEnum):
    UNSTATED = 0
    """For an edge, that of its graph. For a graph, whatever the user asks for."""
    UNDIRECTED = 1
    DIRECTED = 2
    MUTUAL = 3
    """An arc each way."""

    @classmethod
    def of(cls, directed: object) -> "Direction":
        return cls.DIRECTED if directed else cls.UNDIRECTED


class AttributedGraph:
    """Vertices and edges as a file lists them, each numbered by its row."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name, self.options = name, options
        self.label = None if options.label is None else str(options.label)
        self.edge_label = None if options.edge_label is None else str(options.edge_label)
        self.vertex_attributes = Attributes([self.label, "id", "name", "label"])
        self.edge_attributes = Attributes([self.edge_label])
        self.direction = Direction.UNSTATED
        self.rows: dict[Hashable, int] = {}
        """Each vertex by its key, which is how the file's edges refer to it."""
        self.numbers: range | None = None
        """In place of `rows`, where the keys just count up."""
        self.named_by: Sequence[str] = ()
        """The first of these attributes that tells all vertices apart replaces the keys as ids."""
        self.sources, self.targets = array("I"), array("I")
        self.directions = bytearray()

    def vertex(self, key: Hashable) -> int:
        """The row of a vertex, which is added if it is new."""
        return self.rows.setdefault(key, len(self.rows))

    def add_edge(self, source: int, target: int, direction: int = Direction.UNSTATED) -> int:
        """Join two rows of vertices, and give the edge's row."""
        self.sources.append(source)
        self.targets.append(target)
        self.directions.append(direction)
        return len(self.directions) - 1

    def add_edges(
        self, sources: NDArray[np.integer], targets: NDArray[np.integer], direction: Direction
    ) -> range:
        self.sources.frombytes(sources.astype(np.uint32).tobytes())
        self.targets.frombytes(targets.astype(np.uint32).tobytes())
        self.directions += bytes([direction]) * len(sources)
        return range(len(self.directions) - len(sources), len(self.directions))


def to_graph(graph: AttributedGraph) -> GraphData:
    name, directed = graph.name, graph.options.directed
    keys = list(graph.rows) if graph.numbers is None else graph.numbers
    check_memory(EDGE_BYTES * len(graph.sources) + VERTEX_BYTES * len(keys), name)
    both_ways = _two_way_edges(graph)
    named_by, names = _names(graph, keys)
    ids, (vertices,) = index_ids(names)
    edges = Edges(
        ids,
        vertices[np.asarray(graph.sources)],
        vertices[np.asarray(graph.targets)],
        graph.edge_attributes.labels(graph.edge_label, len(graph.sources), "edge", name),
        lambda row: f"{name}, edge {row + 1}",
    )
    data = build(mirrored(edges, both_ways) if directed else edges, directed=directed)

    attributes, label = graph.vertex_attributes, graph.label
    if label is None and named_by != "label" and "label" in attributes.columns:
        label = "label"
    if label in ("id", "number") and label not in attributes.columns:
        attributes.columns[label] = list(keys)
    labels = attributes.labels(label, len(keys), "vertex", name)
    return label_vertices(data, ids[vertices], labels) if labels else data


def _two_way_edges(graph: AttributedGraph) -> NDArray[np.bool_]:
    """Which edges are two arcs, once the file's directions are seen to allow what was asked."""
    directions = np.array(graph.directions, np.uint8)
    directions[directions == Direction.UNSTATED] = graph.direction
    found = set(np.flatnonzero(np.bincount(directions)).tolist()) or {graph.direction}
    if graph.options.directed:
        declared = found != {Direction.UNDIRECTED} or graph.direction == Direction.DIRECTED
    else:
        declared = Direction.DIRECTED in found
    check_direction(graph.name, declared=declared, wanted=graph.options.directed)
    return np.isin(directions, [Direction.UNDIRECTED, Direction.MUTUAL])


def _names(graph: AttributedGraph, keys: Sequence[Hashable]) -> tuple[str | None, Ids]:
    """The attribute that gives the ids, if any does, and each row's id."""
    for attribute in graph.named_by:
        if attribute != graph.label and attribute in graph.vertex_attributes.columns:
            names = list(map(label_text, graph.vertex_attributes.column(attribute, len(keys))))
            if all(names) and len(set(names)) == len(names):
                return attribute, _as_ids(names)
    return None, np.arange(keys.start, keys.stop) if isinstance(keys, range) else _as_ids(keys)


def _as_ids(names: Sequence[Hashable]) -> Ids:
    if all(isinstance(name, str) and INTEGER.fullmatch(name) for name in names):
        return id_array([int(str(name)) for name in names])
    return id_array(names)


def mirrored(edges: Edges, chosen: NDArray[np.bool_]) -> Edges:
    """The same edges, and then the reverse of each chosen one that is no loop."""
    extra = np.flatnonzero(chosen & (edges.sources != edges.targets))
    if not len(extra):
        return edges
    rows = np.concatenate([np.arange(len(edges.sources)), extra])
    return replace(
        edges,
        sources=np.concatenate([edges.sources, edges.targets[extra]]),
        targets=np.concatenate([edges.targets, edges.sources[extra]]),
        labels=edges.labels and Labels(edges.labels.names, edges.labels.codes[rows]),
        place=lambda row: edges.place(int(rows[row])),
    )


def check_one_graph(count: int, name: str) -> None:
    if count > 1:
        raise GraphError(f"{name} holds {count:,} graphs; keep one flat graph in a file")
    if not count:
        raise GraphError(f"{name} holds no graph; it may be cut off, so export it again")
