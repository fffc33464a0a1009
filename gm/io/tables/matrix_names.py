"""The vertices that the rows and the columns of a matrix stand for."""

from collections import Counter

import numpy as np

from gm.errors import GraphError
from gm.graph.column_names import plain
from gm.graph.ids import Ids, Positions
from gm.io.read_options import ReadOptions
from gm.io.tables.cells import Cells
from gm.io.tables.matrix_shape import MatrixShape, is_numbering
from gm.io.tables.table import Table

_BIPARTITE = "for a bipartite graph, list its edges, with ids that keep the two sides apart"


def name_vertices(
    shape: MatrixShape,
    rows: list[str],
    columns: list[str],
    lines: list[int],
    size: int,
    where: str,
    options: ReadOptions,
) -> tuple[Ids, Positions, Positions]:
    """The ids, and the position among them of each row and of each column."""
    if not rows and not columns:
        in_order = np.arange(size, dtype=np.uint32)

        return np.arange(size), in_order, in_order
    if columns and len(columns) != size:
        raise not_square(shape, size, where)
    if not rows:
        rows, lines = columns, [shape.header.line if shape.header else 1] * size
    rows, columns = _matched(rows, columns or rows, where)
    for names, side in ((rows, "rows"), (columns, "columns")):
        if "" in names:
            raise GraphError(f"{where}: one of its {side} has no name; give it one")
        name, count = Counter(names).most_common(1)[0]
        if count > 1:
            raise GraphError(f"{where} has {count} {side} named {name!r:.60}; rename all but one")
    table = Table(where, [[Cells.of(rows), Cells.of(columns)]], [lines])
    ids, (by_row, by_column) = table.ids(2, text_ids=options.text_ids)
    if len(ids) != size:
        raise GraphError(f"{where} spells one id in two ways; pass text_ids=True if they are two")
    return ids, by_row, by_column


def _matched(rows: list[str], columns: list[str], where: str) -> tuple[list[str], list[str]]:
    """Both sides in one spelling. R turns `7` into `X7` above a column, and `a b` into `a.b`."""
    if set(rows) == set(columns):
        return rows, columns
    for prefix in ("", "x"):
        spellings = {prefix + plain(row): row for row in rows} | {plain(row): row for row in rows}
        respelled = [spellings.get(plain(column), "") for column in columns]
        if sorted(respelled) == sorted(rows):
            return rows, respelled
    if is_numbering(columns):
        return rows, rows
    if is_numbering(rows):
        return columns, columns
    if set(rows).isdisjoint(columns):
        raise GraphError(
            f"{where} has rows such as {rows[0]!r:.40} but columns such as {columns[0]!r:.40}, so "
            f"it is an incidence matrix and no adjacency matrix; {_BIPARTITE}"
        )
    lone = min(set(rows) ^ set(columns))
    has, lacks = ("row", "column") if lone in rows else ("column", "row")
    raise GraphError(
        f"{where}: the matrix has a {has} named {lone!r:.60} but no such {lacks}; "
        "name the rows and the columns alike"
    )


def not_square(shape: MatrixShape, rows: int, where: str) -> GraphError:
    size = f"{where} is a matrix of {rows:,} rows and {shape.width:,} columns"
    grid = shape.grid
    if shape.names_agree and (lone := set(shape.row_names) - set(shape.column_names or ())):
        return GraphError(
            f"{size}, with a row named {min(lone)!r:.60} but no such column; give each vertex a "
            "row and a column, and remove any other line"
        )
    if shape.names_agree or (grid.side > 3 and grid.is_hollow and grid.is_symmetric):
        return GraphError(f"{size}, but an adjacency matrix is square; it may be cut off")
    if any((np.count_nonzero(grid.values, axis=axis) == 2).all() for axis in (0, 1)):
        return GraphError(
            f"{size}: an incidence matrix of vertices and edges, and no adjacency matrix; "
            "list the two ends of each edge on a line"
        )
    return GraphError(
        f"{size}: a rectangular or incidence matrix, and no adjacency matrix, which is square; "
        + _BIPARTITE
    )
