"""LEDA's native graph format."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.declared import check_count, check_vertices, sizes
from gm.io.markup.attributed import AttributedGraph, Direction, check_one_graph, to_graph
from gm.io.markup.attributes import number_or_text
from gm.io.markup.streaming import numbered_lines, whole_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

_BANNER = "LEDA.GRAPH"
_DIRECTIONS = {"-1": Direction.DIRECTED, "-2": Direction.UNDIRECTED}
_NUMERIC = {"short", "int", "long", "float", "double"}
_VERTEX = re.compile(r"\|\{(.*)\}\|")
# The third number names the reverse edge, which has a line of its own.
_EDGE = re.compile(r"([0-9]{1,18})\s++([0-9]{1,18})(?:\s++-?[0-9]++)?\s*+(?:\|\{(.*)\}\|)?")

Lines = Iterator[tuple[int, str]]


def read_leda(source: ByteSource, options: ReadOptions) -> GraphData:
    graph = AttributedGraph(source.name, options)
    graph.named_by = ["label"]
    lines = numbered_lines(whole_lines(source, options.encoding), "#")
    head = list(islice(lines, 4))
    if len(head) < 4 or head[0][1] != _BANNER:
        raise GraphError(
            f"{source.name} is not valid LEDA (it must start with {_BANNER}, two types and a "
            "size); correct it, or name its format="
        )
    if head[3][1] in _DIRECTIONS:
        graph.direction = _DIRECTIONS[head[3][1]]
    else:  # as before version 4 of LEDA
        lines = chain(head[3:], lines)
    count = _vertices(graph, lines, head[1][1])
    _edges(graph, lines, head[2][1], count)
    return to_graph(graph)


def _count(graph: AttributedGraph, lines: Lines, things: str) -> tuple[int, str]:
    """The number on the next line, and its place."""
    number, line = next(lines, (0, ""))
    if not line:
        raise GraphError(f"{graph.name} ends before its {things}; copy it again")
    place = f"{graph.name}, line {number}"
    return sizes(line.split(), 1, place, things.upper())[0], place


def _vertices(graph: AttributedGraph, lines: Lines, kind: str) -> int:
    declared, place = _count(graph, lines, "vertices")
    check_vertices(declared, declared, place)
    found = 0
    for _, line in islice(lines, declared):
        if not (vertex := _VERTEX.fullmatch(line)):
            break
        if vertex[1]:
            graph.vertex_attributes.put(found, "label", _value(vertex[1], kind))
        found += 1
    check_count(declared, found, "vertices written as |{...}|", place)
    graph.numbers = range(1, found + 1)
    return found


def _edges(graph: AttributedGraph, lines: Lines, kind: str, count: int) -> None:
    declared, place = _count(graph, lines, "edges")
    for number, line in lines:
        if line == _BANNER:
            check_one_graph(2 + sum(line == _BANNER for _, line in lines), graph.name)
        if line.startswith("GraphWin"):  # the drawing
            break
        edge = _EDGE.fullmatch(line)
        if not edge or not (0 < int(edge[1]) <= count and 0 < int(edge[2]) <= count):
            raise GraphError(
                f"{graph.name}, line {number}: {line!r:.60} is no LEDA edge between two of the "
                f"vertices 1 to {count}; correct it"
            )
        row = graph.add_edge(int(edge[1]) - 1, int(edge[2]) - 1)
        if graph.edge_attributes.wanted:
            graph.edge_attributes.put(row, "label", _value(edge[3] or "", kind))
    check_count(declared, len(graph.sources), "edges", place)


def _value(text: str, kind: str) -> object:
    return number_or_text(text) if kind in _NUMERIC else text
