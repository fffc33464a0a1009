"""`gm.read`."""

import os
from collections.abc import Sequence
from dataclasses import replace

from gm.atomic import expanded
from gm.errors import GraphError
from gm.graph.columns import Column
from gm.graph.containers import VertexLabels, with_labels
from gm.graph.data import GraphData
from gm.graph.graph import Graph
from gm.io.formats import FORMATS, detect_format
from gm.io.options import Options
from gm.io.source import open_source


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
    """Read a graph from a file, which may be compressed, or from standard input for `"-"`.

    Whatever is not given is detected. A column is given by its name, or its number from 0.

    Args:
        format: edgelist, mtx, dimacs, tve, parquet, graphml, gml, pajek, graphmini or gmg.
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
    if format not in (None, *FORMATS, "graphmini"):
        raise GraphError(
            f"unknown format {format!r}; choose from {', '.join(FORMATS)} and graphmini"
        )
    options = Options(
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
    if isinstance(labels, str | os.PathLike):
        from gm.io.tables.label_table import read_labels

        return Graph(
            read_labels(_read(path, format, replace(options, label=None)), labels, options)
        )
    return Graph(with_labels(_read(path, format, options), labels))


def _read(path: str | os.PathLike[str], format: str | None, options: Options) -> GraphData:
    if format == "graphmini" or (path != "-" and os.path.isdir(expanded(path))):  # noqa: PTH112
        from gm.io.binary.rows import read_graphmini

        _check_options(options, set(), os.fspath(path), "graphmini")
        return read_graphmini(expanded(path), options)
    with open_source(path) as source:
        format = format or detect_format(source, options)
        _check_options(options, FORMATS[format].options, source.name, format)
        return FORMATS[format].load()(source, options)


def _check_options(options: Options, accepted: set[str], name: str, format: str) -> None:
    for option in options.given():
        if option not in accepted | {"directed", "encoding"}:
            way_out = (
                "give labels= a table of id and label" if option == "label" else "leave it out"
            )
            raise GraphError(
                f"{option}= does not apply to {name}, whose format is {format}; {way_out}"
            )
