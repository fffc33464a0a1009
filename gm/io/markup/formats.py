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
    "mtx": Format(
        "lines.matrix_market.read_matrix_market",
        {"edge_label"},
        (".mtx",),
        files="a square Matrix Market matrix, of coordinates or dense",
        labels='edge: `edge_label="value"`',
        notes="ids from 1; every listed coordinate is an edge",
    ),
    "dimacs": Format(
        "lines.tagged.read_dimacs",
        set(),
        start=_DIMACS,
        files="`p`, then `e` or `a` lines; PACE's bare pairs",
        labels="vertex: `n` lines",
        notes="ids from 1",
    ),
    "tve": Format(
        "lines.tagged.read_tve",
        set(),
        start=_TVE,
        files="`t`, `v ID LABEL`, `e U V [LABEL]`",
        labels="vertex and edge",
        notes="one graph in a file",
    ),
    "gexf": Format(
        "markup.xml_reader.read_xml",
        _ATTRIBUTES,
        (".gexf",),
        _GEXF,
        files="Gephi's GEXF, 1.0 to 1.3",
        labels="attributes",
        notes="a dynamic graph has every edge that it ever has",
    ),
    "graphml": Format(
        "markup.xml_reader.read_xml",
        _ATTRIBUTES,
        (".graphml",),
        _GRAPHML,
        files="GraphML",
        labels="attributes",
        notes="nested graphs are flattened; no hyperedges",
    ),
    "gml": Format(
        "markup.gml.read_gml",
        _ATTRIBUTES,
        (".gml",),
        _GML,
        files="the Graph Modelling Language",
        labels="attributes",
        notes="ids are the vertices' names if distinct, else their numbers",
    ),
    "pajek": Format(
        "lines.pajek.read_pajek",
        _ATTRIBUTES,
        (".paj",),
        _PAJEK,
        files="a Pajek network, or a project with one",
        labels="attributes, partitions and relations",
        notes="ids as in GML",
    ),
    "leda": Format(
        "lines.leda.read_leda",
        _ATTRIBUTES,
        (".gw", ".leda"),
        r"LEDA\.GRAPH\s*\n",
        files="LEDA's native format",
        labels='vertex; edge: `edge_label="label"`',
        notes="ids as in GML",
    ),
    "graph6": Format(
        "lines.graph6.read_graph6",
        set(),
        (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6"),
        _GRAPH6,
        files="nauty's graph6, sparse6 and digraph6",
        labels="none",
        notes="ids from 0; one graph in a file",
    ),
    "dot": Format(
        "markup.dot.read_dot",
        _ATTRIBUTES,
        (".dot", ".gv"),
        _DOT,
        files="Graphviz's DOT",
        labels="attributes",
        notes="an edge to a group is an edge to each member",
    ),
    "json": Format(
        "markup.node_link.read_json",
        _ATTRIBUTES | {"columns"},
        (".json", ".jsonl", ".ndjson", ".cyjs", ".cx", ".cx2"),
        _JSON,
        files="node-link JSON, Cytoscape JSON, CX, lists of edges, JSON Lines",
        labels="attributes",
        notes="held in memory whole",
    ),
}
