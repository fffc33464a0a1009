"""The text formats that declare themselves."""

from gm.io.format import Format

_ATTRIBUTES = {"label", "edge_label"}
_DIMACS = (
    r"(\s*c.*\n)*+\s*p[ \t]+[a-z]\w*[ \t]+\d+[ \t]+\d+"
    r"|(\s*+[cdx].*\n)*+\s*p[ \t]+(edge|col)[ \t]+\d+[ \t]+\d"
)
_TVE = (
    r"t([ \t].*)?\n\s*v[ \t]+\S+[ \t]+\S"  # a t line, then a labelled vertex
    r"|t[ \t]+(#|\d+)[ \t]+\d+\s*(\Z|[ve][ \t]+\d)"  # sizes, then anything of this format
    r"|(v[ \t]+\d+[ \t].*\n\s*)++(e[ \t]|v?[\d \t]*\Z)"  # no t line
)
_GEXF = r"(?s)(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(\w+:)?gexf[\s>]"
# Any other XML comes here too, to be named. An edge list may have ids such as <a>.
_GRAPHML = (
    r"<(?!(?i:html))(\?xml|!--|(?i:!doctype\s(?!html))|(\w+:)?graphml[\s/>]"
    r"|[\w:.-]++\s++[\w:.-]++\s*=\s*[\"']|([\w:.-]++)>[\s\S]*</\3>)"
)
_GML = r'((?i:creator|version)\b.*\n\s*|[A-Za-z]\w*+[ \t]++"[^"]*+"\s*+|#.*\s*)*+graph\s*\['
_PAJEK = r"(?i)\*(vertices|network)\b|(.*+\n){1,40}?[ \t]*+\*vertices[ \t]++\d+[ \t\d]*+\n"
_DOT_GAP = r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+"
_DOT = (
    rf"(?i){_DOT_GAP}(strict\b{_DOT_GAP})?(di)?graph\b"
    rf'({_DOT_GAP}([\w.+-]++|"(?:[^"\\]|\\[\s\S])*+"|<.*>)){{0,3}}+{_DOT_GAP}\{{(?!\')'
)
_SCALAR = r'(?:"(?:[^"\\\n]|\\.)*+"|-?\d[\d.eE+-]*+)'
_JSON = (
    r"""(\[\s*+)*+\{\s*+("(?:[^"\\\n]|\\.)*+"|'\w*'|[A-Za-z]\w*+)\s*+:"""  # an object
    rf"|(\[\s*+){{2,}}+{_SCALAR}\s*+,|\[{{20}}|(\[\s*+\]|\{{\s*+\}})\s*+\Z"  # rows, or nothing
    rf"|\[ *+{_SCALAR} *+,[^\[\]\n]*+\][ \t]*+(\n|\Z)"  # a row on each line
)
# A lone word is graph6 only if it is as long as its first character says.
_GRAPH6_LENGTHS = "|".join(rf"\{63 + n:03o}.{{{(n * (n - 1) + 11) // 12}}}" for n in range(2, 63))
_GRAPH6 = (
    r">>(graph|sparse|digraph)6<<"
    r"|(?!([:&]?\w++(\|\w++)++\s*+){2,}+\Z)"  # names between bars
    rf"((?=[:;&]?[?-~]++[ \t]*+(?:\n|\Z))(?:[:;&].++|~.{{300,}}+|[?@]|{_GRAPH6_LENGTHS})"
    r"(?!\S)\s*+)++[?-~]*+\Z"
)

FORMATS = {
    "mtx": Format("lines.matrix_market.read_matrix_market", {"edge_label"}, (".mtx",)),
    "dimacs": Format("lines.tagged.read_dimacs", set(), (), _DIMACS),
    "tve": Format("lines.tagged.read_tve", set(), (), _TVE),
    "gexf": Format("markup.xml_reader.read_xml", _ATTRIBUTES, (".gexf",), _GEXF),
    "graphml": Format("markup.xml_reader.read_xml", _ATTRIBUTES, (".graphml",), _GRAPHML),
    "gml": Format("markup.gml.read_gml", _ATTRIBUTES, (".gml",), _GML),
    "pajek": Format("lines.pajek.read_pajek", _ATTRIBUTES, (".paj",), _PAJEK),
    "leda": Format("lines.leda.read_leda", _ATTRIBUTES, (".gw", ".leda"), r"LEDA\.GRAPH\s*\n"),
    "graph6": Format(
        "lines.graph6.read_graph6",
        set(),
        (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6"),
        _GRAPH6,
    ),
    "dot": Format("markup.dot.read_dot", _ATTRIBUTES, (".dot", ".gv"), _DOT),
    "json": Format(
        "markup.node_link.read_json",
        _ATTRIBUTES | {"columns"},
        (".json", ".jsonl", ".ndjson", ".cyjs", ".cx", ".cx2"),
        _JSON,
    ),
}
