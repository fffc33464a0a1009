"""The Graph Modelling Language."""

import html
import re
from collections.abc import Hashable

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.markup.attributed import AttributedGraph, Direction, check_one_graph, to_graph
from gm.io.markup.attributes import number_or_text
from gm.io.markup.bounds import MAX_DEPTH, check_depth
from gm.io.markup.streaming import Scanner
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

_GAP = r"(?:\s++|\#.*+)*+"
# A key and its value, or one other character.
_ITEM = rf'([^\W\d][\w.-]*+){_GAP}("[^"]*+"?|\[|[^\s\[\]"#]*+)|(.)|\Z'
# Most of a file is such edges, which are taken in one step if their attributes are not wanted.
_PLAIN_EDGE = (
    r"edge\s*+\[\s*+source\s++([0-9]{1,18})\s++target\s++([0-9]{1,18})"
    r'(?:\s++(?!source|target|directed)[A-Za-z]\w*+\s++(?:[\w.+-]++|"[^"]*+"))*+\s*+\]'
)
_NEVER = r"(?!)()()"
_ENTITY = re.compile(r"&#?\w{1,32};")


def read_gml(source: ByteSource, options: ReadOptions) -> GraphData:
    graph = AttributedGraph(source.name, options)
    graph.named_by = ["name", "label"]
    edge = _NEVER if graph.edge_attributes.wanted else _PLAIN_EDGE
    pattern = re.compile(f"{_GAP}(?:{edge}|{_ITEM})")
    _Parser(graph, Scanner(source, options.encoding, pattern)).parse()
    return to_graph(graph)


def _value(text: str) -> Hashable:
    if text[0] != '"':
        return int(text) if len(text) < 19 and text.isdecimal() else number_or_text(text)
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text[1:-1])


class _Parser:
    def __init__(self, graph: AttributedGraph, scanner: Scanner) -> None:
        self._graph, self._scanner = graph, scanner
        self._item: re.Match[str]
        self._declared: set[int] = set()
        self._lacks_ids = False
        self._directed: Hashable = None

    def parse(self) -> None:
        graph, graphs = self._graph, 0
        lists: list[str] = []
        record: dict[str, str] = {}
        for item in self._scanner:
            self._item = item
            source, target, key, value, other = item.groups()
            if source:
                if graphs == 1 and lists == ["graph"]:
                    graph.add_edge(graph.vertex(int(source)), graph.vertex(int(target)))
            elif value == "[":
                lists.append(key)
                if len(lists) == 2:
                    record = {}
                elif lists == ["graph"]:
                    graphs += 1
                elif len(lists) > MAX_DEPTH:
                    check_depth(len(lists), self._place())
            elif key:
                if not value or (value[0] == '"' and value.count('"') < 2):
                    raise self._invalid(f"{key!r:.40} has no complete value")
                if len(lists) == 2:
                    record[key] = value
                elif key == "directed" and lists == ["graph"]:
                    self._directed = _value(value)
            elif other == "]" and lists:
                if graphs == 1 and lists == ["graph", "edge"]:
                    self._edge(record)
                elif graphs == 1 and lists == ["graph", "node"]:
                    self._node(record)
                lists.pop()
            elif other:
                raise self._invalid(f"{other!r} stands where a key should")
        if lists:
            raise self._invalid("it ends early")
        check_one_graph(graphs, graph.name)
        self._finish()

    def _node(self, record: dict[str, str]) -> None:
        graph = self._graph
        self._lacks_ids |= "id" not in record
        key = self._key(record.pop("id")) if "id" in record else object()
        if (row := graph.vertex(key)) in self._declared:
            raise self._invalid(f"two nodes have the id {key!r:.40}")
        self._declared.add(row)
        for name, text in record.items():
            if graph.vertex_attributes.declare(name):
                graph.vertex_attributes.put(row, name, _value(text))

    def _edge(self, record: dict[str, str]) -> None:
        graph = self._graph
        if "source" not in record or "target" not in record:
            raise self._invalid("an edge lacks its source or its target")
        source = graph.vertex(self._key(record.pop("source")))
        target = graph.vertex(self._key(record.pop("target")))
        own = record.get("directed")
        row = graph.add_edge(source, target, Direction.of(own == "1") if own else 0)
        if graph.edge_attributes.wanted:
            for name, text in record.items():
                if graph.edge_attributes.declare(name):
                    graph.edge_attributes.put(row, name, _value(text))

    def _key(self, text: str) -> Hashable:
        """An id. It should be an integer, but some writers use names."""
        key = _value(text)
        if isinstance(key, float):
            return int(key) if key.is_integer() and abs(key) < 2**53 else text
        return key

    def _finish(self) -> None:
        graph = self._graph
        for key, row in graph.rows.items():
            if row not in self._declared:
                raise GraphError(
                    f"{graph.name} is not valid GML (an edge ends at {key!r:.40}, which is no "
                    "node's id); add the node, or correct the edge"
                )
        if self._lacks_ids:
            graph.numbers = range(len(graph.rows))
        graph.direction = Direction.of(self._directed not in (None, 0, "0", "false", "False"))
        if self._directed is not None:  # only Gephi's mixed graphs leave it to each edge
            graph.directions = bytearray(len(graph.directions))

    def _place(self) -> str:
        return self._scanner.place(self._item.end())

    def _invalid(self, why: str) -> GraphError:
        return GraphError(
            f"{self._place()} is not valid GML ({why}); correct it, or export it again"
        )
