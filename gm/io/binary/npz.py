"""Archives of arrays: what their names say about the graph in them."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import named_ends, plain
from gm.graph.data import GraphData
from gm.graph.labels import encode_labels, label_vertices
from gm.io.archives import open_member, open_zip
from gm.io.binary.adjacency import matrix_graph
from gm.io.binary.npy import StoredArray
from gm.io.binary.numpy_files import array_graph, checked, dense_graph, paired, table_edges
from gm.io.binary.sparse import sparse_entries, sparse_prefix
from gm.io.declared import check_vertices, on_vertices
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource, Layer, reporting
from gm.notes import note

if TYPE_CHECKING:
    from zipfile import ZipFile

_ADJACENCY = re.compile(r"a|adj(acency)?(mat|matrix)?")
_EDGES = re.compile(r"edges?(index|indices|list)?|links|pairs")
_PAIRS = [("row", "col"), ("rows", "cols"), ("u", "v"), ("i", "j"), ("senders", "receivers")]
_PAIRS += [("sources", "targets"), ("srcs", "dsts")]
_SIZES = ("numnodes", "nnodes", "numvertices", "numnodeslist", "n")


class Arrays:
    """The arrays of an archive by name, each read only if it is asked for."""

    def __init__(self, archive: "ZipFile", name: str, size: int) -> None:
        self.name, self._archive, self._size = name, archive, size
        self.keys = [m.removesuffix(".npy") for m in archive.namelist() if m.endswith(".npy")]

    def stored(self, key: object) -> StoredArray:
        if key not in self.keys:
            raise GraphError(f"{self.name} has no array {key!r}; there are {self.keys[:20]}")
        name = f"{self.name} ({key})"
        stream = open_member(self._archive, f"{key}.npy", name)
        with reporting(name):
            return StoredArray(Layer(name, stream, lambda: self._size).source(""))

    def __getitem__(self, key: object) -> NDArray[Any]:
        return self.stored(key).load()

    def integers(self, key: str, dimensions: int = 1) -> NDArray[np.int64]:
        array = self[key]
        if array.ndim != dimensions or (array.size and array.dtype.kind not in "iu"):
            raise GraphError(f"{self.name} is damaged: {key!r} is {array.shape} {array.dtype}")
        return array.astype(np.int64)

    def named(self, pattern: re.Pattern[str]) -> list[str]:
        return [key for key in self.keys if pattern.fullmatch(plain(key))]


def read_npz(source: ByteSource, options: ReadOptions) -> GraphData:
    whole, size = source.seekable()
    with open_zip(whole, source.name) as archive:
        arrays = Arrays(archive, source.name, size)
        data = _graph(arrays, options)
        return data if options.label is None else _labelled(data, arrays, options.label)


def _graph(arrays: Arrays, options: ReadOptions) -> GraphData:
    if len(arrays.keys) == 1 and not arrays.named(_ADJACENCY) + arrays.named(_EDGES):
        return array_graph(arrays.stored(arrays.keys[0]), options)
    if options.columns is None or not set(options.columns) <= set(arrays.keys):
        if (prefix := sparse_prefix(arrays)) is not None:
            return matrix_graph(sparse_entries(arrays, prefix), arrays.name, options)
        if len(found := arrays.named(_ADJACENCY)) == 1 and _is_dense(arrays, found[0]):
            return dense_graph(arrays.stored(found[0]), options)
    edges = _edges(arrays, options)
    if key := next((key for key in arrays.keys if plain(key) in _SIZES), None):
        edges = _among_declared(edges, arrays, key)
    return build(edges, directed=options.directed)


def _is_dense(arrays: Arrays, key: str) -> bool:
    """An array named `a` may be anything, and one named `adj` may be pairs."""
    shape = arrays.stored(key).shape
    return len(shape) == 2 and (shape[0] == shape[1] or (plain(key) != "a" and 2 not in shape))


def _edges(arrays: Arrays, options: ReadOptions) -> Edges:
    keys, name = arrays.keys, arrays.name
    tables = arrays.named(_EDGES) or [k for k in arrays.named(_ADJACENCY) if plain(k) != "a"]
    labels = arrays[options.edge_label] if options.edge_label in keys else None
    if labels is not None and labels.shape[1:] == (1,):
        labels = labels[:, 0]
    ends: Any = options.columns
    if len(tables) == 1 and not (ends and set(ends) <= set(keys)):
        array = arrays[tables[0]]
        wide = "ind" in plain(tables[0]) and array.ndim == 2 and len(array) == 2
        own = options if labels is None else replace(options, edge_label=None)
        edges = table_edges(array, f"{name} ({tables[0]})", own, wide)
        if labels is None:
            return edges
        return paired(edges.ids[edges.sources], edges.ids[edges.targets], labels, name)
    ends = ends or next((pair for pair in _PAIRS if set(pair) <= set(keys)), None)
    if not ends and (found := named_ends(keys)):
        ends = keys[found[0]], keys[found[1]]
    if not ends:
        raise GraphError(
            f"{name}: which of its arrays {keys[:20]} is the graph? Name those of the sources and "
            "the targets with columns=, or save one as 'edges', 'edge_index' or 'adjacency'"
        )
    if options.edge_label is not None and labels is None:
        arrays.stored(options.edge_label)  # raises
    return paired(arrays[ends[0]], arrays[ends[1]], labels, name)


def _among_declared(edges: Edges, arrays: Arrays, key: str) -> Edges:
    """The vertices from 0 up to a declared number, if that fits the ids."""
    declared = arrays.stored(key)
    if declared.dtype.kind not in "iu" or declared.shape not in ((), (1,)):
        return edges
    count, ids = int(declared.load().item()), edges.ids
    if count < 0 or ids.dtype == object or (len(ids) and not 0 <= ids[0] <= ids[-1] < count):
        note(f"{arrays.name}: ignored {key!r}, {count:,}, as the ids are not all from 0 up to it")
        return edges
    check_vertices(count, len(edges.sources), arrays.name)
    return on_vertices(edges, 0, count)


def _labelled(data: GraphData, arrays: Arrays, key: object) -> GraphData:
    labels = arrays[key]
    labels = labels[:, 0] if labels.shape[1:] == (1,) else labels
    ids = data.ids
    if labels.ndim != 1 or ids.dtype == object or not all((ids >= 0) & (ids < len(labels))):
        raise GraphError(
            f"{arrays.name}: {key!r}, of the shape {labels.shape}, does not hold a label for each "
            "id from 0; give labels= a table of id and label"
        )
    encoded = encode_labels(checked(labels, arrays.name))
    return label_vertices(data, np.arange(len(labels)), encoded)
