"""The text formats that declare themselves."""

from gm.io.format import Format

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
    "mtx": Format("lines.matrix_market.read_matrix_market", {"edge_label"}, (".mtx",)),
    "dimacs": Format("lines.tagged.read_dimacs", set(), (), _DIMACS),
    "tve": Format("lines.tagged.read_tve", set(), (), _TVE),
    "graphml": Format("markup.through_igraph.read_graphml", _ATTRIBUTES, (".graphml",), _GRAPHML),
    "gml": Format("markup.through_igraph.read_gml", _ATTRIBUTES, (".gml",), _GML),
    "pajek": Format("markup.through_igraph.read_pajek", _ATTRIBUTES, (".paj",), _PAJEK),
}
