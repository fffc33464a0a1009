"""Where each dialect of JSON keeps its vertices, its edges and its direction."""

from dataclasses import dataclass, field
from typing import Any

from gm.errors import GraphError
from gm.graph.labels import label_text
from gm.io.markup.attributed import Direction, check_one_graph
from gm.io.markup.cx import cx_records
from gm.io.markup.json_records import EndFinder, is_scalar

_NODES = ("nodes", "vertices")
_EDGES = ("links", "edges", "relationships", "arcs", "connections")
_WRAPPERS = ("elements", "graph", "graphs", "network", "data")
_CX_MARKS = {"numberVerification", "metaData", "CXVersion", "networkAttributes"}
_OTHER_KEYS = {
    "arcs": "TopoJSON",
    "features": "GeoJSON",
    "geometry": "GeoJSON",
    "coordinates": "GeoJSON",
    "@context": "JSON-LD",
    "nbformat": "a Jupyter notebook",
    "osm3s": "an OpenStreetMap extract",
    "_subgraph_cnt": "Graphviz's layout in JSON",
    "hyperedges": "a hypergraph in JSON",
    "incidences": "a hypergraph in JSON",
    "children": "a tree of nested JSON objects",
}


@dataclass
class Listing:
    """A graph's records, in whatever shape the file gives them."""

    nodes: list[Any]
    edges: list[Any]
    direction: Direction = Direction.UNSTATED
    named_by: list[str] = field(default_factory=list)
    edges_say_direction: bool = True
    """False where an edge's `directed` is just another attribute."""


def find_listing(document: Any, name: str, finder: EndFinder) -> Listing:
    if isinstance(document, list):
        listing = _from_list(document, name, finder)
    elif isinstance(document, dict):
        listing = _from_object(document, name, finder)
    else:
        listing = None
    if listing is None:
        raise _not_a_graph(document, name)
    return listing


def _not_a_graph(document: Any, name: str) -> GraphError:
    first = document[0] if isinstance(document, list) and document else document
    if isinstance(first, dict) and isinstance(first.get("graph"), dict):
        first = first | first["graph"]
    keys = list(first) if isinstance(first, dict) else []
    if what := next((_OTHER_KEYS[key] for key in _OTHER_KEYS if key in keys), None):
        return GraphError(
            f"{name} is {what}, which is no format that gm reads; "
            "export the graph as an edge list or as node-link JSON"
        )
    found = f" (its keys are {keys[:8]!r:.200})" if keys else ""
    if keys and isinstance(document, list):
        way_out = "if each record is an edge, name the keys of its ends with columns="
    else:
        way_out = 'list the edges under "links" or "edges", each with a source and a target'
    return GraphError(f"{name} is JSON, but no graph that gm knows{found}; {way_out}")


def _from_object(document: dict[str, Any], name: str, finder: EndFinder) -> Listing | None:
    parts = {key.lower(): value for key, value in document.items()}
    if parts.get("type") == "Topology" or parts.get("hyperedges") or "_subgraph_cnt" in parts:
        return None
    listing = _from_parts(parts, name) or _unwrapped(parts, name, finder)
    if listing is None:
        return _from_neighbours(document) or _from_columns(document, finder)
    options = parts.get("options")
    options = options if isinstance(options, dict) else {}
    directed = parts.get("directed", options.get("directed"))
    if directed in (True, False, "true", "false"):
        listing.direction = Direction.of(directed in (True, "true"))
    elif options.get("type") in ("directed", "mixed", "undirected"):  # graphology
        listing.direction = Direction.of(options["type"] != "undirected")
    if "multigraph" in parts:
        listing.edges_say_direction = False
    if "generated_by" in parts or "target_cytoscapejs_version" in parts:
        listing.named_by = ["name"]  # Cytoscape's own ids change with each session
    return listing


def _from_parts(parts: dict[str, Any], name: str) -> Listing | None:
    nodes: Any = next((parts[key] for key in _NODES if isinstance(parts.get(key), list | dict)), [])
    if isinstance(nodes, dict):
        nodes = [[key, value if isinstance(value, dict) else {}] for key, value in nodes.items()]
    keys = [key for key in _EDGES if isinstance(parts.get(key), list | dict)]
    if len(filled := [key for key in keys if parts[key]]) > 1:
        raise GraphError(f"{name} has both {filled[0]!r} and {filled[1]!r}; keep one list of edges")
    if keys:
        edges = parts[(filled or keys)[0]]
        if isinstance(edges, dict) and not all(isinstance(e, dict) for e in edges.values()):
            return None  # lists of neighbours, which would pass for pairs
        return Listing(nodes, list(edges.values()) if isinstance(edges, dict) else edges)
    if isinstance(parts.get("adjacency"), list):
        return _from_adjacency(nodes, parts["adjacency"], parts.get("directed") is False)
    return None


def _unwrapped(parts: dict[str, Any], name: str, finder: EndFinder) -> Listing | None:
    for key in _WRAPPERS:
        inner = parts.get(key)
        if key == "graphs" and isinstance(inner, list):
            check_one_graph(len(inner), name)
            inner = inner[0]
        if key == "elements" and isinstance(inner, list) and "osm3s" not in parts:
            return _from_elements(inner, finder)
        if key == "data" and isinstance(inner, list) and inner and isinstance(inner[0], dict):
            return _from_list(inner, name, finder)
        if not isinstance(inner, dict) or not {*_NODES, *_EDGES, *_WRAPPERS} & set(inner):
            continue
        # These leave out an empty list of edges.
        if key != "data" and set(inner) <= {"nodes", "id", "label", "type", "directed", "metadata"}:
            inner = inner | {"edges": []}
        if listing := _from_object(inner, name, finder):
            if key.startswith("graph") and "edges" in inner and not listing.direction:
                listing.direction = Direction.DIRECTED  # the default of the JSON Graph Format
            return listing
    return None


def _from_list(items: list[Any], name: str, finder: EndFinder) -> Listing | None:
    if not all(isinstance(item, dict) for item in items):
        return Listing([], items) if all(isinstance(item, list) for item in items) else None
    if items and (_CX_MARKS & set(items[0]) or _is_fragments(items)):
        records = cx_records(items, name)
        return records and Listing(*records, named_by=["name"])
    if items and all(_is_graph(item, finder) for item in items):
        check_one_graph(len(items), name)
        return _from_object(items[0], name, finder)
    listing = _from_elements(items, finder)
    return listing if listing.edges or not items else None


def _is_graph(item: dict[str, Any], finder: EndFinder) -> bool:
    keys = (*_EDGES, "adjacency", "elements", "graph")
    has_parts = any(isinstance(item.get(key), list | dict) for key in keys)
    # A vertex may list its own links.
    return has_parts and ("nodes" in item or "id" not in item) and not finder.find(item)


def _is_fragments(items: list[dict[str, Any]]) -> bool:
    return all(len(item) == 1 for item in items) and any("nodes" in item for item in items)


def _from_elements(items: list[Any], finder: EndFinder) -> Listing:
    """Vertices and edges in one list, as Cytoscape and JSON Lines have them."""
    listing = Listing([], [])
    unmarked = []
    for item in items:
        mark = item.get("group", item.get("type")) if isinstance(item, dict) else "edges"
        if mark in ("nodes", "node"):
            listing.nodes.append(item)
        elif mark == "edges" or finder.find(item):
            listing.edges.append(item)
        else:
            unmarked.append(item)
    for item in unmarked:
        (listing.edges if finder.has_one_end(item) else listing.nodes).append(item)
    return listing


def _from_adjacency(nodes: list[Any], lists: list[Any], undirected: bool) -> Listing | None:
    """NetworkX's adjacency data, which has an undirected edge at both of its ends."""
    if len(nodes) != len(lists) or not all(isinstance(row, list) for row in lists):
        return None
    records = [*nodes, *(record for row in lists for record in row)]
    if not all(isinstance(record, dict) and "id" in record for record in records):
        return None
    edges, seen = [], set()
    for node, row in zip(nodes, lists, strict=True):
        u = repr(node["id"])
        edges += [[node["id"], to["id"], to] for to in row if (repr(to["id"]), u) not in seen]
        if undirected:
            seen |= {(u, repr(to["id"])) for to in row}
    return Listing(nodes, edges)


def _from_columns(document: dict[str, Any], finder: EndFinder) -> Listing | None:
    """One edge, or a data frame as pandas writes it."""
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return None
        return Listing([], [dict(zip(map(str, names), row, strict=True)) for row in rows])
    if not (ends := finder.find(document)):
        return None
    if all(map(is_scalar, ends)):
        return Listing([], [document])
    if not all(isinstance(column, list | dict) for column in document.values()):
        return None
    records: dict[object, dict[str, Any]] = {}
    for key, column in document.items():
        for row, value in column.items() if isinstance(column, dict) else enumerate(column):
            records.setdefault(row, {})[key] = value
    return Listing([], list(records.values()))


def _from_neighbours(document: dict[str, Any]) -> Listing | None:
    """Each vertex with its neighbours. Any object of lists looks so, unless they name its keys."""
    edges: list[Any] = []
    for key, others in document.items():
        if isinstance(others, dict) and all(isinstance(v, dict) for v in others.values()):
            edges += [[key, other, values] for other, values in others.items()]
        elif isinstance(others, list) and all(map(is_scalar, others)):
            edges += [[key, label_text(other)] for other in others]
        else:
            return None
    if not edges or 2 * sum(edge[1] in document for edge in edges) < len(edges):
        return None
    return Listing([*document, *(edge[1] for edge in edges if edge[1] not in document)], edges)
