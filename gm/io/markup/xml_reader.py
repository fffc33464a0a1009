"""XML as a stream: its encoding, its limits, and which format its root declares."""

import codecs
import re
from typing import NoReturn
from xml.parsers import expat

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.markup.attributed import AttributedGraph, check_one_graph, to_graph
from gm.io.markup.bounds import MAX_DEPTH, MAX_TOKEN, check_depth, check_token
from gm.io.markup.gexf import Gexf
from gm.io.markup.graphml import GraphMl
from gm.io.markup.streaming import pieces
from gm.io.markup.xml_handler import XmlHandler
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

_HANDLERS: dict[str, type[XmlHandler]] = {"graphml": GraphMl, "gexf": Gexf}
_OTHER_ROOTS = {
    "graph": "an XGMML network, or other XML with the root <graph>",
    "pathway": "a pathway in KGML or GPML",
    "sbml": "an SBML model",
    "sbgn": "an SBGN map",
    "rdf": "RDF/XML",
    "ontology": "an OWL ontology",
    "svg": "an SVG image",
    **dict.fromkeys(["html", "head", "body", "table"], "an HTML page"),
    "gxl": "a GXL graph",
    "osm": "an OpenStreetMap extract",
    "kml": "a KML map",
    "gpx": "a GPX track",
    "featurecollection": "a map in the Geography Markup Language",
    "mxfile": "a draw.io diagram",
    "mxgraphmodel": "a draw.io diagram",
    "entryset": "PSI-MI XML",
    "dynamicnetwork": "DyNetML",
    "phyloxml": "phyloXML",
    "workbook": "a workbook in XML",
    "error": "a server's error message in XML",
}
_DECLARATION = re.compile(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""", re.ASCII)
_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[A-Za-z_][\w.-]*+;")
_EBCDIC = "<?xml".encode("cp037")


def read_xml(source: ByteSource, options: ReadOptions) -> GraphData:
    graph = AttributedGraph(source.name, options)
    handler = _Document(graph).parse(source, options.encoding or _declared_encoding(source.head))
    check_one_graph(handler.graphs, source.name)
    handler.finish()
    return to_graph(graph)


def _declared_encoding(head: bytes) -> str | None:
    """None for UTF-8, and for an encoding that the declaration itself is not written in."""
    head = head[:1000]
    declared = _DECLARATION.match(head.decode("cp037" if head.startswith(_EBCDIC) else "latin-1"))
    if not declared:
        return None
    try:
        name = re.sub(r"(?i)^windows-31j$", "cp932", declared[1]).removeprefix("x-")
        encoding = codecs.lookup(name).name
        is_own = _DECLARATION.match(head.decode(encoding, "replace"))
    except (LookupError, ValueError):
        return "utf-8"  # and so no guess at a code page
    return encoding if is_own and encoding not in ("utf-8", "ascii") else None


class _Document:
    """Passes expat's events on to the handler of the root's format."""

    def __init__(self, graph: AttributedGraph) -> None:
        self._graph = graph
        self._handler: XmlHandler
        self._title = "XML"
        self._prefix = ""
        self._open: list[str] = []
        self._skipped = 0
        """How many of the open elements the handler does not hear of."""
        self._text: list[str] = []
        self._text_length = 0
        self._has_dtd = False
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_definition
        parser.StartElementHandler, parser.EndElementHandler = self._root, self._end

    def parse(self, source: ByteSource, encoding: str | None) -> XmlHandler:
        fed = 0
        try:
            for piece in pieces(source, encoding):
                text = piece.text if fed else piece.text.lstrip()
                self._parser.Parse(text, False)
                fed += len(text)
                # The index wraps where a C long has 32 bits.
                check_token((fed - max(self._parser.CurrentByteIndex, 0)) % 2**32, self._place())
                if self._has_dtd and _ENTITY.search(text):  # expat would drop it without a word
                    self._refuse_definition()
            self._parser.Parse(b"", True)
            return self._handler
        except expat.ExpatError as error:
            why = expat.ErrorString(error.code)
            if why == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
                why = "more follows its end, as when several graphs are joined"
            elif why == expat.errors.XML_ERROR_NO_ELEMENTS:
                why = "it ends early"
            raise GraphError(
                f"{self._place()} is not valid {self._title} ({why}); "
                "correct it, or export it again"
            ) from None
        finally:
            vars(self).clear()  # its cycles would keep the buffers until a collection

    def _place(self) -> str:
        return f"{self._graph.name}, line {self._parser.CurrentLineNumber}"

    def _doctype(self, root: str, *_: object) -> None:
        self._has_dtd = True
        if root.rpartition(":")[2].lower() in _OTHER_ROOTS:
            self._refuse_root(root)

    def _refuse_definition(self, *_: object) -> NoReturn:
        raise GraphError(
            f"{self._place()} relies on an XML entity or default from its DOCTYPE, which gm does "
            "not expand, as it could fill memory or read other files; write the text out"
        )

    def _refuse_root(self, root: str) -> NoReturn:
        what = _OTHER_ROOTS.get(root.rpartition(":")[2].lower(), f"XML with the root <{root:.40}>")
        raise GraphError(
            f"{self._graph.name} is {what}, which is no format that gm reads; "
            "export the graph as an edge list or as GraphML"
        )

    def _root(self, root: str, xml: dict[str, str]) -> None:
        tag = root.rpartition(":")[2]
        if tag not in _HANDLERS:
            self._refuse_root(root)
        self._handler = _HANDLERS[tag](self._graph, self._place)
        self._title, self._prefix = self._handler.title, root.removesuffix(tag)
        self._open.append(tag)
        self._parser.StartElementHandler = self._start

    def _start(self, tag: str, xml: dict[str, str]) -> None:
        parent = self._open[-1]
        self._open.append(tag := tag.removeprefix(self._prefix))
        if len(self._open) > MAX_DEPTH:
            check_depth(len(self._open), self._place())
        if self._skipped or self._handler.on_text or not self._handler.start(tag, parent, xml):
            self._skipped += 1
        elif self._handler.on_text:
            self._text, self._text_length = [], 0
            self._parser.CharacterDataHandler = self._characters

    def _characters(self, text: str) -> None:
        self._text.append(text)
        self._text_length += len(text)
        if self._text_length > MAX_TOKEN:
            check_token(self._text_length, self._place())

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if self._skipped:
            self._skipped -= 1
            return
        if on_text := self._handler.on_text:
            self._handler.on_text = self._parser.CharacterDataHandler = None
            on_text("".join(self._text))
        self._handler.end(tag)
