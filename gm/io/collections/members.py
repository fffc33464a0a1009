"""The commonest containers, taken apart at little cost for each.

Every function here declines, with None, whatever it might read otherwise than `gm.match` does.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.graph.ids import is_missing
from gm.graph.libraries import Attribute, library_of


class Member(NamedTuple):
    directed: bool
    ids: Sequence[Any]
    """Sorted, and all integers or all text."""
    ends: NDArray[np.integer]
    """The two ends of each edge in turn, as indices into `ids`."""
    labels: Sequence[object] | None = None
    edge_labels: Sequence[object] | None = None
    parallel: bool = True
    """Whether a repeated row is a second edge to the library that it came from."""


Reader = Callable[[Any, Attribute | None, Attribute | None], Member | None]


def reader_for(graph: object) -> Reader | None:
    """It serves every graph of this one's type."""
    if type(graph) in (list, np.ndarray):
        return _pairs
    return {"NetworkX": _networkx, "igraph": _igraph, "rustworkx": _rustworkx, None: None}[
        library_of(graph)
    ]


def _igraph(graph: Any, label: Attribute | None, edge_label: Attribute | None) -> Member | None:
    carried, size = graph.vertex_attributes(), graph.vcount()
    member = Member(graph.is_directed(), range(size), _flat(graph.get_edgelist(), size))
    if label is not None:
        if label not in carried:
            return None
        member = member._replace(labels=graph.vs[label])
    if edge_label is not None:
        if edge_label not in graph.edge_attributes():
            return None
        member = member._replace(edge_labels=graph.es[edge_label])
    return _named(member, graph.vs["name"]) if "name" in carried else member


def _networkx(graph: Any, label: Attribute | None, edge_label: Attribute | None) -> Member | None:
    nodes, directed = list(graph), graph.is_directed()
    if callable(label) or callable(edge_label) or not _are_plain(nodes) or graph.is_multigraph():
        return None
    ids = sorted(nodes)
    places, rows = dict(zip(ids, range(len(ids)), strict=True)), list(graph.adjacency())
    if directed:
        pairs = [(u, v) for u, row in rows for v in row]
    else:
        pairs = [(u, v) for u, row in rows for v in row if u <= v]
    labels = edge_labels = None
    if label is not None:
        labels = [*map(dict(graph.nodes(data=label)).get, ids)]
    if edge_label is not None:
        adjacency = dict(rows)
        edge_labels = [adjacency[u][v].get(edge_label) for u, v in pairs]
    if any(given and all(map(is_missing, given)) for given in (labels, edge_labels)):
        return None  # perhaps a misspelt attribute
    return Member(directed, ids, _placed(pairs, places), labels, edge_labels)


def _rustworkx(graph: Any, label: Attribute | None, edge_label: Attribute | None) -> Member | None:
    indices = graph.node_indices()
    size = len(indices)
    if label is not None or edge_label is not None or (size and indices[size - 1] != size - 1):
        return None
    ends = np.asarray(graph.edge_list()).ravel().astype(np.uint32)
    return Member(hasattr(graph, "in_degree"), range(size), ends)


def _pairs(graph: Any, *_: Attribute | None) -> Member | None:
    if isinstance(graph, np.ndarray):
        if graph.shape[1:] != (2,) or graph.dtype.kind not in "iu":
            return None
        graph = graph.tolist()
    elif not (set(map(type, graph)) <= {tuple, list} and set(map(len, graph)) <= {2}):
        return None
    ends = list(chain.from_iterable(graph))
    if len(graph) == 2 or not _are_plain(ends):  # two pairs may be a matrix
        return None
    ids = sorted(set(ends))
    places = dict(zip(ids, range(len(ids)), strict=True))
    return Member(False, ids, _placed([ends], places), parallel=False)


def _named(member: Member, names: list[Any]) -> Member | None:
    """With its vertices in the order of their names."""
    if not _are_plain(names) or len(set(names)) < len(names):
        return None
    order = sorted(range(len(names)), key=names.__getitem__)
    labels = member.labels and [member.labels[v] for v in order]
    ends = np.argsort(order).astype(np.uint32)[member.ends]
    return member._replace(ids=sorted(names), ends=ends, labels=labels)


def _are_plain(ids: Iterable[object]) -> bool:
    return set(map(type, ids)) in ({int}, {str}, set())


def _placed(rows: Iterable[Iterable[Any]], places: dict[Any, int]) -> NDArray[np.integer]:
    return _flat([map(places.__getitem__, chain.from_iterable(rows))], len(places))


def _flat(rows: Iterable[Iterable[int]], vertices: int) -> NDArray[np.integer]:
    ends = chain.from_iterable(rows)
    # Python makes bytes of integers several times as fast as NumPy makes an array.
    return np.frombuffer(bytes(ends), np.uint8) if vertices <= 256 else np.fromiter(ends, np.uint32)
