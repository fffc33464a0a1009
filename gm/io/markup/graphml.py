"""GraphML."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gm.errors import GraphError
from gm.io.markup.attributed import AttributedGraph, Direction
from gm.io.markup.attributes import BOOLEANS, Attributes, typed
from gm.io.markup.xml_handler import XmlHandler
from gm.notes import note

_EDGE_DEFAULTS = {"directed": Direction.DIRECTED, "undirected": Direction.UNDIRECTED}


class _Key(NamedTuple):
    name: str
    kind: str = "string"
    is_drawing: bool = False
    """Whether it holds yEd's shapes, among which is the caption."""


class GraphMl(XmlHandler):
    title = "GraphML"

    def __init__(self, graph: AttributedGraph, place: Callable[[], str]) -> None:
        super().__init__(graph, place)
        self._attributes = {"node": graph.vertex_attributes, "edge": graph.edge_attributes}
        self._keys: dict[tuple[str, str], _Key] = {}
        self._latest_key: tuple[_Key, list[Attributes]] = _Key(""), []
        self._owners: list[tuple[Attributes, int]] = []
        """The open nodes and edges."""
        self._directions: list[Direction] = []
        """The default of each open graph."""
        self._is_nested = self._in_drawing = False

    def start(self, tag: str, parent: str, xml: dict[str, str]) -> bool:
        if tag == "edge" and parent == "graph":
            self._edge(xml)
        elif tag == "data" and parent in self._attributes:
            return self._data(parent, xml)
        elif tag == "node" and parent == "graph":
            self._owners.append((self.graph.vertex_attributes, self.vertex(tag, xml, "id")))
        elif self._in_drawing:
            if tag.endswith((":NodeLabel", ":EdgeLabel")):
                self.on_text = self._caption
            return ":" in tag
        elif tag == "graph":
            self._subgraph(xml)
        elif tag == "key":
            self._key(xml)
        elif tag == "default" and parent == "key":
            self.on_text = self._default
        elif tag in ("hyperedge", "locator"):
            what = "a hyperedge" if tag == "hyperedge" else "a link to a graph in another file"
            raise GraphError(f"{self.place()} has {what}; export one flat graph")
        elif tag in ("node", "edge"):
            raise self.invalid(f"<{tag}> stands in <{parent:.40}>, not in <graph>")
        else:
            return False
        return True

    def end(self, tag: str) -> None:
        if tag in self._attributes:
            self._owners.pop()
        elif tag == "data":
            self._in_drawing = False
        elif tag == "graph":
            self._directions.pop()

    def finish(self) -> None:
        graph = self.graph
        if "id" in graph.vertex_attributes.columns:
            graph.named_by = ["id"]
        elif all(key == f"n{row}" for key, row in graph.rows.items()):
            graph.named_by = ["name"]  # igraph writes n0, n1 and so on, whatever the names
        if self._is_nested:
            note(
                f"{graph.name} has graphs nested in nodes or edges, and was read as one flat "
                "graph in which each group is a vertex too"
            )

    def _subgraph(self, xml: dict[str, str]) -> None:
        inherited = self._directions[-1] if self._directions else Direction.UNSTATED
        direction = _EDGE_DEFAULTS.get(xml.get("edgedefault", "").strip().lower(), inherited)
        self._directions.append(direction)
        if self._owners:
            self._is_nested = True
        else:
            self.graphs += 1
            self.graph.direction = direction

    def _edge(self, xml: dict[str, str]) -> None:
        direction, attributes = self._directions[-1], self.graph.edge_attributes
        if "directed" in xml:
            if (directed := BOOLEANS.get(xml["directed"].strip().lower())) is None:
                raise self.invalid(f"directed={xml['directed']!r:.40} is neither true nor false")
            direction = Direction.of(directed)
        source, target = self.vertex("edge", xml, "source"), self.vertex("edge", xml, "target")
        row = self.graph.add_edge(source, target, direction)
        if attributes.wanted and "id" in xml:
            attributes.put(row, "id", xml["id"])
        self._owners.append((attributes, row))

    def _key(self, xml: dict[str, str]) -> None:
        if "id" not in xml:
            raise self.invalid("<key> has no id")
        is_drawing = xml.get("yfiles.type") in ("nodegraphics", "edgegraphics")
        kind = xml.get("attr.type", "string").lower()
        key = _Key(xml.get("attr.name", xml["id"]), kind, is_drawing)
        owners = [owner for owner in self._attributes if xml.get("for", "all") in (owner, "all")]
        self._keys |= {(owner, xml["id"]): key for owner in owners}
        wanting = [a for a in map(self._attributes.__getitem__, owners) if a.declare(key.name)]
        self._latest_key = key, wanting

    def _default(self, text: str) -> None:
        key, wanting = self._latest_key
        for attributes in wanting:
            attributes.defaults[key.name] = typed(text, key.kind, self.place)

    def _data(self, owner: str, xml: dict[str, str]) -> bool:
        if not self._attributes[owner].wanted or "key" not in xml:
            return False
        key = self._keys.get((owner, xml["key"])) or _Key(xml["key"])
        if key.is_drawing:
            asked = self.graph.label if owner == "node" else self.graph.edge_label
            self._in_drawing = asked == "label"
            return self._in_drawing
        if self._attributes[owner].declare(key.name):
            self.on_text = partial(self._value, key)
        return self.on_text is not None

    def _value(self, key: _Key, text: str) -> None:
        attributes, row = self._owners[-1]
        attributes.put(row, key.name, typed(text, key.kind, self.place))

    def _caption(self, text: str) -> None:
        attributes, row = self._owners[-1]
        if attributes.get(row, "label") is None:
            attributes.put(row, "label", text.strip() or None)
