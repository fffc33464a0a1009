"""Which columns of an edge list are the source and the target."""

import re
from itertools import pairwise

from gm.errors import GraphError
from gm.graph.columns import choose_ends, find_column, named_ends, plain
from gm.io.options import Options
from gm.io.tables.cells import whole_number
from gm.io.tables.dialect import NUMBER, Row
from gm.io.tables.table_layout import Layout, is_numeric, recurs
from gm.notes import note

_SURE_NAMES = {"source", "src", "from"}
_ARROWS = {"-", "--", "->", "=>", "<->", "\N{RIGHTWARDS ARROW}"}


def is_edge_header(fields: list[str], body: list[Row]) -> bool:
    if (ends := named_ends(fields)) is None:
        return False
    source = fields[ends[0]]
    if plain(source) in _SURE_NAMES and plain(fields[ends[1]]) != "sink":
        return True
    below = [row.fields[end] for row in body for end in ends if end < len(row.fields)]
    # Above names, "node1 node2" and "head tail" may well be an edge.
    alike = re.compile(re.escape(source.rstrip("1")) + r"\d+")
    return bool(below) and not recurs(fields, body) and not any(map(alike.fullmatch, below))


def column_names(layout: Layout) -> list[str]:
    names = layout.names or []
    return names + [""] * (layout.width - len(names))


def find_ends(layout: Layout, options: Options, name: str) -> tuple[int, int]:
    if options.columns is not None:
        source, target = (find_column(c, column_names(layout), name) for c in options.columns)
        if source == target:
            raise GraphError(f"columns={options.columns!r} names one column twice; name two")
        return source, target
    if not layout.rows:
        return 0, 1
    if layout.names and len(layout.names) >= layout.width:
        return choose_ends(layout.names, name, "columns=")
    _refuse_other_shapes(layout, name)
    filled = [i for i in range(layout.width) if set(layout.column(i)) - _ARROWS - {""}]
    if len(filled) <= 2:
        return (filled[0], filled[1]) if len(filled) == 2 else (0, 1)
    return _ends_by_content(layout, filled, options, name)


def _refuse_other_shapes(layout: Layout, name: str) -> None:
    rows = [row.fields for row in layout.rows]
    place = f"{name}, line {layout.rows[0].line}"
    if all(row[0].startswith(("(", "[", "{")) and row[0][-1] not in ")]}" for row in rows):
        raise GraphError(
            f"{place} is in brackets, like JSON or Python; write one edge on each line, as "
            "'a,b', or load the pairs and give them to Graph.from_edges"
        )
    cells = {whole_number(field) for row in rows for field in row}
    if layout.width > 2 and len(rows) == min(layout.width, 200) and cells == {0, 1}:
        raise GraphError(
            f"{place} starts what looks like an adjacency matrix; load it with numpy.loadtxt for "
            "Graph.from_scipy, or pass columns=(0, 1) if its rows are edges"
        )


def _ends_by_content(
    layout: Layout, filled: list[int], options: Options, name: str
) -> tuple[int, int]:
    """Of three columns or more without names: the first two, unless the first numbers the rows."""
    first, second, third = filled[:3]
    rows = [row.fields for row in layout.rows if len(row.fields) > third]
    a, b, c = ([row[i] for row in rows] for i in (first, second, third))
    kinds = [_kind(a), _kind(b), _kind(c)]
    ends, sure = (first, second), kinds[0] == kinds[1]
    if kinds[0] != kinds[1] == kinds[2] and (len(set(a)) == len(a) or kinds[0] == "fraction"):
        ends = second, third
    elif kinds == ["integer"] * 3 and _counts_rows(a) and len(set(c)) > 1:
        if not _is_chain(a, b):
            raise GraphError(
                f"{name}, line {layout.rows[0].line}: the first column may number the rows, or "
                f"be the source of weighted edges; pass columns=({second}, {third}) if it "
                f"numbers them, or columns=({first}, {second}) if not"
            )
        sure = False
    others = [layout.column(i) for i in filled if i not in ends]
    if not sure or (options.edge_label is None and not all(map(is_numeric, others))):
        note(
            f"{name} has {layout.width} columns without names; took columns={ends} for source "
            "and target, and that option chooses others"
        )
    return ends


def _kind(fields: list[str]) -> str:
    if not all(map(NUMBER.fullmatch, fields)):
        return "text"
    return (
        "integer" if all(f.isdigit() or whole_number(f) is not None for f in fields) else "fraction"
    )


def _counts_rows(fields: list[str]) -> bool:
    numbers = [whole_number(field) or 0 for field in fields]
    steps = {after - before for before, after in pairwise(numbers)}
    if len(numbers) >= 20:  # an index keeps rising after rows are filtered out
        return min(steps) > 0
    return len(numbers) >= 3 and numbers[0] in (0, 1) and steps == {1}


def _is_chain(sources: list[str], targets: list[str]) -> bool:
    """Whether each edge starts where the last ended, as in a path or a ring."""
    return sources[1:] == targets[:-1]
