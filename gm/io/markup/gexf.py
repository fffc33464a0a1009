"""GEXF, from 1.0 to 1.3."""

from collections.abc import Callable

from gm.errors import GraphError
from gm.graph.labels import label_text
from gm.io.markup.attributed import AttributedGraph, Direction
from gm.io.markup.attributes import number_or_text, typed
from gm.io.markup.xml_handler import XmlHandler
from gm.notes import note

_DIRECTIONS = {
    **dict.fromkeys(["directed", "dir"], Direction.DIRECTED),
    **dict.fromkeys(["undirected", "simple", "sim"], Direction.UNDIRECTED),
    **dict.fromkeys(["mutual", "double", "dou"], Direction.MUTUAL),
}


class Gexf(XmlHandler):
    title = "GEXF"

    def __init__(self, graph: AttributedGraph, place: Callable[[], str]) -> None:
        super().__init__(graph, place)
        self._attributes = {"node": graph.vertex_attributes, "edge": graph.edge_attributes}
        self._declared: dict[tuple[str, str], tuple[str, str]] = {}
        """For a class and an attribute's id, its title and type."""
        self._class, self._latest = "node", ("", "string")
        self._owners: list[tuple[str, int, dict[str, str]]] = []
        """The open nodes and edges: their class, their row and the values so far."""
        self._is_dynamic = False
        graph.edge_attributes.defaults["weight"] = 1

    def start(self, tag: str, parent: str, xml: dict[str, str]) -> bool:
        if tag == "edge":
            self._edge(xml)
        elif tag == "node":
            row = self.vertex(tag, xml, "id")
            if "label" in xml:
                self.graph.vertex_attributes.put(row, "label", xml["label"])
            self._owners.append((tag, row, {}))
        elif tag == "attvalue" and self._owners:
            self._value(xml)
        elif tag == "graph":
            self.graphs += 1
            stated = xml.get("defaultedgetype", "undirected").lower()
            self.graph.direction = _DIRECTIONS.get(stated, Direction.UNSTATED)
        elif tag == "attributes":
            self._class = xml.get("class", "node").lower()
        elif tag == "attribute" and self._class in self._attributes:
            name = xml.get("id", "")
            self._latest = xml.get("title", name), xml.get("type", "string").lower()
            self._declared[self._class, name] = self._latest
            return self._attributes[self._class].declare(self._latest[0])
        elif tag == "default" and parent == "attribute":
            self.on_text = self._default
        else:
            self._is_dynamic |= tag in ("spells", "slices") and parent == "edge"
            return tag in ("nodes", "edges", "attvalues")
        return True

    def end(self, tag: str) -> None:
        if tag in self._attributes:
            self._owners.pop()

    def finish(self) -> None:
        graph, columns = self.graph, self.graph.vertex_attributes.columns
        if graph.label is None and columns.get("label") == list(graph.rows):
            del columns["label"]  # writers repeat the id where there is no label
        if self._is_dynamic:
            note(f"{graph.name} changes over time, and was read with every edge that it ever has")

    def _edge(self, xml: dict[str, str]) -> None:
        # NetworkX puts any attribute named type here.
        direction = _DIRECTIONS.get(xml.get("type", "").lower(), Direction.UNSTATED)
        source, target = self.vertex("edge", xml, "source"), self.vertex("edge", xml, "target")
        row = self.graph.add_edge(source, target, direction)
        self._is_dynamic |= "start" in xml or "end" in xml or "timestamp" in xml
        if self.graph.edge_attributes.wanted:
            for name in xml.keys() - {"source", "target"}:
                value = number_or_text(xml[name]) if name == "weight" else xml[name]
                self.graph.edge_attributes.put(row, name, value)
        self._owners.append(("edge", row, {}))

    def _default(self, text: str) -> None:
        name, kind = self._latest
        self._attributes[self._class].defaults[name] = typed(text.strip(), kind, self.place)

    def _value(self, xml: dict[str, str]) -> None:
        owner, row, earlier = self._owners[-1]
        key = xml.get("for", xml.get("id", ""))
        name, kind = self._declared.get((owner, key), (key, "string"))
        asked = self.graph.label if owner == "node" else self.graph.edge_label
        if self._attributes[owner].declare(name):
            value = typed(xml.get("value", ""), kind, self.place)
            text = label_text(value)
            if earlier.setdefault(name, text) != text and name == asked:
                raise GraphError(
                    f"{self.place()}: {name!r} changes from {earlier[name]!r:.40} to {text!r:.40}, "
                    "but a label is one value; export one moment, or choose another attribute"
                )
            self._attributes[owner].put(row, name, value)
