"""Edge lists: CSV and its kin, and the SNAP, KONECT and GraphPi dialects."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import find_column, named_ends, plain
from gm.graph.data import GraphData
from gm.graph.ids import index_ids
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.cells import INTEGER, whole_number
from gm.io.tables.count_line import (
    CountLine,
    edges_below,
    only_in_first_row,
    possible_count_line,
    skipped_count_line,
    with_declared_vertices,
)
from gm.io.tables.dialect import NUMBER, Row
from gm.io.tables.ends import column_names, find_ends, is_edge_header
from gm.io.tables.misfits import note_vertex_table, refuse_terminators
from gm.io.tables.sample import Sample
from gm.io.tables.table import ANY_WIDTH, Schema, read_table
from gm.io.tables.table_layout import (
    Layout,
    detect_layout,
    is_numeric,
    note_header,
    numbers_columns,
)
from gm.io.text import Block, Text
from gm.notes import note

_KONECT = re.compile(r"%\s*(sym|asym|bip)(?:\s+\w+)?")
_LISTS = (
    "; if the lines are lists of neighbours, write each as a vertex and then its neighbours, "
    "without weights, and pass format='adjlist'"
)
_DECLARED_EDGES = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})|%\s*(\d{1,18})\s+\d+\s+\d+")


def read_edge_list(source: ByteSource, options: ReadOptions) -> GraphData:
    # Only a quoted field has a reason to be long.
    text = Text(source, options.encoding, long_lines=b'"' in source.head)
    return build(_edges(Sample(text, options.comments), options), directed=options.directed)


def _edges(text: Sample, options: ReadOptions) -> Edges:
    layout = detect_layout(text, options, partial(_is_header, options))
    comments = layout.comments()
    konect = _KONECT.fullmatch(comments[0]) if comments else None
    if konect and options.columns is None:
        options = replace(options, columns=(0, 1))
    counts = possible_count_line(layout) if options.header is None and not konect else None
    body = replace(layout, rows=layout.rows[len(counts.rows) :]) if counts else layout
    if (declared := skipped_count_line(layout, options)) and not layout.title:
        body = replace(layout, names=None) if len(declared.numbers) < layout.width else layout
    schema = _schema(body, options, text)
    if len(schema.widths) < len(ANY_WIDTH) or counts:
        schema = replace(schema, advise=partial(_advice, body, counts, schema.ids))

    start = counts.rows[-1].line + 1 if counts else layout.start
    above = [] if layout.names and not layout.header else layout.lines
    skipped = [(n, line) for n, line in above if n < start and _may_be_row(line, layout)]
    table = read_table(text.name, _watching(text.blocks(start), layout, skipped), schema)
    if counts:
        edges = edges_below(counts, table, schema, options.text_ids)
    else:
        edges = table.edges(labelled=schema.label is not None, text_ids=options.text_ids)
    if declared:
        edges = with_declared_vertices(declared, edges, text.name)

    if skipped and (edges.ids.dtype == object or not len(edges.ids)):
        note(
            f"{text.place(skipped[0][0])}: skipped {skipped[0][1].strip()!r:.60} and any like it "
            "as comments; comments='' reads them as edges"
        )
    if options.header is None:
        _note_header(layout, edges, text)
        _note_numbered_header(layout, edges, text)
    _note_placeholder(edges, text.name)
    _note_shortfall(comments, edges, text.name)
    return _sides_apart(edges, text.name) if konect and konect[1] == "bip" else edges


def _is_header(options: ReadOptions, fields: list[str], body: list[Row]) -> bool:
    asked = [*(options.columns or ()), options.edge_label]
    names = {
        plain(column) for column in asked if isinstance(column, str) and not column.isdecimal()
    }
    return not names.isdisjoint(map(plain, fields)) or is_edge_header(fields, body)


def _schema(layout: Layout, options: ReadOptions, text: Sample) -> Schema:
    ends = find_ends(layout, options, text)
    if not options.text_ids:
        refuse_terminators(layout, ends, text.name)
    if options.columns is None and not named_ends(layout.names or []):
        note_vertex_table(layout, ends, text.name)
    label = None
    if options.edge_label is not None and layout.rows:
        label = find_column(options.edge_label, column_names(layout), text.name)
    widths = layout.widths
    if options.columns is not None:
        widths = ANY_WIDTH
    elif ends == (0, 1) and layout.width <= 3 and _has_optional_third(layout):
        widths = range(2, 4)
    # Only a header that is known by its names can never be an edge further down.
    is_known = layout.header and options.header is None and named_ends(layout.header.fields)
    header = layout.names if is_known else None
    return Schema(layout.dialect, ends, label, widths, header, is_framed=layout.is_framed)


def _advice(layout: Layout, counts: CountLine | None, ends: tuple[int, ...], odd: Row) -> str:
    """The ways to read a row of another width, less any that could give a wrong graph."""
    rows = [row.fields for row in layout.rows if row.line != odd.line] + [odd.fields]
    if all(len(row) == 1 for row in rows):
        marks = [
            m for m in ":-/_>~" if all(re.fullmatch(f"(\\w+{m}+)+\\w+", row[0]) for row in rows)
        ]
        return f", or pass delimiter={marks[0]!r} if that divides its ids" if marks else ""
    ignore = f"columns={ends}"
    is_long = len(odd.fields) > max(ends) and all(odd.fields[end] for end in ends)
    is_numbered = all(field.isdecimal() for row in rows for field in row)
    may_be_lists = counts and is_numbered and (not counts.may_be_edge or len(counts.numbers) == 2)
    if counts and may_be_lists and int(max(odd.fields, key=len)[:19] or 0) <= counts.numbers[0]:
        format = "lad" if len(counts.numbers) == 1 else "metis"
        if format == "metis" or 2 * sum(row[0] == str(len(row) - 1) for row in rows) > len(rows):
            return f", or pass format={format!r} if the lines list each vertex's neighbours in turn"
        return _LISTS * (len(set(map(len, rows))) > 2)
    surplus = [field for field in odd.fields[2:] if field]
    is_alike = all(field.isdigit() == odd.fields[0].isdigit() for field in surplus)
    if not layout.names and len(set(map(len, rows))) > 4 and (is_numbered or ends != (0, 1)):
        return _LISTS
    if layout.names or ends != (0, 1) or not is_alike:
        return f", or pass {ignore} to ignore the rest" * is_long
    if len(rows) < 3 or len({row[0] for row in rows}) < len(rows) or max(map(len, rows)) < 2:
        return f", or pass {ignore} if only its first two fields are ids" * is_long
    lists = ", or pass format='adjlist' if each line is a vertex and its neighbours"
    is_lone = sum(len(row) != layout.width for row in rows) == 1
    return lists + f", or {ignore} if only its first two fields are ids" * (is_long and is_lone)


def _has_optional_third(layout: Layout) -> bool:
    """Whether integer ids are followed by what cannot be one, so that it may be left off."""
    ids = layout.column(0) + layout.column(1)
    third = layout.column(2)
    return (
        is_numeric(third)
        and any(whole_number(f) is None for f in third)
        and all(map(INTEGER.fullmatch, ids))
    )


def _note_header(layout: Layout, edges: Edges, text: Sample) -> None:
    """Among names, nothing proves whether the first row is a header."""
    if edges.ids.dtype != object or not layout.rows:
        return
    if layout.header and is_edge_header(layout.header.fields, layout.rows):
        if not re.search("source|src|from", " ".join(layout.header.fields), re.IGNORECASE):
            note_header(layout.header, text)
    elif layout.names is None and len(edges.sources) > 1:
        line, fields = layout.rows[0]
        is_lone = all(only_in_first_row(edges, end[0]) for end in (edges.sources, edges.targets))
        if is_lone and not any(map(NUMBER.fullmatch, fields[:2])):
            note(
                f"{text.place(line)}: read {fields} as an edge, though no other row has those "
                "names; header=True skips it, and header=False confirms it"
            )


def _note_numbered_header(layout: Layout, edges: Edges, text: Sample) -> None:
    """Above other numbers, nothing proves that pandas wrote `0,1`."""
    if layout.names or len(edges.sources) < 5 or not numbers_columns(layout.rows[0].fields):
        return
    if edges.ids[:2].tolist() != [0, 1] or 2 in edges.ids[:3]:
        return
    if only_in_first_row(edges, 0) and only_in_first_row(edges, 1):
        note(
            f"{text.place(layout.rows[0].line)}: read {layout.rows[0].fields} as an edge, though "
            "it may number the columns; header=True skips it, and header=False confirms it"
        )


def _note_placeholder(edges: Edges, name: str) -> None:
    if len(edges.ids) > 3 and edges.ids[0] == -1:
        note(
            f"{name}: -1 was read as a vertex, though it may stand for a missing id or end the "
            "list; remove such rows, or pass text_ids=True if it is a name"
        )


def _may_be_row(line: str, layout: Layout) -> bool:
    """Whether a comment could as well be an edge from a name such as #python."""
    dialect = layout.dialect
    return (
        dialect.is_comment(line)
        and line.lstrip()[1:2].isalnum()
        and len(dialect.split(line)) == layout.width
    )


def _watching(
    blocks: Iterable[Block], layout: Layout, found: list[tuple[int, str]]
) -> Iterator[Block]:
    """Pass blocks on, and record the first comment that may be a row."""
    marks = layout.dialect.comments
    for block in blocks:
        if not found and any(mark.encode() in block.text for mark in marks):
            text = "\n" + block.text.decode()
            for comment in islice(re.finditer(rf"\n([ \t]*[{re.escape(marks)}]\w.*)", text), 1000):
                if _may_be_row(comment[1], layout):
                    found.append((block.line + text.count("\n", 0, comment.start()), comment[1]))
                    break
        yield block


def _note_shortfall(comments: list[str], edges: Edges, name: str) -> None:
    if not len(edges.sources):
        note(f"{name} holds no edges")
    for declared in filter(None, map(_DECLARED_EDGES.fullmatch, comments[:10])):
        if len(edges.sources) < (expected := int(declared[1] or declared[2])):
            note(
                f"{name} declares {expected:,} edges but has {len(edges.sources):,}; "
                "it may be cut off"
            )


def _sides_apart(edges: Edges, name: str) -> Edges:
    """KONECT numbers each side of a bipartite graph from 1."""
    if not len(edges.ids):
        return edges
    if edges.ids.dtype == object or not 0 < edges.ids[0] <= edges.ids[-1] < 2**62:
        raise GraphError(
            f"{name} is marked bipartite, so its ids must count from 1; or remove line 1"
        )
    left, right = edges.ids[edges.sources], edges.ids[edges.targets]
    note(
        f"{name} is bipartite; added {left.max()} to the ids of its second column "
        "to keep the sides apart"
    )
    ids, (sources, targets) = index_ids(left, right + left.max())
    return replace(edges, ids=ids, sources=sources, targets=targets)
