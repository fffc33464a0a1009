"""The formats, and telling them apart."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.options import Options
from gm.io.source import Source
from gm.io.text import preview

Reader = Callable[[Source, Options], GraphData]


class Format(NamedTuple):
    reader: str
    """Its module and function, imported only when a file needs them."""
    options: set[str]
    suffixes: tuple[str, ...] = ()
    start: str | None = None
    """How its files start, below any comments."""
    magic: bytes | None = None
    """How its bytes start."""

    def load(self) -> Reader:
        module, function = self.reader.rsplit(".", 1)
        reader: Reader = getattr(import_module(f"gm.io.{module}"), function)
        return reader


_TABLE = {"columns", "edge_label", "header", "delimiter", "comments", "text_ids"}
_COLUMNS = {"columns", "edge_label"}
_ATTRIBUTES = {"label", "edge_label"}
_DIMACS = r"(\s*c.*\n)*+\s*p[ \t]+[a-z]\w*[ \t]+\d+[ \t]+\d+"
_TVE = (
    r"t([ \t].*)?\n\s*v[ \t]+\S+[ \t]+\S"  # a t line, then a labelled vertex
    r"|t[ \t]+(#|\d+)[ \t]+\d+\s*(\Z|[ve][ \t]+\d)"  # sizes, then anything of this format
    r"|(v[ \t]+\d+[ \t].*\n\s*)++(e[ \t]|v?[\d \t]*\Z)"  # no t line
)
_GRAPHML = r"(?=<)[\s\S]*<graphml"
_GML = r"((?i:creator|version)\b.*\n\s*)*+graph\s*\["
_PAJEK = r"(?i:\*(vertices|network))\b"

FORMATS = {
    "edgelist": Format("tables.edgelist.read_edge_list", _TABLE),
    "mtx": Format("lines.matrix_market.read_matrix_market", {"edge_label"}, (".mtx",)),
    "dimacs": Format("lines.tagged.read_dimacs", set(), (), _DIMACS),
    "tve": Format("lines.tagged.read_tve", set(), (), _TVE),
    "parquet": Format(
        "binary.parquet.read_parquet", {"columns", "edge_label"}, (".parquet", ".pq")
    ),
    "graphml": Format("markup.through_igraph.read_graphml", _ATTRIBUTES, (".graphml",), _GRAPHML),
    "gml": Format("markup.through_igraph.read_gml", _ATTRIBUTES, (".gml",), _GML),
    "pajek": Format("markup.through_igraph.read_pajek", _ATTRIBUTES, (".paj",), _PAJEK),
    "gmg": Format("binary.rows.read_saved", set(), (".gmg",), magic=rb"\x89GMG"),
}


def detect_format(source: Source, encoding: str | None) -> str:
    """By content where that is telling, otherwise by name."""
    for name, candidate in FORMATS.items():
        if candidate.magic and re.match(candidate.magic, source.head):
            return name
    text = preview(source, encoding)
    if re.match(r"\s*%+\s*MatrixMarket", text, re.IGNORECASE):
        return "mtx"
    text = re.sub(r"\A(\s*[#%].*)*+\s*", "", text)
    for name, candidate in FORMATS.items():
        if candidate.start and re.match(candidate.start, text):
            return name
    for name, candidate in FORMATS.items():
        if source.suffix in candidate.suffixes:
            return name
    if re.match(r"<(\?xml|!doctype|html)|(strict\s+)?(di)?graph\b[^\n,;]*\{", text, re.IGNORECASE):
        raise GraphError(
            f"{source.name} starts with {text.splitlines()[0]!r:.40}, which is no format that gm "
            "reads; export the graph as an edge list or as GraphML"
        )
    return "edgelist"
