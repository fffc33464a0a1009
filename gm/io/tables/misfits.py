"""Texts that divide into rows and columns, and yet are no edge list."""

import re

from gm.errors import GraphError
from gm.graph.column_contents import Pairing, Profile
from gm.graph.column_names import plain
from gm.io.tables.dialect import NUMBER
from gm.io.tables.table_layout import Layout
from gm.notes import note

_OPENS = re.compile(r"[(\[{].*(?<![)\]}])|[(\[{]")
_FACT = re.compile(r"\w+\([^()]*,[^()]*\)[.;,]?")
_WIDEST = 12  # of the tables of two or three rows that may have an edge in each


def refuse_brackets(layout: Layout, name: str) -> None:
    if all(
        _OPENS.fullmatch(fields[0])
        or (")" not in fields[0] and _FACT.fullmatch(",".join(filter(None, fields))))
        for _, fields in layout.rows
    ):
        raise GraphError(
            f"{name}, line {layout.rows[0].line} is in brackets, like JSON or Python; write one "
            "edge on each line, as 'a,b', or load the pairs and give them to Graph.from_edges"
        )


def refuse_cells(layout: Layout, name: str) -> None:
    """Part of a matrix, in a shape that gm does not know."""
    rows = layout.rows[1:]
    if layout.width > 4 and len(rows) > 3 and all({*r.fields[:4]} <= {"0", "1"} for r in rows):
        raise GraphError(
            f"{name} has only 0 and 1 in its first columns, like a matrix; keep only its cells, "
            "with any names in the first row and column, or name two columns of ids with columns="
        )


def check_orientation(layout: Layout, name: str) -> None:
    """An edge index has the sources in one row, and the targets in the next."""
    rows = [row.fields for row in layout.rows]
    if len(rows) not in (2, 3) or layout.width < 5 or len(rows[0]) != len(rows[1]):
        return
    is_mixed = len({bool(NUMBER.fullmatch(field)) for field in rows[0] + rows[1]}) > 1
    if is_mixed or not Pairing([Profile(rows[0]), Profile(rows[1])], (0, 1)).is_alike:
        return
    doubt = (
        f"{name} has {len(rows)} rows of {layout.width:,} fields, as if each column were an edge; "
        "if so, transpose it, and if each row is one, pass columns=(0, 1)"
    )
    if layout.width > _WIDEST:
        raise GraphError(doubt)
    note(doubt)


def refuse_terminators(layout: Layout, ends: tuple[int, int], name: str) -> None:
    """In `1 2;` the second id would never equal a first one."""
    sources, targets = map(layout.column, ends)
    for mark in ";,":
        closed = [target[:-1] for target in targets if target.endswith(mark)]
        is_usual = len(closed) >= max(2, len(targets) - 1)
        if is_usual and not any(source.endswith(mark) for source in sources):
            raise GraphError(
                f"{name}: its rows end in {mark!r}, which would become part of an id; remove it "
                "from each line"
            )


def note_vertex_table(layout: Layout, ends: tuple[int, int], name: str) -> None:
    """Gephi and its kin export a table of vertices beside that of edges."""
    if len(layout.rows) < 3:
        return
    first, *others = map(plain, layout.names or layout.rows[0].fields)
    if first != "id" or {"label", "name", "type", "group"}.isdisjoint(others):
        return
    pairs = {
        (r.fields[ends[0]], r.fields[ends[1]]) for r in layout.rows if max(ends) < len(r.fields)
    }
    sources = {source for source, _ in pairs}
    is_linked = any(source != target and target in sources for source, target in pairs)
    ids = layout.column(0)
    if not is_linked and len(set(ids)) == len(ids):
        note(
            f"{name} looks like a table of vertices, not of edges; if so, read the file of edges, "
            "and give this one as labels="
        )
