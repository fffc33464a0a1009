"""A first line with the numbers of vertices and edges, which looks just like an edge."""

from gm.graph.build import Edges
from gm.io.tables.cells import INTEGER
from gm.io.tables.dialect import Row
from gm.io.tables.table import Schema, Table
from gm.io.tables.table_layout import Layout
from gm.notes import note


def possible_count_line(layout: Layout) -> Row | None:
    if layout.header or len(layout.rows) < 2:
        return None
    fields = [field for field in layout.rows[0].fields if field]
    is_positive = (INTEGER.fullmatch(field) and int(field) > 0 for field in fields)
    return layout.rows[0] if len(fields) == 2 and all(is_positive) else None


def edges_below(first: Row, table: Table, schema: Schema, text_ids: bool) -> Edges:
    """The edges of a table, with the row above it unless that gives its size."""
    vertices, rows = (int(field) for field in first.fields if field)
    place, labelled = f"{table.name}, line {first.line}", schema.label is not None
    if rows == len(table):
        edges = table.edges(labelled=labelled, text_ids=text_ids)
        if _has_vertices(edges, vertices):
            note(
                f"{place}: took '{vertices} {rows}' for the numbers of vertices and edges, which "
                "fit the rest; header=False reads it as an edge"
            )
            return edges
    top = Table(table.name)
    top.add_rows([first], schema)
    edges = (top + table).edges(labelled=labelled, text_ids=text_ids)
    # Read as an edge, the counts add one or two ids, and that of edges is usually the largest.
    nearly_fits = len(edges.ids) - vertices in (1, 2) and edges.ids[-1] == rows
    if len(table) >= 10 and nearly_fits and only_in_first_row(edges, edges.targets[0]):
        note(
            f"{place}: '{vertices} {rows}' looks like the numbers of vertices and edges, but "
            f"{len(table):,} rows follow, so it was read as an edge; header=True skips it"
        )
    return edges


def _has_vertices(edges: Edges, count: int) -> bool:
    """Whether the edges have so many vertices, or most of that many numbered from 0 or 1."""
    ids = edges.ids
    if len(ids) == count or ids.dtype == object:
        return len(ids) == count
    return bool(2 * len(ids) > count and 0 <= ids[0] <= ids[-1] <= count - (ids[0] == 0))


def only_in_first_row(edges: Edges, position: int) -> bool:
    return not ((edges.sources[1:] == position).any() or (edges.targets[1:] == position).any())
