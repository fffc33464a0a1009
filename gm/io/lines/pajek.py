"""Pajek's networks and project files."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.declared import MAX_ISOLATED, check_count, check_vertices
from gm.io.lines.dense_rows import nonzero_cells
from gm.io.lines.pajek_fields import edge_values, split_fields, vertex_values
from gm.io.markup.attributed import (
    AttributedGraph,
    Direction,
    check_one_graph,
    to_graph,
)
from gm.io.markup.attributes import number_or_text
from gm.io.markup.streaming import numbered_lines, whole_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables import bulk
from gm.io.tables.dialect import Dialect
from gm.io.tables.table import ANY_WIDTH
from gm.io.text import Block
from gm.notes import note

_HEADING = re.compile(rb"^[ \t]*+\*([A-Za-z]++)(.*)\n", re.MULTILINE)
_EDGE_SECTION = re.compile(r"(arc|edge|link)s?(list)?")
_RELATION = re.compile(r'\s*:\s*(\d+)\s*"?([^"]*)')
_SIZES = re.compile(r"\s*([0-9]{1,99})(?:\s+([0-9]{1,99}))?\s*(?:%.*)?")
_DIRECTIONS = {"arc": Direction.DIRECTED, "edge": Direction.UNDIRECTED, "link": Direction.UNSTATED}
_COLUMNS = ("partition", "vector")
_EXTRAS = (*_COLUMNS, "permutation", "cluster", "hierarchy")
_COMMENT = r"(?:[%#]|/\*)"


def read_pajek(source: ByteSource, options: ReadOptions) -> GraphData:
    graph = AttributedGraph(source.name, options)
    parser = _Parser(graph)
    for text, line in whole_lines(source, options.encoding):
        start = 0
        for heading in _HEADING.finditer(text) if b"*" in text else ():
            parser.body(Block(text[start : heading.start()], line))
            line += text.count(b"\n", start, heading.start())
            parser.heading(heading[1].decode().lower(), heading[2].decode(), line)
            start, line = heading.end(), line + 1
        parser.body(Block(text[start:], line))
    parser.finish()
    return to_graph(graph)


class _Parser:
    def __init__(self, graph: AttributedGraph) -> None:
        self._graph = graph
        graph.named_by, graph.direction = ["name", "id"], Direction.UNDIRECTED
        graph.vertex_attributes.defaults["color"] = "LightOrange"
        graph.edge_attributes.defaults["color"] = "MidnightBlue"
        self.body: Callable[[Block], object] = _skip
        """Takes some lines of the current section."""
        self._line = self._networks = self._count = self._first_mode = self._listed = 0
        self._section = ""
        self._by_name: dict[object, int] = {}
        self._column: list[object] | None = None
        """The values of the partition or vector that was asked for."""
        self._relations: dict[str, str] = {}
        self._relation: str | None = None
        self._cells: int | None = None
        """How many the open matrix has had."""

    def heading(self, word: str, rest: str, line: int) -> None:
        self._close_matrix()
        previous, self._section, self._line = self._section, word, line
        if word == "vertices" and previous in _EXTRAS:
            return
        self.body = _skip
        if word == "vertices":
            self._networks += 1
            if self._networks == 1:
                self._open_vertices(rest)
        elif word in _COLUMNS:
            self._open_column(word, rest.strip().strip('"'))
        elif word == "matrix" or _EDGE_SECTION.fullmatch(word):
            if not self._networks:
                raise self._invalid(f"*{word} comes before *Vertices")
            if self._networks == 1:
                self._open_edges(word, rest)
        elif word == "events":
            raise GraphError(f"{self._place()} starts Pajek's time events; save it as a network")
        elif word in _EXTRAS:
            self.body = self._extra_lines
        elif word != "network":
            note(f"{self._place()}: skipped the unknown section *{word:.40}")

    def finish(self) -> None:
        graph, count, attributes = self._graph, self._count, self._graph.vertex_attributes
        self._close_matrix()
        check_one_graph(self._networks, graph.name)
        check_vertices(count - self._listed, len(graph.sources), graph.name)
        graph.numbers = range(1, count + 1)
        if self._first_mode and attributes.declare("type"):
            attributes.columns["type"] = [row >= self._first_mode for row in range(count)]
        if self._column is not None and graph.label not in attributes.columns:
            check_count(count, len(self._column), f"values of {graph.label!r}", graph.name)
            attributes.columns[str(graph.label)] = self._column
        if graph.directions:  # an empty section says nothing beside a full one
            graph.direction = Direction.UNSTATED

    def _open_vertices(self, rest: str) -> None:
        if not (sizes := _SIZES.fullmatch(rest)) or int(sizes[2] or 0) > int(sizes[1]):
            raise self._invalid(f"*Vertices is followed by {rest.strip()!r:.40}, not their number")
        self._count, self._first_mode = int(sizes[1]), int(sizes[2] or 0)
        check_vertices(self._count, self._count, self._place())
        self.body = self._vertex_lines

    def _open_column(self, kind: str, title: str) -> None:
        self._graph.vertex_attributes.declare(title or kind)
        names = (title, title.rpartition(".")[0], kind)
        if self._column is None and self._graph.label in names:
            self._graph.vertex_attributes.columns.pop(title or kind, None)
            column = self._column = []
            self.body = lambda block: column.extend(
                number_or_text(field)
                for _, line in numbered_lines([block], _COMMENT)
                for field in line.split()
            )

    def _open_edges(self, word: str, rest: str) -> None:
        self._relation = None
        if relation := _RELATION.match(rest):
            if relation[2].strip():
                self._relations[relation[1]] = relation[2].strip()
            self._relation = relation[1]
        if section := _EDGE_SECTION.fullmatch(word):
            direction = _DIRECTIONS[section[1]]
            self.body = partial(self._list_lines if section[2] else self._edge_lines, direction)
        else:
            direction, self._cells = Direction.of(not self._first_mode), 0
            self.body = partial(self._matrix_lines, direction)
        if direction != Direction.UNDIRECTED:
            self._graph.direction = direction

    def _extra_lines(self, block: Block) -> None:
        if next(numbered_lines([block], _COMMENT), None):
            self._section = ""  # a *Vertices below its values is not its own

    def _vertex_lines(self, block: Block) -> None:
        for self._line, line in numbered_lines([block], _COMMENT):
            number, *fields = split_fields(line)
            row, values = self._row(number), vertex_values(fields)
            self._listed += 1
            if row - self._listed > MAX_ISOLATED:  # before a column grows that long
                check_vertices(self._count, 0, self._place())
            self._graph.vertex_attributes.update(row, values)
            if self._by_name.setdefault(values.get("name"), row) != row:
                self._by_name[values.get("name")] = -1

    def _edge_lines(self, direction: Direction, block: Block) -> None:
        wanted = self._graph.edge_attributes.wanted
        if not wanted and self._add_plain_edges(direction, block):
            return
        for self._line, line in numbered_lines([block], _COMMENT):
            fields, relation = split_fields(line), self._relation
            if fields[0].endswith(":") and fields[0][:-1].isdecimal():
                relation = fields.pop(0)[:-1]
            if len(fields) < 2:
                raise self._invalid(f"{line!r:.60} lacks an end")
            row = self._graph.add_edge(self._row(fields[0]), self._row(fields[1]), direction)
            if wanted:
                self._describe(row, edge_values(fields[2:]), relation)

    def _add_plain_edges(self, direction: Direction, block: Block) -> bool:
        """Take a block at once, if it is a regular table of the vertices' numbers."""
        ends = bulk.parse(block.text, Dialect(), ANY_WIDTH, (0, 1)) if block.text else None
        if not ends or not all(
            end.words is None and 0 < end.values.min() <= end.values.max() <= self._count
            for end in ends
        ):
            return False
        self._graph.add_edges(ends[0].values - 1, ends[1].values - 1, direction)
        return True

    def _list_lines(self, direction: Direction, block: Block) -> None:
        for self._line, line in numbered_lines([block], _COMMENT):
            source, *targets = (self._row(field.removeprefix("-")) for field in split_fields(line))
            for target in targets:
                self._describe(self._graph.add_edge(source, target, direction), {}, self._relation)

    def _matrix_lines(self, direction: Direction, block: Block) -> None:
        cells, places = nonzero_cells(block, self._graph.name)
        start, width = self._cells or 0, self._count - self._first_mode
        self._cells = start + len(cells)
        if self._cells > self._matrix_size():
            self._close_matrix()
        sources, targets = np.divmod(start + places, max(width, 1))
        rows = self._graph.add_edges(sources, targets + self._first_mode, direction)
        if self._graph.edge_attributes.wanted:
            for row, place in zip(rows, places.tolist(), strict=True):
                self._describe(row, {"weight": number_or_text(cells[place])}, self._relation)

    def _matrix_size(self) -> int:
        return (self._first_mode or self._count) * (self._count - self._first_mode)

    def _close_matrix(self) -> None:
        if self._cells is not None:
            check_count(self._matrix_size(), self._cells, "cells in its matrix", self._place())
        self._cells = None

    def _describe(self, row: int, values: dict[str, object], relation: str | None) -> None:
        if relation is not None:
            values["relation"] = self._relations.get(relation, relation)
        self._graph.edge_attributes.update(row, values)

    def _row(self, field: str) -> int:
        """The vertex with this number or, as some writers have it, this name."""
        if len(field) < 19 and field.isdecimal():
            row = int(field) - 1
        else:
            row = self._by_name.get(field, -1)
        if not 0 <= row < self._count:
            raise self._invalid(f"{field!r:.40} is not one of the vertices 1 to {self._count}")
        return row

    def _place(self) -> str:
        return f"{self._graph.name}, line {self._line}"

    def _invalid(self, why: str) -> GraphError:
        return GraphError(
            f"{self._place()} is not valid Pajek ({why}); correct it, or export it again"
        )


def _skip(block: Block) -> None:
    pass
