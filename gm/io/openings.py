"""How the files of the formats that declare themselves begin, below any comments."""

DIMACS = (
    r"(\s*c.*\n)*+\s*p[ \t]+[a-z]\w*[ \t]+\d+[ \t]+\d+"
    r"|(\s*+[cdx].*\n)*+\s*p[ \t]+(edge|col)[ \t]+\d+[ \t]+\d"
)
TVE = (
    r"t([ \t].*)?\n\s*v[ \t]+\S+[ \t]+\S"  # a t line, then a labelled vertex
    r"|t[ \t]+(#|\d+)[ \t]+\d+\s*(\Z|[ve][ \t]+\d)"  # sizes, then anything of this format
    r"|t[ \t]+(#[ \t]+\d+\s+t[ \t]+#|0[ \t]+0\s+(t[ \t\d]+\n\s*)++v[ \t])"  # an empty graph first
    r"|(v[ \t]+\d+[ \t].*\n\s*)++(e[ \t]|v?[\d \t]*\Z)"  # no t line
)
TUDATASET = r"(?!__MACOSX/)(.*/)?[^./][^/]*_graph_indicator\.txt"
"""The file by which its folder or its zip archive is known."""
GEXF = r"(?s)(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(\w+:)?gexf[\s>]"
# Any other XML comes here too, to be named. An edge list may have ids such as <a>.
GRAPHML = (
    r"<(?!(?i:html))(\?xml|!--|(?i:!doctype\s(?!html))|(\w+:)?graphml[\s/>]"
    r"|[\w:.-]++\s++[\w:.-]++\s*=\s*[\"']|([\w:.-]++)>[\s\S]*</\3>)"
)
GML = r'((?i:creator|version)\b.*\n\s*|[A-Za-z]\w*+[ \t]++"[^"]*+"\s*+|#.*\s*)*+graph\s*\['
PAJEK = r"(?i)\*(vertices|network)\b|(.*+\n){1,40}?[ \t]*+\*vertices[ \t]++\d+[ \t\d]*+\n"
_DOT_GAP = r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+"
DOT = (
    rf"(?i){_DOT_GAP}(strict\b{_DOT_GAP})?(di)?graph\b"
    rf'({_DOT_GAP}([\w.+-]++|"(?:[^"\\]|\\[\s\S])*+"|<.*>)){{0,3}}+{_DOT_GAP}\{{(?!\')'
)
_SCALAR = r'(?:"(?:[^"\\\n]|\\.)*+"|-?\d[\d.eE+-]*+)'
JSON = (
    r"""(\[\s*+)*+\{\s*+("(?:[^"\\\n]|\\.)*+"|'\w*'|[A-Za-z]\w*+)\s*+:"""  # an object
    rf"|(\[\s*+){{2,}}+{_SCALAR}\s*+,|\[{{20}}|(\[\s*+\]|\{{\s*+\}})\s*+\Z"  # rows, or nothing
    rf"|\[ *+{_SCALAR} *+,[^\[\]\n]*+\][ \t]*+(\n|\Z)"  # a row on each line
)
# A lone word is graph6 only if it is as long as its first character says.
_GRAPH6_LENGTHS = "|".join(rf"\{63 + n:03o}.{{{(n * (n - 1) + 11) // 12}}}" for n in range(2, 63))
GRAPH6 = (
    r">>(graph|sparse|digraph)6<<"
    r"|(?!([:&]?\w++(\|\w++)++\s*+){2,}+\Z)"  # names between bars
    rf"((?=[:;&]?[?-~]++[ \t]*+(?:\n|\Z))(?:[:;&].++|~.{{300,}}+|[?@]|{_GRAPH6_LENGTHS})"
    r"(?!\S)\s*+)++[?-~]*+\Z"
)
