"""Excel workbooks. The sheet of edges is read as the text table that it would be saved as."""

import csv
import io
import re
from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.columns import find_column, named_ends, plain
from gm.graph.data import GraphData
from gm.graph.ids import ABSENT, IdIndex, id_array, other_spelling
from gm.graph.labels import encode_labels, label_vertices
from gm.io.binary.sheets import UNCALCULATED, Rows, Workbook
from gm.io.detection import check_format
from gm.io.formats import FORMATS
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.recognition import recognise
from gm.notes import note

_TOP_ROWS = 25
_EDGES = re.compile(r"(edge|link|arc|tie|relation(ship)?|connection|interaction)(s|list|table)?")
_VERTICES = re.compile(r"(node|vertex)(s|list|table|attributes)?|vertices|elements")
_PROSE = re.compile(r"readme|notes?|about|info|legend|key|metadata|description|cover|contents")
_ID_NAMES = ["id", "nodeid", "vertexid", "node", "vertex", "name", "label"]


def read_workbook(source: ByteSource, options: ReadOptions) -> GraphData:
    book = Workbook(source)
    tops = {title: top for title in book.titles if any(top := _top(book, title))}
    if not tops:
        raise GraphError(f"{book.name} has no sheet with anything in it; check the file")
    title = _edge_sheet(tops, book.name)
    name = f"{book.name} ({title})"
    data = _graph(book.rows(title), name, replace(options, label=None))
    vertices = [other for other in tops if other != title and _VERTICES.fullmatch(plain(other))]
    if len(vertices) == 1:
        data = _with_vertices(data, book.rows(vertices[0]), f"{book.name} ({vertices[0]})", options)
    elif options.label is not None:
        raise GraphError(
            f"label= needs a sheet named 'nodes' in {book.name}; or give labels= a table of id "
            "and label"
        )
    if data.ids.dtype == object and 0 < len(dates := book.dates & set(data.ids)) < len(data.ids):
        note(
            f"{name}: the id {min(dates)} is a date among names; if Excel made it from a name such "
            "as SEPT2, type that again as text"
        )
    return data


def vertex_sheet(source: ByteSource) -> ByteSource:
    """The text of the sheet that is named for vertices or labels, or else of the only one."""
    book = Workbook(source)
    titles = [title for title in book.titles if any(_top(book, title))]
    named = [t for t in titles if _VERTICES.fullmatch(plain(t)) or plain(t) == "labels"]
    if len(found := named or [t for t in titles if not _PROSE.fullmatch(plain(t))]) != 1:
        raise GraphError(
            f"{book.name} has no one sheet that holds the labels, of {titles}; name the right "
            "one 'nodes', or save it alone"
        )
    name, rows = f"{book.name} ({found[0]})", book.rows(found[0])
    if any(UNCALCULATED in row for row in rows):
        raise GraphError(f"{name} has formulas that failed or were never calculated; repair them")
    return ByteSource.of(name, _as_text(rows))


def _top(book: Workbook, title: str) -> Rows:
    return [row for row in book.rows(title, 1000) if row][:_TOP_ROWS] or book.rows(title)


def _edge_sheet(tops: dict[str, Rows], name: str) -> str:
    """The only sheet that is named for edges, or that has their header, or that may be a table."""
    if len(tops) == 1:
        return next(iter(tops))
    named = [title for title in tops if _EDGES.fullmatch(plain(title))]
    tables = [
        title
        for title, rows in tops.items()
        if max(map(len, rows)) > 1
        and not any(kind.fullmatch(plain(title)) for kind in (_VERTICES, _PROSE))
    ]
    headed = [title for title in tables if any(map(named_ends, tops[title]))]
    if len(found := named or headed or tables) != 1:
        raise GraphError(
            f"{name} has several sheets that may hold the edges {found or list(tops)}; name the "
            "right one 'edges', or save it alone"
        )
    if others := [title for title in tables if title != found[0]]:
        note(f"{name}: read the sheet {found[0]!r}, and left out {others}")
    return found[0]


def _graph(rows: Rows, name: str, options: ReadOptions) -> GraphData:
    uncalculated = GraphError(
        f"{name} has formulas whose results were never saved; open it in a spreadsheet and save it"
    )
    try:
        data = _read_as_text(
            ByteSource.of(name, _as_text(rows)), replace(options, encoding="utf-8")
        )
    except GraphError as error:
        if UNCALCULATED in str(error) and any(UNCALCULATED in row for row in rows):
            raise uncalculated from None
        raise
    used = [*(data.ids if data.ids.dtype == object else ()), *_names(data)]
    if UNCALCULATED in used:
        raise uncalculated
    return data


def _names(data: GraphData) -> tuple[str, ...]:
    return data.edge_labels.names if data.edge_labels else ()


def _read_as_text(source: ByteSource, options: ReadOptions) -> GraphData:
    format = recognise(source, options)
    check_format(format, source, options)
    return FORMATS[format].load()(source, options)


def _as_text(rows: Rows) -> bytes:
    text, width = io.StringIO(), max(map(len, rows))
    if width == 1:  # a text file that was opened without being split into columns
        text.writelines(f"{''.join(row)}\n" for row in rows)
    else:
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(row and row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode(errors="backslashreplace")


def _with_vertices(data: GraphData, rows: Rows, name: str, options: ReadOptions) -> GraphData:
    """Adds the vertices that are in no edge, and labels from the column that `label` names."""
    index = IdIndex(data)
    headers = [n for n, row in enumerate(rows[:_TOP_ROWS]) if set(map(plain, row)) & {*_ID_NAMES}]
    start = headers[0] + 1 if headers else 0
    names = rows[start - 1] if headers else []
    numbers = [number for number in range(start, len(rows)) if rows[number]]

    def column(at: int) -> list[str]:
        return ["".join(rows[number][at : at + 1]) for number in numbers]

    def known(at: int) -> int:
        return int(np.count_nonzero(index.find_all(id_array(column(at))) != ABSENT))

    plains = list(map(plain, names))
    keys = [plains.index(key) for key in _ID_NAMES if key in plains]
    if not keys or not known(key := max(keys, key=known)) or "" in column(key):
        why = f"{name} has no column such as 'id' with one of the graph's ids in each row"
        if options.label is not None:
            raise GraphError(f"{why}; add one")
        note(f"{why}, and was left out")
        return data
    ids = id_array([v if data.ids.dtype == object else other_spelling(v) for v in column(key)])
    label = key if options.label is None else find_column(options.label, names, name)
    labels = encode_labels(column(label) if options.label is not None else [""] * len(ids))
    if UNCALCULATED in (*column(key), *labels.names):
        raise GraphError(f"{name} has formulas that failed or were never calculated; repair them")
    data = label_vertices(data, ids, labels, lambda row: f"{name}, line {numbers[row] + 1}")
    return data if labels.names else replace(data, vertex_labels=None)
