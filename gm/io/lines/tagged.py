"""Formats in which a letter starts each line: DIMACS, and the t/v/e files of subgraph matching."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.data import GraphData
from gm.graph.ids import index_ids
from gm.graph.labels import label_vertices
from gm.io.declared import SeveralGraphs, check_count, check_vertices, on_vertices, sizes
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.dialect import Dialect, Row
from gm.io.tables.table import Schema, Table
from gm.io.text import Block, Text
from gm.notes import note

_DIALECT = Dialect()
_VERTEX = Schema(_DIALECT, (1,), label=2)
_EDGE = Schema(_DIALECT, (1, 2))
_PAIR = Schema(_DIALECT, (0, 1))
_UNTAGGED = "pair"
# Lines that start with the same letter, lines that start with a number, or any one other line.
_RUN = (
    rb"[ \t]*+(?P<tag>[aenv])[ \t].*\n(?:[ \t]*+(?P=tag)[ \t].*\n)*+"
    rb"|(?P<pairs>(?:[ \t]*+\d++[ \t]++\d++[ \t]*+\n)++)|.*\n"
)
_REMARK = rb"[#%].*|t # -1[ \t]*+|"
# Besides comments: the dimension, coordinates and parameters of a geometric graph.
_DIMACS_REMARK = rb"c.*|[dv][ \t].*|x[ \t]++[A-Za-z].*|" + _REMARK
_NOT_GRAPHS = {"cnf": "a SAT formula", "wcnf": "a MaxSAT formula", "hs": "a hypergraph"}


def read_dimacs(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding)
    schemas = {"e": _EDGE, "a": _EDGE, "n": _VERTEX, _UNTAGGED: _PAIR}  # PACE leaves out the e
    head, tables = _read(text, "p", schemas, _DIMACS_REMARK)
    if head is None:
        raise GraphError(f"{text.name} lacks the line 'p edge VERTICES EDGES'; add it")
    place = text.place(head.line)
    vertices, declared = sizes(head.fields[2:], 2, place, "p edge VERTICES EDGES")
    table = tables.pop("e") + tables.pop("a") + tables.pop(_UNTAGGED)
    # The colouring benchmarks disagree on whether an edge counts once or twice.
    if declared and len(table) in (2 * declared, declared / 2):
        note(f"{place} declares {declared:,} edges, but the file has {len(table):,}")
    else:
        check_count(declared, len(table), "edges", place)
    check_vertices(vertices, len(table), place)
    edges = table.edges(labelled=False)
    first = 0 if len(edges.ids) and edges.ids[0] == 0 else 1
    data = build(on_vertices(edges, first, vertices), directed=options.directed)
    return _with_labels(data, tables["n"])


def read_tve(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding)
    head, tables = _read(text, "t", {"v": _VERTEX, "e": replace(_EDGE, label=3)}, _REMARK)
    # "t # 0" and "t 0 3112" number the graph; "t 3112 12519" gives its sizes.
    if head and len(head.fields) == 3 and head.fields[1].isdigit() and head.fields[1] != "0":
        place = text.place(head.line)
        vertices, rows = sizes(head.fields[1:], 2, place, "t VERTICES EDGES")
        if vertices != 1 or rows != len(tables["v"]):
            check_count(vertices, len(tables["v"]), "vertices", place)
            check_count(rows, len(tables["e"]), "edges", place)
    edges = tables.pop("e").edges(labelled=True)
    if edges.labels and not edges.labels.names:
        edges = replace(edges, labels=None)
    if len(tables["v"]):
        edges = _among(edges, tables["v"])
    return _with_labels(build(edges, directed=options.directed), tables["v"])


def _read(
    text: Text, head_tag: str, schemas: Mapping[str, Schema], remark: bytes
) -> tuple[Row | None, dict[str, Table]]:
    """The line that heads the graph, and a table for each other letter."""
    head = None
    tables = {tag: Table(text.name) for tag in schemas}
    for tag, block in _runs(text, remark):
        if tag in schemas:
            tables[tag].add_block(block, schemas[tag])
            continue
        for row in _DIALECT.rows(enumerate(block.text.decode().split("\n"), block.line), text.name):
            if row.fields[0] != head_tag:
                tags = ", ".join(tag for tag in (head_tag, *schemas) if tag != _UNTAGGED)
                raise GraphError(
                    f"{text.place(row.line)}: {' '.join(row.fields)!r:.60} is no complete line "
                    f"starting with one of {tags}; correct or remove it"
                )
            if head and head_tag == "t":
                raise SeveralGraphs(f"{text.place(row.line)} starts a second graph")
            if head:
                raise GraphError(
                    f"{text.place(row.line)} starts a second graph; put graphs in separate files"
                )
            if head_tag == "p" and (what := _NOT_GRAPHS.get("".join(row.fields[1:2]))):
                raise GraphError(f"{text.name} is {what} in DIMACS form, not a graph")
            head = row
    return head, tables


def _runs(text: Text, remark: bytes) -> Iterator[tuple[str, Block]]:
    """The lines that are no remarks, with their tag."""
    pattern = re.compile(rb"(?:[ \t]*+(?:%b)\n)++|(?P<kept>)(?:%b)" % (remark, _RUN))
    for block in text.blocks():
        line = block.line
        for run in pattern.finditer(block.text):
            if run["kept"] is not None:
                tag = _UNTAGGED if run["pairs"] else (run["tag"] or b"").decode()
                yield tag, Block(run[0], line)
            line += run[0].count(b"\n")


def _among(edges: Edges, vertices: Table) -> Edges:
    """The same edges among the declared vertices, which must include their ends."""
    declared, _ = vertices.ids(1)
    ids, (known, used) = index_ids(declared, edges.ids)
    sources, targets = used[edges.sources], used[edges.targets]
    if len(ids) > len(declared):
        row = int(np.argmin(np.isin(sources, known) & np.isin(targets, known)))
        raise GraphError(
            f"{edges.place(row)}: an end of this edge has no 'v' line; add one, or correct the edge"
        )
    return replace(edges, ids=ids, sources=sources, targets=targets)


def _with_labels(data: GraphData, vertices: Table) -> GraphData:
    labels = vertices.labels()
    if not labels.names:
        return data
    ids, (rows,) = vertices.ids(1)
    return label_vertices(data, ids[rows], labels, vertices.placer())
