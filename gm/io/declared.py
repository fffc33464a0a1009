"""Holding a file to what it declares: its sizes and its direction."""

from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges
from gm.graph.ids import MAX_VERTICES
from gm.io.tables.cells import whole_number
from gm.notes import note

MAX_ISOLATED = 10_000_000
"""Vertices that a header may declare beyond those that its edges could touch."""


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
