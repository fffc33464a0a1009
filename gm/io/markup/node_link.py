"""Graphs in JSON: from the records of any dialect to vertices and edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.column_contents import Profile, better_ends
from gm.graph.columns import SAMPLE_ROWS, find_column, follow
from gm.graph.data import GraphData
from gm.graph.ids import other_spelling
from gm.io.markup.attributed import AttributedGraph, Direction, check_one_graph, to_graph
from gm.io.markup.json_dialects import Listing, find_listing
from gm.io.markup.json_records import EndFinder, as_key, attributes_of, field_of, is_scalar
from gm.io.markup.json_values import load_json
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.notes import note

_IDS = ("id", "key", "@id", "_id", "Id", "ID", "v")
_NAMES = ("name", "label", "Name", "Label", "title")


def read_json(source: ByteSource, options: ReadOptions) -> GraphData:
    name, finder = source.name, EndFinder(options.columns)
    values = load_json(source, options.encoding)
    if not values:
        raise GraphError(f"{name} is empty; export the graph again")
    listing = find_listing(_document(values, name), name, finder)
    graph = AttributedGraph(name, options)
    graph.direction, graph.named_by = listing.direction, listing.named_by
    nodes = list(map(_node_record, listing.nodes))
    rows, ends = _resolve(graph, nodes, _ends(listing.edges, finder, name))
    graph.add_edges(np.array(ends[::2]), np.array(ends[1::2]), Direction.UNSTATED)
    for row, node in zip(rows, nodes, strict=True):
        graph.vertex_attributes.update(row, attributes_of(node))
    _describe_edges(graph, listing)
    return to_graph(graph)


def _document(values: list[Any], name: str) -> Any:
    """The one value of a JSON file, or the list of the lines of JSON Lines."""
    first = values[0]
    if isinstance(first, list) and first and is_scalar(first[0]):  # an edge
        return values if len(values) > 1 or len(first) == 2 else first
    if all(isinstance(value, list) for value in values):
        check_one_graph(len(values), name)
    return values if len(values) > 1 else first


def _node_record(node: Any) -> dict[str, Any]:
    if isinstance(node, dict):
        return node
    if isinstance(node, list) and len(node) == 2 and isinstance(node[1], dict):
        return node[1] | {"id": node[0]}
    return {"id": node}


def _describe_edges(graph: AttributedGraph, listing: Listing) -> None:
    for row, edge in enumerate(listing.edges):
        if graph.edge_attributes.wanted:
            graph.edge_attributes.update(row, attributes_of(edge))
        if listing.edges_say_direction and isinstance(edge, dict):
            if isinstance(directed := edge.get("directed"), bool):
                graph.directions[row] = Direction.of(directed)
            elif edge.get("undirected") is True:
                graph.directions[row] = Direction.UNDIRECTED


def _ends(edges: list[Any], finder: EndFinder, name: str) -> list[Any]:
    """Each edge's source and then its target, as written."""
    first, second = _end_columns([edge for edge in edges if isinstance(edge, list)], finder, name)
    ends: list[Any] = []
    for row, edge in enumerate(edges):
        if isinstance(edge, list) and len(edge) > max(first, second):
            ends += edge[first], edge[second]
        elif isinstance(edge, dict) and (pair := finder.find(edge)):
            ends += pair
        else:
            raise GraphError(
                f"{name}, edge {row + 1}: {edge!r:.80} lacks a source or a target; complete it, "
                "or name the keys of its ends with columns="
            )
    # A list is a tuple to NetworkX, but not where it holds the ids that stand opposite.
    if all(map(is_scalar, ends[::2])) and all(isinstance(end, list) for end in ends[1::2]):
        sources = set(ends[::2])
        if len(set(map(len, ends[1::2]))) > 1 and any(
            is_scalar(member) and member in sources for end in ends[1::2] for member in end
        ):
            raise GraphError(
                f"{name} has lists of targets, such as {ends[1]!r:.60}; give each edge a record, "
                "or write one object that maps each vertex to its neighbours"
            )
    return ends


def _end_columns(rows: list[list[Any]], finder: EndFinder, name: str) -> tuple[int, int]:
    """Where the ends stand in edges that are lists."""
    if not rows:
        return 0, 1
    if finder.columns:
        source, target = (find_column(c, [""] * len(rows[0]), name) for c in finder.columns)
        return source, target
    longer = [row for row in rows if len(row) != 2 and not (row and isinstance(row[-1], dict))]
    if not longer:
        return 0, 1
    if len(rows) > 3 and all(len(row) == 3 and all(map(is_scalar, row)) for row in rows):
        columns = list(map(Profile, zip(*rows[:SAMPLE_ROWS], strict=True)))
        if (verdict := better_ends(columns, (0, 1), range(3))) and verdict.strength != "possible":
            return follow(verdict, (0, 1), [""] * 3, name, "columns=")
    # Two or three rows of three numbers may as well be the two ends of three edges, or a matrix.
    if all(len(row) == 3 and type(row[2]) in (int, float) for row in longer):
        if all(type(row[0]) is type(row[1]) is str for row in longer):
            return 0, 1
        if len(longer) == len(rows) > 3 and all(type(row[1]) is not str for row in rows):
            if all(type(row[2]) is int for row in rows):
                note(f"{name}: took each row for source, target and weight; columns= overrides")
            return 0, 1
    raise GraphError(
        f"{name} has JSON rows such as {longer[0]!r:.60}, which are not pairs. If they are a "
        "matrix or lists of neighbours, write the edges as pairs; only if each is one edge, "
        "give the places of its ends as columns="
    )


def _resolve(
    graph: AttributedGraph, nodes: list[dict[str, Any]], ends: list[Any]
) -> tuple[list[int], list[int]]:
    """The rows of the nodes and of the ends, which may be ids, names, places or whole nodes."""
    if not nodes:
        keys = _keys(ends, _IDS + _NAMES, graph.name)
        if float in (kinds := set(map(type, keys))):
            fraction = next(key for key in keys if isinstance(key, float))
            raise GraphError(
                f"{graph.name} has JSON pairs with fractions such as {fraction}, as points have; "
                "if they are ids, write them as strings"
            )
        if kinds == {int, str}:  # 17 and "17" are one vertex
            keys = [str(key) if isinstance(key, int) else key for key in keys]
        return [], list(map(graph.vertex, keys))
    columns = {field: [as_key(field_of(node, field)) for node in nodes] for field in _IDS + _NAMES}
    columns = {
        field: keys
        for field, keys in columns.items()
        if None not in keys and (field == "id" or len(set(keys)) == len(keys))
    }
    for field, keys in columns.items():
        wanted = _keys(ends, (field, *_IDS, *_NAMES, "index"), graph.name)
        spellings = _spellings(set(wanted), set(keys), loosely=field in _IDS)
        if None not in spellings.values():
            rows = list(map(graph.vertex, keys))
            row_of = {end: graph.rows[key] for end, key in spellings.items()}
            if field == "label":
                graph.named_by = [field]
            return rows, [row_of[end] for end in wanted]
    return _by_place(graph, columns, len(nodes), _keys(ends, ("index", *_IDS, *_NAMES), graph.name))


def _keys(ends: list[Any], fields: tuple[str, ...], name: str) -> list[Hashable]:
    if set(map(type, ends)) <= {int, str}:
        return ends
    keys = []
    for place, end in enumerate(ends):
        if isinstance(end, dict):
            end = next((end[field] for field in fields if field in end), end)
        if (key := as_key(end)) is None:
            raise GraphError(
                f"{name}, edge {place // 2 + 1}: {end!r:.60} cannot be a vertex's id; "
                "write it as an integer or a string"
            )
        keys.append(key)
    return keys


def _spellings(
    ends: set[Hashable], keys: set[Hashable], *, loosely: bool
) -> dict[Hashable, Hashable]:
    """The key that each end means, or None. Some writers turn only one of the two into text."""

    def key_of(end: Hashable) -> Hashable:
        others = (other_spelling(end), str(end)) if loosely and end not in keys else ()
        return next((key for key in (end, *others) if key in keys), None)

    return {end: key_of(end) for end in ends}


def _by_place(
    graph: AttributedGraph, columns: dict[str, list[Hashable]], count: int, ends: list[Any]
) -> tuple[list[int], list[int]]:
    """Ends as places in the list of nodes, which is how d3 and old NetworkX have them."""
    distinct = ((field, keys) for field, keys in columns.items() if len(set(keys)) == count)
    field, keys = next(distinct, ("", list(range(count))))
    if not all(type(end) is int and 0 <= end < count for end in ends):
        spellings = _spellings(set(ends), set(columns.get("id", keys)), loosely=True)
        if set(spellings.values()) == {None} and type(ends[0]) is int:
            spellings = _spellings(set(ends), set(range(count)), loosely=False)
        place = next((i for i, end in enumerate(ends) if spellings[end] is None), 0)
        raise GraphError(
            f"{graph.name}, edge {place // 2 + 1}: {ends[place]!r:.60} is neither the id of a "
            f"node nor a place among the {count:,} nodes; add the node, or correct the edge"
        )
    if field in _IDS and any(type(other_spelling(str(key))) is int for key in keys):
        note(
            f"{graph.name}: some edges end at no node's {field}, so all ends were read as places "
            "in the list of nodes, from 0; if a node is missing, add it"
        )
    if field == "label":
        graph.named_by = [field]
    rows = list(map(graph.vertex, keys))
    return rows, [rows[end] for end in ends]
