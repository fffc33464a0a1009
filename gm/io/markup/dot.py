"""Graphviz's DOT language."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.markup.attributed import (
    EDGE_BYTES,
    AttributedGraph,
    Direction,
    check_one_graph,
    to_graph,
)
from gm.io.markup.bounds import MAX_DEPTH, check_depth, check_memory
from gm.io.markup.dot_tokens import END, ID, DotTokens
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.text import preview

MAX_IMPLIED = 10_000_000
"""Edges that groups may stand for, beyond one for each vertex that is written."""

_Values = dict[str, object]


def read_dot(source: ByteSource, options: ReadOptions) -> GraphData:
    graph = AttributedGraph(source.name, options)
    if preview(source, options.encoding).lstrip().startswith("/* Created by igraph"):
        graph.named_by = ["name"]  # it numbers the vertices, whatever their names
    tokens = DotTokens(source, options.encoding)
    parser, graphs = _Parser(graph, tokens), 0
    while tokens.kind != END:
        parser.parse_graph()
        tokens.accept(";")
        graphs += 1
    check_one_graph(graphs, source.name)
    columns = graph.vertex_attributes.columns
    if graph.label is None and not any(columns.get("label", ())):
        columns.pop("label", None)
    return to_graph(graph)


@dataclass
class _Subgraph:
    """What lasts from one mention of a subgraph's name to the next."""

    members: set[int] = field(default_factory=set)
    defaults: dict[str, _Values] = field(default_factory=lambda: {"node": {}, "edge": {}})
    children: dict[str, "_Subgraph"] = field(default_factory=dict)


@dataclass
class _Scope:
    """An open pair of braces."""

    subgraph: _Subgraph
    defaults: dict[str, _Values]
    """Its own, over those of the scopes around it."""
    mentioned: set[int] = field(default_factory=set)
    chain: list[Collection[int]] = field(default_factory=list)
    """The operands of its unfinished statement."""


class _Parser:
    """Subgraphs go on a stack of its own, so that Python's cannot overflow."""

    def __init__(self, graph: AttributedGraph, tokens: DotTokens) -> None:
        self._graph, self._tokens = graph, tokens
        self._attributes = {"node": graph.vertex_attributes, "edge": graph.edge_attributes}
        self._scopes: list[_Scope] = []
        self._operator = "--"
        self._implied = 0
        self._strict_rows: dict[tuple[int, int], int] | None = None
        """Each edge's row, where naming it again changes its attributes."""

    def parse_graph(self) -> None:
        tokens = self._tokens
        if tokens.accept("strict") and self._graph.edge_attributes.wanted:
            self._strict_rows = {}
        if not (directed := tokens.accept("digraph")):
            tokens.expect("graph")
        self._graph.direction, self._operator = Direction.of(directed), "->" if directed else "--"
        if tokens.kind == ID:
            tokens.take_id()
        tokens.expect("{")
        self._scopes.append(_Scope(_Subgraph(), _Subgraph().defaults))
        while self._scopes:
            self._step(self._scopes[-1])

    def _step(self, scope: _Scope) -> None:
        """Read a statement, or one operand of a chain."""
        tokens, kind = self._tokens, self._tokens.kind
        if kind == ID:
            name = tokens.take_id()
            if not scope.chain and tokens.accept("="):
                tokens.take_id()
                return
            rows = [self._vertex(name, scope)]
            while tokens.accept(",") and tokens.kind == ID:
                rows.append(self._vertex(tokens.take_id(), scope))
            self._operand(rows, scope)
        elif kind in ("subgraph", "{"):
            self._open(scope)
        elif scope.chain:
            raise tokens.unexpected("the end of an edge")
        elif tokens.accept("}"):
            self._close()
        elif kind in ("node", "edge", "graph"):
            tokens.advance()
            if tokens.kind != "[":
                raise tokens.unexpected(f"'[' after the keyword {kind}")
            if values := self._values(kind):
                scope.defaults[kind] |= values
                scope.subgraph.defaults[kind] |= values
        elif not tokens.accept(";"):
            raise tokens.unexpected("a statement or '}'")

    def _vertex(self, name: str, scope: _Scope) -> int:
        while self._tokens.accept(":"):  # a port
            self._tokens.take_id()
        known = len(self._graph.rows)
        if (row := self._graph.vertex(name)) == known:
            self._graph.vertex_attributes.update(row, scope.defaults["node"])
        if len(self._scopes) > 1:
            scope.mentioned.add(row)
        self._implied -= 1
        return row

    def _open(self, scope: _Scope) -> None:
        tokens, subgraph = self._tokens, _Subgraph()
        if tokens.accept("subgraph") and tokens.kind == ID:
            subgraph = scope.subgraph.children.setdefault(tokens.take_id(), subgraph)
        if not tokens.accept("{"):  # a mere reference
            self._operand(subgraph.members, scope)
            return
        defaults = {kind: scope.defaults[kind] | own for kind, own in subgraph.defaults.items()}
        self._scopes.append(_Scope(subgraph, defaults))
        if len(self._scopes) > MAX_DEPTH:
            check_depth(len(self._scopes), tokens.place())

    def _close(self) -> None:
        closed = self._scopes.pop()
        if self._scopes:
            check_memory(EDGE_BYTES * 2 * len(closed.mentioned), self._graph.name)
            closed.subgraph.members |= closed.mentioned
            self._scopes[-1].mentioned |= closed.mentioned
            self._operand(closed.subgraph.members, self._scopes[-1])

    def _operand(self, rows: Collection[int], scope: _Scope) -> None:
        tokens = self._tokens
        scope.chain.append(rows)
        if tokens.accept(self._operator):
            return
        if tokens.kind in ("--", "->"):
            raise tokens.invalid(f"edges in this kind of graph are written {self._operator}")
        chain, scope.chain = scope.chain, []
        if len(chain) > 1:
            values = self._values("edge")
            for sources, targets in pairwise(chain):
                self._join(sources, targets, scope.defaults["edge"], values)
        elif (values := self._values("node")) and isinstance(rows, list):  # not a subgraph
            for row in rows:
                self._graph.vertex_attributes.update(row, values)

    def _values(self, kind: str) -> _Values:
        """The wanted attributes in any lists that come next."""
        tokens = self._tokens
        values: _Values = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                name = tokens.take_id()
                value = tokens.take_id() if tokens.accept("=") else "true"
                if kind != "graph" and self._attributes[kind].declare(name):
                    values[name] = "" if value == r"\N" else value  # which stands for the id
                if not tokens.accept(","):
                    tokens.accept(";")
        return values

    def _join(
        self, sources: Collection[int], targets: Collection[int], defaults: _Values, own: _Values
    ) -> None:
        graph, count = self._graph, len(sources) * len(targets)
        if not count:
            return
        self._implied += count
        if self._implied > MAX_IMPLIED:
            raise GraphError(
                f"{self._tokens.place()}: edges between groups come to more than the limit of "
                f"{MAX_IMPLIED:,}; write the graph as an edge list"
            )
        if count > 100:
            check_memory(EDGE_BYTES * count * (4 if defaults or own else 1), graph.name)
            if not graph.edge_attributes.wanted:
                left, right = (np.fromiter(rows, np.uint32) for rows in (sources, targets))
                graph.add_edges(left.repeat(len(right)), np.tile(right, len(left)), graph.direction)
                return
        for u, v in product(sources, targets):
            row = fresh = len(graph.sources)
            if self._strict_rows is not None:
                pair = (u, v) if u < v or self._operator == "->" else (v, u)
                row = self._strict_rows.setdefault(pair, fresh)
            if row == fresh:
                graph.add_edge(u, v)
            if defaults or own:
                graph.edge_attributes.update(row, defaults | own if row == fresh else own)
