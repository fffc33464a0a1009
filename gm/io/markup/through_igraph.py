"""GraphML, GML and Pajek, parsed by igraph."""

import re
from pathlib import Path
from typing import Any

from gm.errors import GraphError
from gm.extras import require
from gm.graph.containers import from_igraph
from gm.graph.data import GraphData
from gm.graph.ids import Ids, id_array
from gm.graph.labels import label_text
from gm.io.declared import check_direction, check_vertices
from gm.io.options import Options
from gm.io.source import Source
from gm.io.tables.cells import INTEGER
from gm.io.text import Text, preview

_LEGACY_XML = re.compile(
    r"""\s*<\?xml[^>]*encoding=["'](iso-8859-[1-9]|windows-125[0-8])["']""", re.I
)


def read_graphml(source: Source, options: Options) -> GraphData:
    declared = _LEGACY_XML.match(preview(source, None))
    text = _whole(source, options.encoding or (declared[1] if declared else None))
    text = re.sub(rb"^\s*<\?xml[^>]*\?>", b"", text)  # it is UTF-8 now
    if len(re.findall(rb"<graph[\s>]", text)) > 1 or re.search(rb"<hyperedge[\s>]", text):
        raise GraphError(
            f"{source.name} has hyperedges, or several or nested graphs; export one flat graph"
        )
    graph = _parse(text, "GraphML", source.name)
    if "id" in graph.vs.attributes():  # igraph leaves this one escape in place
        graph.vs["id"] = [name.replace("&#38;", "&") for name in graph.vs["id"]]
    # igraph writes the ids n0, n1 and so on, whatever the vertices are called.
    numbered = "id" in graph.vs.attributes() and graph.vs["id"] == [
        f"n{i}" for i in range(graph.vcount())
    ]
    return _graph(graph, ["name", "id"] if numbered else ["id"], source.name, options)


def read_gml(source: Source, options: Options) -> GraphData:
    import html

    def unescape(reference: re.Match[bytes]) -> bytes:
        character = html.unescape(reference[0].decode())
        return {'"': "&quot;", "&": "&amp;"}.get(character, character).encode()

    # igraph knows only the entities of XML; NetworkX writes numeric ones.
    text = re.sub(rb"&#?\w+;", unescape, _whole(source, options.encoding))
    return _graph(_parse(text, "GML", source.name), ["name", "label", "id"], source.name, options)


def read_pajek(source: Source, options: Options) -> GraphData:
    text = _whole(source, options.encoding)
    for declared in re.finditer(rb"(?i)\*vertices\s+(\d{1,99})", text):
        check_vertices(int(declared[1]), len(text), source.name)
    graph = _parse(text, "Pajek", source.name)
    if re.search(rb"(?i)\*arcs", text) and re.search(rb"(?i)\*edges", text):
        graph = _with_one_direction(graph, text, source.name, options)
    graph.vs["number"] = range(1, graph.vcount() + 1)
    return _graph(graph, ["name", "id", "number"], source.name, options)


def _with_one_direction(graph: Any, text: bytes, name: str, options: Options) -> Any:
    """igraph takes the direction of Pajek's last section for all, even if that one is empty."""
    edges, arcs = (re.search(rb"(?i)\*%b.*\n\s*\d" % kind, text) for kind in (b"edges", b"arcs"))
    if edges and arcs and options.directed:
        raise GraphError(f"{name} mixes edges and arcs; leave out directed=True, or make all arcs")
    if bool(arcs) == graph.is_directed():
        return graph
    return _parse(text + (b"*Arcs\n" if arcs else b"*Edges\n"), "Pajek", name)


def _whole(source: Source, encoding: str | None) -> bytes:
    return b"".join(block.text for block in Text(source, encoding, long_lines=True).blocks())


def _parse(text: bytes, kind: str, name: str) -> Any:
    import tempfile

    igraph = require("igraph", f"reading {name} as {kind}")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph")
        file.write_bytes(text)
        try:
            return getattr(igraph.Graph, f"Read_{kind}")(str(file))
        except (igraph.InternalError, NotImplementedError, ValueError, OverflowError) as error:
            why = re.sub(r"^Error at \S+ |\s*-- .*$", "", str(error).strip())
            raise GraphError(
                f"{name} is not valid {kind} ({why}); correct it, or export it again"
            ) from None


def _graph(graph: Any, id_attributes: list[str], name: str, options: Options) -> GraphData:
    check_direction(name, declared=graph.is_directed(), wanted=options.directed)
    if not options.directed:
        graph.to_undirected(mode="each")
    label = None if options.label is None else str(options.label)
    used, ids = _ids(graph, [attribute for attribute in id_attributes if attribute != label])
    if label is None and used != "label" and "label" in graph.vs.attributes():
        label = "label"
    try:
        return from_igraph(
            graph, label, None if options.edge_label is None else str(options.edge_label), ids
        )
    except GraphError as error:
        raise GraphError(f"{name}: {error}") from None


def _ids(graph: Any, attributes: list[str]) -> tuple[str | None, Ids]:
    """The first attribute that tells all vertices apart, and its values."""
    for attribute in attributes:
        if attribute in graph.vs.attributes():
            names = [label_text(value) for value in graph.vs[attribute]]
            if all(names) and len(set(names)) == len(names):
                numeric = all(map(INTEGER.fullmatch, names))
                return attribute, id_array([int(name) for name in names] if numeric else names)
    return None, id_array(range(graph.vcount()))
