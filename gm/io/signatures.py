"""Files that gm does not read, so that each can be named for what it is."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gm.errors import GraphError
from gm.io.source import ByteSource


class FileSignature(NamedTuple):
    what: str
    way_out: str
    start: bytes | str
    """A pattern for its first bytes, or for its text below any comments."""
    member: str | None = None
    """A pattern for a member of its zip archives."""

    def error(self, name: str) -> GraphError:
        return GraphError(f"{name} is {self.what}; {self.way_out}")


_FILE = "give the file that holds the graph's edges"
_CSV = "export its edges as CSV"
_SHEET = "save its sheet as xlsx or CSV"
_UNPACK = "unpack it first"
_PARQUET = "convert it to Parquet or CSV"
_EXPORT = "export the graph as GraphML or as an edge list"
_OBJECT = "if you trust it, load it yourself and give gm.match the graph or its pairs"
_TRIPLES = "export each subject, predicate and object as a row of a CSV file"
_FROM_R = "in R, write its edges with write.csv, or the graph with igraph's write_graph"
_TGF = "a Trivial Graph Format (TGF) file; keep only the lines below its #, which are an edge list"
_ZIP = rb"PK\x03\x04"
_PICKLE = "a Python pickle, which gm never loads since it can run code"
_TORCH = "a PyTorch file, which gm never loads since it can run code"
_EDGE_INDEX = "if you trust it, load it yourself and save its edge_index with numpy.save"

_CONTROLS = [*range(9), *range(14, 32)]
# These are tried only on files that have a control character.
_BINARY = [
    FileSignature(_TORCH, _EDGE_INDEX, _ZIP, r"[^/]+/data\.pkl"),
    FileSignature(_TORCH, _EDGE_INDEX, rb"\x80\x02\x8a\x0al\xfc\x9cF\xf9 j\xa8P\x19"),
    FileSignature(_PICKLE, _OBJECT, rb"\x80[\x02-\x05]|[\]}]q\x00|c[\w.]+\n\w+\nq\x00"),
    FileSignature(
        "a MATLAB file", "export the matrix as CSV or Matrix Market", rb"MATLAB \d\.\d MAT-"
    ),
    FileSignature("an HDF5 file", "save its edges with numpy.save, or as CSV", rb"\x89HDF\r\n"),
    FileSignature("a NetCDF file", _CSV, rb"CDF[\x01\x02\x05]"),
    FileSignature(
        "an R data file",
        _FROM_R,
        rb"RD[BX][23]\n[BX]\n|X\n\0\0\0[\x02\x03]",
    ),
    FileSignature("an SQLite database", "export its table of edges as CSV", rb"SQLite format 3\0"),
    FileSignature("a DuckDB database", "export its table of edges as Parquet", rb"(?s).{8}DUCK.\0"),
    FileSignature(
        "a Stata, SPSS or SAS file", _CSV, rb"<stata_dta>|\$FL[23]@|\0{12}\xc2\xea\x81\x60"
    ),
    FileSignature(
        "an old Excel workbook (xls), an encrypted one, or another Office document",
        _SHEET,
        rb"\xd0\xcf\x11\xe0",
    ),
    FileSignature("a binary Excel workbook (xlsb)", _SHEET, _ZIP, r"xl/workbook\.bin"),
    FileSignature("a Word document", _CSV, _ZIP, "word/.*"),
    FileSignature("a PowerPoint presentation", _CSV, _ZIP, "ppt/.*"),
    FileSignature("an OpenDocument file (ods, odt)", _SHEET, _ZIP, r"content\.xml"),
    FileSignature("a PNG image", _FILE, rb"\x89PNG\r\n"),
    FileSignature("a JPEG image", _FILE, rb"\xff\xd8\xff"),
    FileSignature("a GIF image", _FILE, rb"(?s)GIF8[79]a.{0,12}[\0-\x08\x80-\xff]"),
    FileSignature("a TIFF image", _FILE, rb"II\*\0|MM\0\*"),
    FileSignature("a BMP image", _FILE, rb"(?s)BM....\0\0\0\0"),
    FileSignature(
        "an image, a sound or a video", _FILE, rb"(?s)RIFF....(WEBP|WAVE|AVI )|\0...ftyp"
    ),
    FileSignature("a 7z archive", _UNPACK, rb"7z\xbc\xaf\x27\x1c"),
    FileSignature("a RAR archive", _UNPACK, rb"Rar!\x1a\x07"),
    FileSignature("packed with compress (.Z)", _UNPACK, rb"\x1f\x9d"),
    FileSignature("packed with lzip or LZMA", _UNPACK, rb"LZIP\x01|\x5d\0\0[\0-\xff]{2}\xff{8}"),
    FileSignature("packed with an old version of LZ4", _UNPACK, rb"\x02\x21\x4c\x18"),
    FileSignature("packed with Snappy", _UNPACK, rb"\xff\x06\0\0sNaPpY"),
    FileSignature("a graph-tool file", _EXPORT, rb"\xe2\x9b\xbe gt"),
    FileSignature("a NetworKit binary graph", _EXPORT, rb"nkbg00\d"),
    FileSignature("an ORC table", _PARQUET, rb"ORC[\0-\x08\x0b-\x1f\x80-\xff]|ORC\n[\0-\x08]"),
    FileSignature("an Avro file", _PARQUET, rb"Obj\x01"),
    FileSignature("an encrypted Parquet file", "decrypt it first", rb"(?s)PARE.{0,3}\0"),
    FileSignature("a compiled program", _FILE, rb"\x7fELF|\xcf\xfa\xed\xfe|MZ\x90\0"),
    # gm reads these as graphs. Here they stand where only text will do.
    FileSignature("an Excel workbook, not text", "save its sheet as CSV", _ZIP, "xl/.*"),
    FileSignature("a NumPy file, not text", "save it as CSV", _ZIP, r".*\.npy"),
    FileSignature("a NumPy file, not text", "save it as CSV", rb"\x93NUMPY"),
    FileSignature("an Arrow file, not text", _PARQUET, rb"ARROW1\0|FEA1\0"),
    FileSignature("a zipped workbook or document", "save its sheet as CSV", _ZIP),
]

_IRI = r"(<[a-z]+:[^\s<>]*>|_:\w+)"
_TEXT = [
    FileSignature(_PICKLE, _OBJECT, r"\([ld]p\d\n[(IVSLc]|c[\w.]+\n\w+\np\d\n\("),
    FileSignature("an R data file", _FROM_R, r"(RDA[23]\n)?A\n[23]\n\d{6}\n\d{6}\n"),
    FileSignature("an RTF document", "save it as plain text", r"\{\\rtf\d"),
    FileSignature(
        "a Git LFS pointer, not the file itself",
        "fetch that with git lfs pull, or download the raw file",
        r"version https://git-lfs\.|version \S+\noid sha256:",
    ),
    FileSignature(
        "a git-annex pointer, not the file itself",
        "fetch that with git annex get",
        r"\S*/annex/objects/\S+\s*\Z",
    ),
    FileSignature(
        "an HTML page",
        "if it is a download, fetch the raw file, not the page that shows it",
        r"(?is)(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*+<(!doctype\s+html|html|head|body|table)[\s>]",
    ),
    FileSignature(
        "a server's answer, not the file that was asked for",
        "download it again",
        r"HTTP/\d\S* \d{3}\b|[45]\d\d:? (Not Found|Forbidden|Unauthorized|Bad \w+)\s*\Z"
        r"|Not Found\s*\Z",
    ),
    FileSignature("RDF in Turtle", _TRIPLES, r"(?i)@?(prefix\s+[\w.-]*:\s*<|base\s+<\w+:)"),
    FileSignature("RDF in N-Triples", _TRIPLES, rf"{_IRI}\s+{_IRI}\s+[<_\"].*[.;,][ \t]*(\n|\Z)"),
    FileSignature(
        "XML in no format that gm reads",
        _EXPORT,
        r"<[\w:.-]+>(\n|<)",
    ),
    FileSignature(
        "a UCINET DL file",
        "export the graph as Pajek or as an edge list",
        r"(?i)dl[\s,]+(n[rcm]?\s*=\s*\d|n[rc]?\s+\d+[\s,]+(format|data|labels|n[cm])\b|format\s*=)",
    ),
    FileSignature("a GDF file of GUESS or Gephi", _EXPORT, r"(?i)(node|edge)def>"),
    FileSignature("a Netdraw VNA file", _EXPORT, r"(?i)\*(node|tie) (data|properties)\b"),
    FileSignature("a Tulip file", _EXPORT, r"\(tlp\s"),
    FileSignature("a Network Workbench (NWB) file", _EXPORT, r"(?i)\*nodes\b.*\n\s*id\*int"),
    FileSignature("a LEMON (LGF) file", _EXPORT, r"@nodes\s*\n"),
    FileSignature("a Weka ARFF table", _CSV, r"(?is)@relation\s.*@attribute\s"),
    FileSignature(
        "a TSPLIB or SteinLib problem", _EXPORT, r"NAME ?:.*\n(COMMENT|TYPE) ?:|33D32945 "
    ),
    FileSignature("an OBO ontology", _EXPORT, r"format-version: \d"),
    FileSignature("a mesh (PLY, OFF)", _CSV, r"ply\nformat |OFF\s*\n\s*\d+ \d+ \d+"),
    FileSignature(
        "a Mermaid or PlantUML diagram",
        _CSV,
        r"(graph|flowchart) (T[BD]|BT|LR|RL);?\s*\n.*(--|==|-\.)|@startuml\b",
    ),
    FileSignature(
        "an SQL or Cypher script",
        "run it, and export the edges as CSV",
        r"(?i)(--.*\n\s*)*+((create|drop) table \S+ ?[\w(;]|insert into \S+ ?(\(|values)"
        r"|(create|merge|match) ?\(\w*[:) ]|begin( transaction)?;|pragma \w+=|/\*!\d)",
    ),
    FileSignature(
        "a YAML document",
        _EXPORT,
        r"---\s*\n[\w-]+:\s|[\w-]+:[ ]*\n[ ]*(- |[ ]\w+:\s)"
        r"|(---\s*\n)?- ([\w-]+:\s|\[|- )",
    ),
    FileSignature("a GraphStream (DGS) file", _EXPORT, r"DGS00\d\s*\n"),
    FileSignature(
        "a Harwell-Boeing or Rutherford-Boeing matrix",
        "convert it to Matrix Market",
        r".*\n[ \d]+\n(?i:[rcpi][suhzr][ae])( +\d+){3,4} *\n *\(",
    ),
    FileSignature("a FASTA file of sequences", _FILE, r">.*\n[A-Z*-]+\n(>|[A-Z*-]+\n|\Z)"),
    FileSignature(
        "a file of settings or requirements",
        _FILE,
        r"\[[\w .:-]+\]\s*\n[\w.-]+ ?= ?\S|([\w.-]+ ?[=>~<]= ?\d[\w.]*\s*\n){2}",
    ),
    FileSignature(
        "source code",
        _FILE,
        r"(?s:(\"\"\".*?\"\"\"|/\*.*?\*/|//[^\n]*)\s*)*+"
        r"(from [\w.]+ import [\w(*]|import [\w.]+( as \w+\n|;|\n\s*(import|from|def|\w+ =) )"
        r"|def \w+\(.*\).*:|class \w+(\(.*\))?( ?\{|:\n)|using namespace |package [\w.]+;"
        r"|(int|void) \w+\(.*\)\s*[{;]|function \w+\(|library\(\w+\)\n|<\?php|\\documentclass)",
    ),
]
# These would pass for comments.
_COMMENTS = [
    FileSignature("a PDF document", _FILE, r"%PDF-\d"),
    FileSignature("a PostScript drawing", _FILE, r"%!PS"),
    FileSignature("source code", _FILE, r"#! ?/(usr|bin)/|#include [<\"]"),
]


def refuse_binary(source: ByteSource) -> None:
    if source.is_folder:
        raise GraphError(f"{source.name} is a folder; give the path of a file")
    if not any(byte in source.head for byte in _CONTROLS):
        return
    for known in _BINARY:
        if (
            isinstance(known.start, bytes)
            and re.match(known.start, source.head)
            and (not known.member or any(re.fullmatch(known.member, m) for m in source.members))
        ):
            raise known.error(source.name)


def refuse_text(source: ByteSource, text: str, body: str) -> None:
    """`text` is the start of the source, and `body` is the same below any comments."""
    for signatures, start in (_COMMENTS, text), (_TEXT, body):
        for known in signatures:
            if isinstance(known.start, str) and re.match(known.start, start):
                raise known.error(source.name)
    if _is_tgf(body):
        raise GraphError(f"{source.name} is {_TGF}")


def refuse_unknown(source: ByteSource, text: str) -> None:
    """A stray zero byte is a fault with a line of its own, and one control may be a delimiter."""
    if source.suffix == ".tgf":  # its # may be far down
        raise GraphError(f"{source.name} is named as {_TGF} (format='edgelist' reads those)")
    start = text[:2000]
    controls = re.findall(r"[\0-\x08\x0e-\x19]", start)
    if len(set(controls)) > 3 or 2 * len(controls) > len(start):
        raise GraphError(
            f"{source.name} is binary data in no format that gm knows; if it holds pairs of "
            "integers, load them with numpy.fromfile for Graph.from_edges"
        )


def _is_tgf(body: str) -> bool:
    """Whether a line for each vertex, then a lone #, stand above edges among those vertices."""
    above, mark, below = body.partition("\n#\n")
    if not mark:
        return False
    vertices, edges = _fields(above.split("\n")), _fields(below.split("\n")[:-1] or [below])
    ids = {fields[0] for fields in vertices}
    unlike_edges = sum(
        len(row) < 2 or row[0] == row[1] or not (row[1] in ids or row[1].isdigit())
        for row in vertices
    )
    return (
        len(ids) == len(vertices) < 2 * unlike_edges
        and bool(edges)
        and all(len(row) > 1 and ids.issuperset(row[:2]) for row in edges)
    )


def _fields(lines: Iterable[str]) -> list[list[str]]:
    return [fields for line in lines if (fields := line.split())]
