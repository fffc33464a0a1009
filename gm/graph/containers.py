"""Graphs from Python's containers. Their libraries are never imported here."""

from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build, pack
from gm.graph.data import GraphData, Labels
from gm.graph.dense import as_numbers
from gm.graph.ids import MAX_VERTICES, Ids, Positions, id_array, index_ids
from gm.graph.labels import encode_labels, label_text, label_vertices
from gm.graph.libraries import Attribute, Carried, Library, Parts, payload_advice, take_apart
from gm.notes import note

VertexLabels = Mapping[Any, object]
EdgeLabels = Iterable[object] | Mapping[tuple[Any, Any], object]


def with_labels(data: GraphData, labels: VertexLabels | None) -> GraphData:
    if labels is None:
        return data
    if not hasattr(labels, "items"):
        raise GraphError(
            f"labels must map each id to its label, as a dict does, not be a "
            f"{type(labels).__name__}; dict(enumerate(labels)) labels the ids 0, 1, 2 and so on"
        )
    items = list(labels.items())
    ids = id_array([vertex for vertex, _ in items])
    return label_vertices(data, ids, encode_labels(label for _, label in items))


def from_rows(edges: Edges, directed: bool) -> GraphData:
    """The graph of a container's edges, which remembers where it had loops."""
    data = build(edges, directed=directed)
    if not data.dropped_loops:
        return data
    return replace(data, looped=edges.ids[np.unique(edges.sources[edges.sources == edges.targets])])


def from_edges(edges: Any, directed: bool, edge_labels: EdgeLabels | None) -> GraphData:
    if hasattr(edges, "__array__") and (array := np.asarray(edges)).ndim != 1:
        if array.ndim != 2 or array.shape[1] != 2:
            raise GraphError(
                f"edges must have the shape (m, 2), not {array.shape}; transpose a (2, m) array, "
                "slice off other columns, or give an adjacency matrix to Graph.from_scipy"
            )
        ids, (sources, targets) = index_ids(array[:, 0], array[:, 1])
    else:
        ids, (ends,) = index_ids(_flatten(edges))
        sources, targets = ends[::2], ends[1::2]
    rows = Edges(ids, sources, targets)
    return from_rows(_with_edge_labels(rows, edge_labels, directed), directed)


def is_dict(source: object) -> bool:
    return isinstance(source, Mapping) and not isinstance(source, Set)  # NetworkX's edges are both


def _flatten(edges: Any) -> Ids:
    if is_dict(edges) or isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise GraphError(
            "edges must be an (m, 2) array or an iterable of pairs; gm.read reads files"
        )
    ends: list[object] = []
    for row, pair in enumerate(edges):
        try:
            source, target = [] if isinstance(pair, str | bytes) else pair
        except (TypeError, ValueError):
            raise GraphError(
                f"row {row} of the edges is {pair!r:.60}, not a pair; give each edge as "
                "(source, target), and any labels as edge_labels=; zip(sources, targets) pairs up "
                "two rows of ends, and Graph.from_scipy takes an adjacency matrix"
            ) from None
        ends += source, target
    return id_array(ends)


def _with_edge_labels(edges: Edges, labels: EdgeLabels | None, directed: bool) -> Edges:
    if labels is None:
        return edges
    if isinstance(labels, Mapping):
        labels = _labels_by_pair(edges, labels, directed)
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise GraphError("edge_labels must hold a label for each edge, or map pairs to labels")
    encoded = encode_labels(labels)
    _check_length("edge_labels", encoded.codes, len(edges.sources), "edges")
    return replace(edges, labels=encoded)


def _labels_by_pair(edges: Edges, labels: Mapping[Any, object], directed: bool) -> list[str]:
    pairs = list(zip(*(edges.ids[e].tolist() for e in (edges.sources, edges.targets)), strict=True))
    known = set(pairs) if directed else {*pairs, *((v, u) for u, v in pairs)}
    texts: dict[tuple[object, object], str] = {}
    for pair, label in labels.items():
        if pair not in known:
            raise GraphError(f"edge_labels names {pair!r}, which is no edge; add it or drop it")
        text = label_text(label)
        for key in (pair,) if directed else (pair, pair[::-1]):
            if text and texts.setdefault(key, text) != text:
                raise GraphError(
                    f"edge_labels gives {pair!r} both {texts[key]!r} and {text!r}; keep one, or "
                    "pass directed=True if they are opposite arcs"
                )
    return [texts.get(pair, "") for pair in pairs]


def _check_length(name: str, values: Sized, expected: int, things: str) -> None:
    if len(values) != expected:
        raise GraphError(f"{name} has {len(values)} items for {expected} {things}; give one each")


def from_csr(
    indptr: ArrayLike, indices: ArrayLike, directed: bool, edge_labels: EdgeLabels | None
) -> GraphData:
    offsets, columns = _integers("indptr", indptr).astype(np.int64), _integers("indices", indices)
    degrees = np.diff(offsets)
    if not len(offsets) or offsets[0] != 0 or offsets[-1] != len(columns) or (degrees < 0).any():
        raise GraphError(f"indptr must rise from 0 to the number of indices, {len(columns)}")
    if (outside := (columns < 0) | (columns >= len(degrees))).any():
        raise GraphError(
            f"indices[{outside.argmax()}] is {columns[outside.argmax()]}, but indptr has rows "
            f"only for the vertices 0 to {len(degrees) - 1}"
        )
    rows = np.repeat(np.arange(len(degrees), dtype=np.uint32), degrees)
    edges = Edges(np.arange(len(degrees)), rows, columns.astype(np.uint32), place="entry {}".format)
    return _from_matrix(_with_edge_labels(edges, edge_labels, directed), directed)


def _integers(name: str, values: ArrayLike) -> NDArray[np.integer]:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise GraphError(
            f"{name} must be a flat array of integers, not {array.shape} {array.dtype}"
        )
    return array


def from_scipy(matrix: Any, directed: bool, names: Ids | None = None) -> GraphData:
    if not hasattr(matrix, "nnz") and (
        isinstance(matrix, list | tuple) or hasattr(matrix, "shape")
    ):
        matrix = _dense(matrix)
    shape: tuple[int, ...] = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] > MAX_VERTICES:
        raise GraphError(
            f"an adjacency matrix is square, with at most {MAX_VERTICES:,} rows, but this "
            f"{type(matrix).__name__} has the shape {shape}; Graph.from_edges takes pairs"
        )
    rows, columns = (np.asarray(axis, np.uint32) for axis in matrix.nonzero())
    if (zeros := getattr(matrix, "nnz", 0) - len(rows)) > 0 and matrix.format not in ("bsr", "dia"):
        note(f"the matrix stores {zeros:,} zeros, which are not edges")
    if names is None:
        return _from_matrix(Edges(np.arange(shape[0]), rows, columns), directed)
    ids, vertices = _distinct(names)
    return _from_matrix(Edges(ids, vertices[rows], vertices[columns]), directed)


def _dense(matrix: Any) -> NDArray[Any]:
    if (numbers := as_numbers(matrix)) is None:
        raise GraphError(
            "an adjacency matrix holds numbers, in rows of one length; Graph.from_edges takes pairs"
        )
    if blanks := np.count_nonzero(numbers != numbers):
        note(f"the matrix has {blanks:,} missing values, which are not edges")
        numbers = np.nan_to_num(numbers)
    return numbers


def _from_matrix(edges: Edges, directed: bool) -> GraphData:
    data = from_rows(edges, directed)
    if directed:
        return data
    entries = np.sort(pack(edges.sources, edges.targets)[edges.sources != edges.targets])
    repeats = int(np.count_nonzero(entries[1:] == entries[:-1]))
    if len(entries) - repeats != len(data.csr.neighbours):
        lone = np.setdiff1d(entries, pack(edges.targets, edges.sources))[0]
        u, v = edges.ids[list(divmod(int(lone), 2**32))].tolist()
        raise GraphError(
            f"the matrix is not symmetric: it has ({u!r}, {v!r}) but not ({v!r}, {u!r}); pass "
            "directed=True to Graph.from_scipy, from_csr or from_pandas, or add the transpose for "
            "an undirected graph"
        )
    return replace(data, dropped_repeats=repeats)


def from_library(
    graph: object, library: Library, label: Attribute | None, edge_label: Attribute | None
) -> GraphData:
    parts = take_apart(graph, library, GraphError)
    data = _from_parts(parts, label, edge_label)
    return replace(data, doubled=_doubled(parts)) if data.dropped_repeats else data


def _from_parts(parts: Parts, label: Attribute | None, edge_label: Attribute | None) -> GraphData:
    ids, vertices = _distinct(parts.ids)
    ends, labels = vertices[parts.ends], _labels(parts.on_edges, edge_label, "edge")
    data = from_rows(Edges(ids, ends[:, 0], ends[:, 1], labels, "edge {}".format), parts.directed)
    labels = _labels(parts.on_vertices, label, "vertex")
    return label_vertices(data, ids[vertices], labels) if labels else data


def _distinct(names: Ids) -> tuple[Ids, Positions]:
    if names.dtype == np.int64 and (names[:-1] < names[1:]).all():
        return names, np.arange(len(names), dtype=np.uint32)
    ids, (vertices,) = index_ids(names)
    if len(ids) < len(names):
        twice = ids[[np.bincount(vertices).argmax()]].tolist()[0]
        raise GraphError(f"several vertices are named {twice!r}; give each a name of its own")
    return ids, vertices


def _labels(carried: Carried, attribute: Attribute | None, owner: str) -> Labels | None:
    if attribute is None:
        return None
    if (values := carried.values(attribute)) is None:
        raise GraphError(
            f"no {owner} has the attribute {attribute!r}; "
            f"there are {sorted(map(str, carried.names()))}{payload_advice(carried)}"
        )
    return encode_labels(values) if values else None


def _doubled(parts: Parts) -> Ids:
    ends = parts.ends[parts.ends[:, 0] != parts.ends[:, 1]]
    ends = ends if parts.directed else np.sort(ends, axis=1)
    pairs, counts = np.unique(pack(ends[:, 0], ends[:, 1]), return_counts=True)
    repeated = pairs[counts > 1]
    return parts.ids[np.union1d(repeated // 2**32, repeated % 2**32)]
