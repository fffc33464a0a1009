"""Vertex labels from a table of their own."""

import os
from collections.abc import Callable, Sequence

import numpy as np

from gm.errors import GraphError
from gm.graph.columns import find_column, plain
from gm.graph.data import GraphData, Labels
from gm.graph.ids import ABSENT, IdIndex, Ids
from gm.graph.labels import label_vertices
from gm.io.formats import FORMATS
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource, open_source
from gm.io.tables.dialect import NUMBER, Row
from gm.io.tables.ends import column_names
from gm.io.tables.sample import Sample
from gm.io.tables.table import Schema, read_table
from gm.io.tables.table_layout import detect_layout, recurs
from gm.io.text import Text
from gm.notes import note

_ID_NAMES = ["id", "node", "nodeid", "vertex", "vertexid"]
_HEADER_NAMES = {*_ID_NAMES, "", "name", "label", "class", "type", "group", "category"}

Rows = tuple[Ids, Labels, Callable[[int], str]]


def read_labels(data: GraphData, path: str | os.PathLike[str], options: ReadOptions) -> GraphData:
    """The graph with the labels of a table that has a row for each labelled vertex."""
    index = IdIndex(data)
    with open_source(path) as source:
        if FORMATS["parquet"].claims(source) or FORMATS["arrow"].claims(source):
            ids, labels, place = _from_columns(source, options)
        else:
            names = data.ids.dtype == object and isinstance(data.ids[0], str)
            ids, labels, place = _from_text(_text(source, options), options, index, names)
    absent = np.flatnonzero(index.find_all(ids) == ABSENT)
    if not labels.names:
        note(f"{source.name} holds no labels")
    if len(absent) and len(data.ids):
        example = ids[absent[:1]].tolist()[0]
        if len(absent) == len(ids):
            raise GraphError(
                f"{place(0)}: no id in this table, such as {example!r}, is in the graph, whose ids "
                f"are like {data.ids[:1].tolist()[0]!r}; put the graph's ids in its first column"
            )
        note(
            f"{place(int(absent[0]))}: {example!r} is in no edge; such ids ({len(absent):,} in "
            "all) became isolated vertices"
        )
    return label_vertices(data, ids, labels, place)


def _from_columns(source: ByteSource, options: ReadOptions) -> Rows:
    from gm.io.binary.arrow_values import index_columns, labels_of
    from gm.io.binary.columnar import Columns, reporting_arrow
    from gm.io.binary.ipc import IpcPart
    from gm.io.binary.parquet_parts import parts_of

    name = source.name
    with reporting_arrow(name, "a table"):
        first, *others = [IpcPart(source)] if FORMATS["arrow"].claims(source) else parts_of(source)
        vertex, label = (first.names[column] for column in _columns(first.names, options, name))
        columns = Columns(name, {vertex: [], label: []})
        for part in first, *others:
            if part.rows and not {vertex, label} <= set(part.names):
                raise GraphError(f"{part.name} lacks columns of {first.name}; give one table")
            columns.add(part)
        place = columns.placer()
        ids, (rows,) = index_columns([(vertex, columns[vertex])], name, place)
        return ids[rows], labels_of(columns[label]), place


def _text(source: ByteSource, options: ReadOptions) -> Text:
    if not FORMATS["xlsx"].claims(source):
        return Text(source, options.encoding)
    from gm.io.binary.workbook import vertex_sheet

    return Text(vertex_sheet(source), "utf-8")


def _from_text(text: Text, options: ReadOptions, index: IdIndex, text_ids: bool) -> Rows:
    def is_header(fields: list[str], body: list[Row]) -> bool:
        if fields == ["", "0"]:  # what pandas writes above a Series without a name
            return True
        is_words = not any(map(NUMBER.fullmatch, fields))
        return is_words and index.find(fields[0]) is None and not recurs(fields, body)

    sample = Sample(text, options.comments)
    layout = detect_layout(sample, ReadOptions(comments=options.comments), is_header)
    if layout.header and not _HEADER_NAMES & set(map(plain, layout.header.fields)):
        note(f"{text.place(layout.header.line)}: took {layout.header.fields} for a header")
    if layout.rows and all(len(row.fields) < 2 for row in layout.rows):
        raise GraphError(
            f"{text.place(layout.rows[0].line)} has one field; give an id and a label on each line"
        )
    names = column_names(layout)
    while len(names) > 2 and not any([names[-1], *layout.column(len(names) - 1)]):
        del names[-1]  # a delimiter ends each line
    vertex, label = _columns(names, options, text.name)
    header = layout.header and layout.header.fields
    schema = Schema(
        layout.dialect,
        (vertex,),
        label,
        range(layout.width + 1),
        header,
        is_framed=layout.is_framed,
    )
    table = read_table(text.name, sample.blocks(layout.start), schema)
    ids, (rows,) = table.ids(1, text_ids=text_ids)
    return ids[rows], table.labels(), table.placer()


def _columns(names: Sequence[str], options: ReadOptions, where: str) -> tuple[int, int]:
    """The columns of the id and of the label."""
    if len(names) < 2:
        raise GraphError(
            f"{where} needs a column of ids and one of labels, but has only {list(names)}"
        )
    plains = [plain(name) for name in names]
    indexed = len(names) > 2 and plains[0] in ("", "index", "unnamed0") and any(plains[1:])
    vertex = next((plains.index(name) for name in _ID_NAMES if name in plains), int(indexed))
    if options.label is not None:
        return vertex, find_column(options.label, names, where)
    others = [column for column in range(int(indexed), len(names)) if column != vertex]
    if "label" in plains:
        return vertex, plains.index("label")
    if len(others) > 1:
        choices = [names[column] or column for column in others]
        raise GraphError(
            f"{where} has several columns that may be the label; "
            f"choose one of {choices} with label="
        )
    return vertex, others[0]
