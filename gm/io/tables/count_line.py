"""A first line with the numbers of vertices and edges, which may look just like an edge."""

import numpy as np

from gm.errors import GraphError
from gm.frozen import frozen
from gm.graph.build import Edges, pack
from gm.io.declared import check_count, check_vertices, on_vertices
from gm.io.read_options import ReadOptions
from gm.io.tables.cells import INTEGER
from gm.io.tables.dialect import Row
from gm.io.tables.table import Schema, Table
from gm.io.tables.table_layout import Layout
from gm.notes import note

_CONVINCING_ROWS = 5  # with fewer, an edge fits as the sizes too often by chance


@frozen
class CountLine:
    """`n m`, `n m k`, `n n m`, `n` alone, or `n` above `m`."""

    rows: list[Row]
    numbers: list[int]
    may_be_edge: bool

    def __str__(self) -> str:
        return f"'{' '.join(map(str, self.numbers))}'"


def possible_count_line(layout: Layout) -> CountLine | None:
    if layout.header or len(layout.rows) < 2 or not (numbers := _counts(layout.rows[0])):
        return None
    if len(numbers) == 1:
        below = _counts(layout.rows[1])
        if len(below) == 1 and len(layout.rows) > 2:
            return CountLine(layout.rows[:2], numbers + below, may_be_edge=False)
        return CountLine(layout.rows[:1], numbers, False) if len(layout.rows) > 2 else None
    widths = {len([*filter(None, row.fields)]) for row in layout.rows[1:]}
    if len(numbers) == 3 and 3 in widths:  # nearly always an edge with a weight
        is_short = len(layout.rows) <= (1 if numbers[0] == numbers[1] else 2 * _CONVINCING_ROWS)
        if is_short or not (numbers[2] >= len(layout.rows) - 1 or _bounds(numbers, layout)):
            return None
    return CountLine(layout.rows[:1], numbers, len(numbers) in widths)


def _bounds(numbers: list[int], layout: Layout) -> bool:
    """Whether in `n m k` the ids below stay within n, so that m is none of them."""
    if numbers[1] <= numbers[0] or numbers[1] < len(layout.rows) - 1:
        return False
    ids = (field for row in layout.rows[1:] for field in row.fields[:2])
    return all(INTEGER.fullmatch(field) and int(field) <= numbers[0] for field in ids)


def skipped_count_line(layout: Layout, options: ReadOptions) -> CountLine | None:
    """The row above the header, or the one that `header=True` skips, if it may give the sizes."""
    row = layout.title or (layout.header if options.header else None)
    numbers = _counts(row) if row else []
    return CountLine([], numbers, may_be_edge=False) if numbers else None


def _counts(row: Row) -> list[int]:
    fields = [field for field in row.fields if field]
    is_positive = (INTEGER.fullmatch(field) and int(field) > 0 for field in fields)
    return list(map(int, fields)) if len(fields) <= 3 and all(is_positive) else []


def with_declared_vertices(counts: CountLine, edges: Edges, name: str) -> Edges:
    vertices = _declared_vertices(counts, edges)
    return edges if vertices is None else _with_isolated(edges, vertices, name)


def edges_below(counts: CountLine, table: Table, schema: Schema, text_ids: bool) -> Edges:
    """The edges of a table, with the row above it unless that gives its size."""
    place, labelled = f"{table.name}, line {counts.rows[0].line}", schema.label is not None
    if not counts.may_be_edge or {len(table), len(table) / 2} & set(counts.numbers):
        edges = table.edges(labelled=labelled, text_ids=text_ids)
        if (vertices := _declared_vertices(counts, edges)) is not None:
            meaning = "numbers of vertices and edges, which fit"
            if len(counts.numbers) == 1:
                meaning = "number of vertices, which fits"
            way_out = "; header=False reads it as an edge" * counts.may_be_edge
            edges = _with_isolated(edges, vertices, place)
            note(f"{place}: took {counts} for the {meaning} the rest{way_out}")
            return edges
        if counts.numbers == [len(table)]:
            note(f"{place}: took {counts} for the number of edges")
            return edges
        _refuse_misfit(counts, edges, place)
    top = Table(table.name)
    top.add_rows(counts.rows, schema)
    edges = (top + table).edges(labelled=labelled, text_ids=text_ids)
    if len(counts.numbers) == 2 and _nearly_fits(counts, edges):
        note(
            f"{place}: {counts} looks like the numbers of vertices and edges, but "
            f"{len(table):,} rows follow, so it was read as an edge; header=True skips it"
        )
    return edges


def _declared_vertices(counts: CountLine, edges: Edges) -> int | None:
    """How many vertices the line declares, if the edges bear it out."""
    rows, used, numbers = len(edges.sources), len(edges.ids), counts.numbers
    is_convincing = rows >= _CONVINCING_ROWS or not counts.may_be_edge
    vertices = numbers[0]
    if len(numbers) == 1:
        fits = _holds(edges, vertices) and (
            vertices != rows or _reaches(edges, vertices) or 5 * used >= 4 * vertices
        )
    elif len(numbers) == 3:
        is_square = numbers[1:] == [vertices, rows]
        is_tight = rows > vertices and _reaches(edges, vertices)
        is_flagged = numbers[1] == rows and (is_tight or not counts.may_be_edge)
        fits = (is_square or is_flagged) and _holds(edges, vertices)
    elif numbers[1] == rows:
        fits = used == vertices or (
            _holds(edges, vertices) and (2 * used > vertices or is_convincing)
        )
    elif 2 * numbers[1] == rows:
        fits = is_convincing and _holds(edges, vertices) and _lists_both_ways(edges)
    else:  # the edges first
        vertices = numbers[1]
        fits = is_convincing and numbers[0] == rows > vertices + 1 and _reaches(edges, vertices)
    return vertices if fits else None


def _holds(edges: Edges, count: int) -> bool:
    """Whether so many vertices, numbered from 0 or 1 if they are numbers, hold the edges."""
    ids = edges.ids
    if ids.dtype == object or not len(ids):
        return len(ids) <= count
    return bool(0 <= ids[0] <= ids[-1] <= count - int(ids[0] == 0) or len(ids) == count)


def _reaches(edges: Edges, count: int) -> bool:
    if edges.ids.dtype == object or not len(edges.ids):
        return len(edges.ids) == count
    return _holds(edges, count) and bool(edges.ids[-1] >= count - int(edges.ids[0] == 0))


def _lists_both_ways(edges: Edges) -> bool:
    forward, backward = pack(edges.sources, edges.targets), pack(edges.targets, edges.sources)
    return np.array_equal(np.sort(forward), np.sort(backward))


def _with_isolated(edges: Edges, count: int, place: str) -> Edges:
    if len(edges.ids) == count:
        return edges
    check_vertices(count, len(edges.sources), place)
    if edges.ids.dtype != object:
        return on_vertices(edges, 0 if len(edges.ids) and edges.ids[0] == 0 else 1, count)
    note(
        f"{place} declares {count:,} vertices, but its edges name only {len(edges.ids):,}; "
        "the others have no names, and were left out"
    )
    return edges


def _refuse_misfit(counts: CountLine, edges: Edges, place: str) -> None:
    """Sizes that can be no edge, and that the rest contradicts."""
    numbers, rows = counts.numbers, len(edges.sources)
    if len(numbers) == 3 and numbers[2] == rows and edges.ids.dtype != object:
        largest = [int(edges.ids[ends.max()]) for ends in (edges.sources, edges.targets)]
        is_tight = rows >= 2 * _CONVINCING_ROWS and largest == numbers[:2]
        if numbers[0] != numbers[1] and (is_tight or not counts.may_be_edge):
            raise GraphError(
                f"{place} declares a {numbers[0]} by {numbers[1]} matrix, which is no adjacency "
                "matrix; for a bipartite graph, give its columns ids of their own"
                + ", or pass header=False if the line is an edge"
                * counts.may_be_edge
            )
    if counts.may_be_edge or len(numbers) == 1:
        return
    if len(numbers) == 2 and len(counts.rows) == 1 and not _holds(edges, numbers[0]):
        return  # an edge that lacks its weight
    if len(numbers) == 2 or numbers[0] == numbers[1]:
        if len(counts.rows) == 1 and len(numbers) == 2 and numbers[1] <= numbers[0]:
            return
        check_count(numbers[-1], rows, "edges", place)
        check_vertices(numbers[0], rows, place)
        on_vertices(edges, 0 if edges.ids[0] == 0 else 1, numbers[0])


def _nearly_fits(counts: CountLine, edges: Edges) -> bool:
    """Read as an edge, the counts add ids, and that of edges is usually the largest."""
    vertices, rows = counts.numbers
    if len(edges.sources) <= 10 or not only_in_first_row(edges, edges.targets[0]):
        return False
    ids = edges.ids
    if ids.dtype == object:
        return len(ids) - vertices in (1, 2)
    return bool(
        ids[-1] == rows and (len(ids) - vertices in (1, 2) or ids[-2] == vertices < rows - 1)
    )


def only_in_first_row(edges: Edges, position: int) -> bool:
    return not ((edges.sources[1:] == position).any() or (edges.targets[1:] == position).any())
