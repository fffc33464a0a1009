"""`gm.read`."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from gm.errors import GraphError
from gm.graph.columns import Column
from gm.graph.containers import VertexLabels, with_labels
from gm.graph.data import GraphData
from gm.graph.graph import Graph
from gm.io.detection import check_format, detect_format
from gm.io.formats import FORMATS, format_names
from gm.io.read_options import ReadOptions
from gm.io.source import open_source
from gm.io.unpacking import OutOfMemory


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
    labels: str | os.PathLike[str] | VertexLabels | None = None,
    label: Column | None = None,
    edge_label: Column | None = None,
    columns: Sequence[Column] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    comments: str = "#%",
    encoding: str | None = None,
    text_ids: bool = False,
) -> Graph:
    """Read a graph from a file, which may be compressed, a folder, or standard input for `"-"`.

    Whatever is not given is detected. A column is given by its name, or its number from 0.

    Args:
        format: {formats}.
        directed: Read each edge as an arc. A saved graph keeps the direction it was saved with.
        labels: Vertex labels: the path of a table of id and label, or a mapping.
        label: The column of that table, or the file's vertex attribute, that holds the label.
        edge_label: The column or the edge attribute that holds each edge's label.
        columns: The source and target columns.
        header: Whether the first row is a header rather than an edge.
        delimiter: The character between fields; a space stands for any run of blanks.
        comments: The characters that start a comment line.
        encoding: The text's encoding, if it has no byte-order mark and is not UTF-8.
        text_ids: Keep ids as text, exactly as written, even if all are numbers.
    """
    if not isinstance(path, str | os.PathLike) or path == "":
        raise GraphError(f"read takes a path, not {path!r:.60}; Graph.from_edges takes edges")
    if format not in (None, *FORMATS):
        raise GraphError(f"unknown format {format!r}; choose from {format_names()}")
    options = ReadOptions(
        directed=directed,
        label=label,
        edge_label=edge_label,
        columns=columns,
        header=header,
        delimiter=delimiter,
        comments=comments,
        encoding=encoding,
        text_ids=text_ids,
    )
    with suppress(MemoryError):  # leaving the handler first frees what was read
        if isinstance(labels, str | os.PathLike):
            from gm.io.tables.label_table import read_labels

            data = _read(path, format, replace(options, label=None))
            return Graph(read_labels(data, labels, options))
        return Graph(with_labels(_read(path, format, options), labels))
    raise OutOfMemory.reading(path)


read.__doc__ = (read.__doc__ or "").replace("{formats}", format_names())


def _read(path: str | os.PathLike[str], format: str | None, options: ReadOptions) -> GraphData:
    with open_source(path) as source:
        format = format or detect_format(source, options)
        check_format(format, source, options)
        return FORMATS[format].load()(source, options)
