"""Holding a file to what it declares: its sizes and its direction."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build, pack
from gm.graph.data import GraphData
from gm.graph.ids import MAX_VERTICES
from gm.io.tables.cells import whole_number
from gm.notes import note

MAX_ISOLATED = 10_000_000
"""Vertices that a header may declare beyond those that its edges could touch."""


class SeveralGraphs(GraphError):
    """A file that was to hold one graph is a collection."""

    def __str__(self) -> str:
        return f"{self.args[0]}; gm.Collection.read reads a file of several graphs"


def sizes(fields: list[str], count: int, place: str, form: str) -> list[int]:
    numbers = [whole_number(field) for field in fields]
    valid = [number for number in numbers if number is not None and number >= 0]
    if not len(fields) == len(valid) == count:
        raise GraphError(
            f"{place}: expected sizes in the form '{form}', not {' '.join(fields)!r:.60}"
        )
    return valid


def check_vertices(vertices: int, edges: int, place: str) -> None:
    if vertices > MAX_VERTICES:
        raise GraphError(f"{place} declares {vertices:,} vertices; the limit is {MAX_VERTICES:,}")
    if vertices - 2 * edges > MAX_ISOLATED:
        raise GraphError(
            f"{place} declares {vertices:,} vertices for {edges:,} edges, which leaves more than "
            f"{MAX_ISOLATED:,} isolated; correct the number, or keep only the edges as an edge list"
        )


def check_count(declared: int, found: int, things: str, place: str) -> None:
    if found != declared:
        raise GraphError(
            f"{place} declares {declared:,} {things}, but the file has {found:,}; "
            + ("it may be cut off, so copy it again, or " if found < declared else "")
            + "correct the number"
        )


def on_vertices(edges: Edges, first: int, count: int) -> Edges:
    """The same edges among all of `count` vertices numbered from `first`."""
    if edges.ids.dtype == object:
        numbers = [whole_number(str(vertex)) for vertex in edges.ids.tolist()]
        valid = np.array([n is not None and first <= n < first + count for n in numbers])
    else:
        valid = (edges.ids >= first) & (edges.ids < first + count)
    if not valid.all():
        row = int(np.argmin(valid[edges.sources] & valid[edges.targets]))
        end = edges.targets[row] if valid[edges.sources[row]] else edges.sources[row]
        raise GraphError(
            f"{edges.place(row)}: vertex {edges.ids[end]} is not one of the declared "
            f"{first} to {first + count - 1}; correct it, or the declared size"
        )
    table = (edges.ids - first).astype(np.uint32)
    ids = np.arange(first, first + count)
    return replace(edges, ids=ids, sources=table[edges.sources], targets=table[edges.targets])


def check_direction(name: str, *, declared: bool, wanted: bool) -> None:
    if wanted and not declared:
        raise GraphError(
            f"{name} holds an undirected graph, so its edges have no direction to read; "
            "leave out directed=True, or read the file that it was made from"
        )
    if declared and not wanted:
        note(
            f"{name} declares a directed graph, and was read as undirected; "
            "directed=True keeps its arcs"
        )


def edge_label_wanted(asked: object, names: Sequence[str], name: str) -> bool:
    """Whether `edge_label=` asks for the one value that a format's edges have."""
    if asked is not None and asked not in names:
        way_out = f"pass edge_label={names[0]!r}" if names else "its edges have no values"
        raise GraphError(f"{name} has no edge attribute {asked!r}; {way_out}")
    return asked is not None


def from_listed_arcs(edges: Edges, name: str, kind: str | None, *, directed: bool) -> GraphData:
    """The graph of a format that may list an edge at both its ends, which is then no repeat.

    If `kind` says what the file holds, arcs that lose their direction get a note.
    """
    data = build(edges, directed=directed)
    if directed:
        return data
    arcs = np.sort(pack(edges.sources, edges.targets)[edges.sources != edges.targets])
    repeats = int(np.count_nonzero(arcs[1:] == arcs[:-1]))
    is_triangle = (edges.sources <= edges.targets).all() or (edges.sources >= edges.targets).all()
    if kind and len(arcs) - repeats != len(data.csr.neighbours) and not is_triangle:
        note(
            f"{name}: the {kind} is not symmetric, and was read as undirected; "
            "directed=True keeps its arcs"
        )
    return replace(data, dropped_repeats=repeats)
