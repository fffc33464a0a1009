"""Takes apart a graph of NetworkX, igraph or rustworkx, none of which is imported here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import chain
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from gm.frozen import frozen
from gm.graph.ids import Ids, is_missing, object_array

Library = Literal["NetworkX", "igraph", "rustworkx"]
Attribute = str | Callable[[Any], object]
"""The name of an attribute, or a function of a rustworkx payload."""

_METHODS: dict[Library, tuple[str, ...]] = {
    "NetworkX": ("nodes", "edges", "is_directed"),
    "igraph": ("vs", "get_edgelist"),
    "rustworkx": ("node_indices", "edge_list"),
}
# What the libraries' converters leave behind.
_BOOKKEEPING = {"_nx_name", "_nx_multiedge_key", "__networkx_node__"}


class Carried(Protocol):
    """What all the vertices of a graph carry, or all its edges."""

    def names(self) -> list[Any]: ...

    def values(self, attribute: Attribute) -> list[Any] | None:
        """One for each owner, or None if there are owners and none has the attribute."""

    def unnamed(self) -> list[Any]:
        """For each owner, its payload if that has no attributes, or else None."""


@frozen(eq=False)
class Parts:
    """A library's graph as it is, loops and parallel edges included."""

    library: Library
    directed: bool
    ids: Ids
    ends: NDArray[np.int64]
    """A row for each edge, with the places of its two ends in `ids`."""
    on_vertices: Carried
    on_edges: Carried


def library_of(graph: object) -> Library | None:
    for library, methods in _METHODS.items():
        if all(hasattr(graph, name) for name in methods):
            return library
    return None


def take_apart(graph: Any, library: Library, error: type[Exception]) -> Parts:
    """The parts of a graph. It is an `error` if the graph is not that library's."""
    if library_of(graph) != library:
        article = "an" if library == "igraph" else "a"
        raise error(f"expected {article} {library} graph, not {type(graph).__name__}")
    return {"NetworkX": _networkx, "igraph": _igraph, "rustworkx": _rustworkx}[library](graph)


def names_in_use(attributes: Carried) -> list[Any]:
    """The user's attributes that have a value somewhere."""
    names = (name for name in attributes.names() if name not in _BOOKKEEPING)
    return [name for name in names if not all(map(is_missing, attributes.values(name) or ()))]


def payload_advice(attributes: Carried) -> str:
    """The end of a message about an absent attribute."""
    bare = any(payload is not None for payload in attributes.unnamed())
    return "; a function such as str makes a label of a whole payload" * bare


def _networkx(graph: Any) -> Parts:
    nodes, rows = list(graph.nodes(data=True)), list(graph.edges(data=True))
    places = {node: place for place, (node, _) in enumerate(nodes)}
    ends = _pairs([places[end] for row in rows for end in row[:2]])
    on_vertices, on_edges = (_Payloads([row[-1] for row in each]) for each in (nodes, rows))
    ids = object_array(list(places))
    return Parts("NetworkX", graph.is_directed(), ids, ends, on_vertices, on_edges)


def _igraph(graph: Any) -> Parts:
    named = "name" in graph.vs.attributes()
    ids = object_array(graph.vs["name"]) if named else np.arange(graph.vcount())
    ends = _pairs(np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64))
    return Parts("igraph", graph.is_directed(), ids, ends, _Columns(graph.vs), _Columns(graph.es))


def _rustworkx(graph: Any) -> Parts:
    # Removals leave holes among the indices.
    ids = np.array(sorted(graph.node_indices()), np.int64)
    ends = np.searchsorted(ids, _pairs(np.asarray(graph.edge_list())))
    on_vertices = _Payloads([graph[index] for index in ids.tolist()])
    directed = hasattr(graph, "in_degree")
    return Parts("rustworkx", directed, ids, ends, on_vertices, _Payloads(graph.edges()))


def _pairs(ends: Any) -> NDArray[np.int64]:
    return np.asarray(ends, np.int64).reshape(-1, 2)


@frozen
class _Payloads:
    """An object for each owner. Its keys or its fields are the attributes."""

    payloads: Sequence[Any]

    def names(self) -> list[Any]:
        return list(dict.fromkeys(name for each in self.payloads for name in _fields(each)))

    def values(self, attribute: Attribute) -> list[Any] | None:
        if callable(attribute):
            return [None if each is None else attribute(each) for each in self.payloads]
        if self.payloads and not any(attribute in _fields(each) for each in self.payloads):
            return None
        return [_fields(each).get(attribute) for each in self.payloads]

    def unnamed(self) -> list[Any]:
        return [None if isinstance(p, Mapping) or _fields(p) else p for p in self.payloads]


def _fields(payload: Any) -> Mapping[Any, object]:
    if isinstance(payload, dict | Mapping):
        return payload
    if is_dataclass(payload):
        names = [field.name for field in fields(payload)]
    else:  # a named tuple, or any other object
        names = getattr(payload, "_fields", None) or list(getattr(payload, "__dict__", ()))
    return {name: getattr(payload, name) for name in names if not name.startswith("_")}


@frozen
class _Columns:
    """igraph's sequence of vertices or of edges, which has a column for each attribute."""

    owners: Any

    def names(self) -> list[Any]:
        return list(self.owners.attributes())

    def values(self, attribute: Attribute) -> list[Any] | None:
        if not len(self.owners):
            return []
        return self.owners[attribute] if attribute in self.names() else None

    def unnamed(self) -> list[Any]:
        return [None] * len(self.owners)
