"""The table of formats. It drives detection, options, messages and the manual."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, cast

from gm.graph.data import GraphData
from gm.graph.union import Union
from gm.io import openings
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

Reader = Callable[[ByteSource, ReadOptions], GraphData]


class Format(NamedTuple):
    reader: str
    """Its module and function, imported only when a file needs them."""
    options: set[str]
    """Those that it takes besides `directed`, `encoding` and `labels`."""
    suffixes: tuple[str, ...] = ()
    start: str | None = None
    """How its files start, below any comments."""
    magic: bytes | None = None
    """How its bytes start."""
    member: str | None = None
    """The name of a file in it, if it is a zip archive."""
    in_folder: str | None = None
    """The name of a file in it, if it may be a folder."""
    many: str | None = None
    """The module and function that read a file of several graphs."""
    files: str = ""
    """This and the next two are its cells in the manual's table."""
    labels: str = ""
    notes: str = ""

    @property
    def is_binary(self) -> bool:
        return bool(self.magic or self.member or self.in_folder)

    def claims(self, source: ByteSource) -> bool:
        """Whether its magic bytes, or the names of the files inside, leave no doubt."""
        if source.members:
            member = self.in_folder if source.is_folder else self.member
            return any(member and re.fullmatch(member, name) for name in source.members)
        return bool(self.magic and re.match(self.magic, source.head))

    def load(self) -> Reader:
        return cast(Reader, _function(self.reader))

    def load_many(self) -> Callable[[ByteSource, ReadOptions], Union]:
        return cast(Callable[[ByteSource, ReadOptions], Union], _function(self.many or ""))


def _function(path: str) -> object:
    module, function = path.rsplit(".", 1)
    return getattr(import_module(f"gm.io.{module}"), function)


_NAMES = {"comments", "text_ids"}
_MATRIX = _NAMES | {"edge_label", "header", "delimiter"}
_ATTRIBUTES = {"label", "edge_label"}
_COLUMNS = {"columns", "edge_label"}
# Hive's parts have no suffix, and its partitions are folders named KEY=VALUE.
_PART = r"(?i)[^._].*\.(parquet|parq|pq)|[^.=]+=.*|part[-_]?\d[^.]*|\d{6}_\d+"

FORMATS = {
    # Rows of plain fields. `tables.recognition` weighs their names with their lines.
    "edgelist": Format(
        "tables.edgelist.read_edge_list",
        _MATRIX | {"columns"},
        files="CSV, TSV, SNAP, KONECT, GraphPi, ORCA; wide exports and triples",
        labels="edge: a column",
        notes="see [Edge lists](tables.md#edge-lists)",
    ),
    "matrix": Format(
        "tables.matrix.read_matrix",
        _MATRIX,
        files="an adjacency matrix as text, with or without names",
        labels='edge: `edge_label="value"`',
        notes="every cell but zero is an edge; see [Matrices](tables.md#adjacency-matrices)",
    ),
    "adjlist": Format(
        "lines.adjacency_list.read_adjacency_list",
        _NAMES | {"delimiter"},
        files="`a b c`, `a: b, c`, and NetworkX's two adjacency lists",
        labels="none",
        notes="see [Lists of neighbours](tables.md#lists-of-neighbours)",
    ),
    "metis": Format(
        "lines.metis.read_metis",
        {"comments", "label", "edge_label"},
        files="METIS, Chaco, DIMACS 10",
        labels='`label="weight"`, `edge_label="weight"`',
        notes="ids from 1; an empty line is a vertex",
    ),
    "lad": Format(
        "lines.lad.read_lad",
        {"comments"},
        files="LAD, and the Glasgow solver's directed and labelled kinds",
        labels="vertex and edge",
        notes="ids from 0",
    ),
    "sif": Format(
        "lines.sif.read_sif",
        _NAMES | {"edge_label"},
        files="Cytoscape's SIF",
        labels='edge: `edge_label="relation"`',
        notes="in a file with tabs, names may hold spaces",
    ),
    "lgl": Format(
        "lines.lgl.read_lgl",
        {"edge_label", "text_ids"},
        files="Large Graph Layout",
        labels='edge: `edge_label="weight"`',
        notes="`# vertex`, then a neighbour on each line",
    ),
    # Text that declares itself. The first whose opening fits is taken.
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
        start=openings.DIMACS,
        files="`p`, then `e` or `a` lines; PACE's bare pairs",
        labels="vertex: `n` lines",
        notes="ids from 1",
    ),
    "tve": Format(
        "lines.tagged.read_tve",
        set(),
        start=openings.TVE,
        many="collections.tve_blocks.read_tve_blocks",
        files="`t`, `v ID LABEL`, `e U V [LABEL]`",
        labels="vertex and edge",
        notes="several graphs are a [collection](collections.md#files)",
    ),
    "gexf": Format(
        "markup.xml_reader.read_xml",
        _ATTRIBUTES,
        (".gexf",),
        openings.GEXF,
        files="Gephi's GEXF, 1.0 to 1.3",
        labels="attributes",
        notes="a dynamic graph has every edge that it ever has",
    ),
    "graphml": Format(
        "markup.xml_reader.read_xml",
        _ATTRIBUTES,
        (".graphml",),
        openings.GRAPHML,
        files="GraphML",
        labels="attributes",
        notes="nested graphs are flattened; no hyperedges",
    ),
    "gml": Format(
        "markup.gml.read_gml",
        _ATTRIBUTES,
        (".gml",),
        openings.GML,
        files="the Graph Modelling Language",
        labels="attributes",
        notes="ids are the vertices' names if distinct, else their numbers",
    ),
    "pajek": Format(
        "lines.pajek.read_pajek",
        _ATTRIBUTES,
        (".paj",),
        openings.PAJEK,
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
        openings.GRAPH6,
        many="collections.graph6_lines.read_graph6_lines",
        files="nauty's graph6, sparse6 and digraph6",
        labels="none",
        notes="ids from 0; several lines are a [collection](collections.md#files)",
    ),
    "dot": Format(
        "markup.dot.read_dot",
        _ATTRIBUTES,
        (".dot", ".gv"),
        openings.DOT,
        files="Graphviz's DOT",
        labels="attributes",
        notes="an edge to a group is an edge to each member",
    ),
    "json": Format(
        "markup.node_link.read_json",
        _ATTRIBUTES | {"columns"},
        (".json", ".jsonl", ".ndjson", ".cyjs", ".cx", ".cx2"),
        openings.JSON,
        files="node-link JSON, Cytoscape JSON, CX, lists of edges, JSON Lines",
        labels="attributes",
        notes="held in memory whole",
    ),
    # Not text.
    "graphmini": Format(
        "binary.rows.read_graphmini",
        set(),
        in_folder=r"meta\.txt",
        files="the folder that GraphMini preprocesses",
        labels="none",
        notes="ids from 0, as numbered there",
    ),
    "tudataset": Format(
        "collections.tudataset.read_tudataset",
        set(),
        member=openings.TUDATASET,
        in_folder=openings.TUDATASET,
        many="collections.tudataset.read_tudataset_graphs",
        files="a TUDataset folder, or its zip file",
        labels="vertex and edge",
        notes="ids from 1; a [collection](collections.md#files)",
    ),
    "parquet": Format(
        "binary.parquet.read_parquet",
        _COLUMNS,
        (".parquet", ".pq"),
        magic=rb"PAR1\x15",
        in_folder=_PART,
        files="a Parquet table with an edge in each row, or a folder of its parts",
        labels="edge: a column",
        notes="see [Parquet and Arrow](#parquet-and-arrow)",
    ),
    "arrow": Format(
        "binary.ipc.read_arrow",
        _COLUMNS,
        (".arrow", ".arrows", ".feather", ".ipc"),
        magic=rb"(?s)ARROW1\0|FEA1\0|\xff{4}...\0",
        files="an Arrow IPC file or stream, or Feather",
        labels="edge: a column",
        notes="as Parquet",
    ),
    "numpy": Format(
        "binary.numpy_files.read_numpy",
        _COLUMNS | {"label"},
        (".npy", ".npz"),
        magic=rb"\x93NUMPY",
        member=r".*\.npy",
        files="NumPy's arrays, and SciPy's sparse matrices",
        labels="vertex: an array; edge: a column or an array",
        notes="never unpickled; see [NumPy](#numpy)",
    ),
    "xlsx": Format(
        "binary.workbook.read_workbook",
        _COLUMNS | {"label", "header", "comments", "text_ids"},
        (".xlsx", ".xlsm"),
        member=r"xl/workbook\d*\.xml",
        files="an Excel workbook: `pip install 'gm-patterns[xlsx]'`",
        labels="vertex: a sheet; edge: a column",
        notes="see [Workbooks](#workbooks)",
    ),
    "gmg": Format(
        "binary.rows.read_saved",
        set(),
        (".gmg",),
        magic=rb"\x89GMG",
        files="[gm's saved file](saved-format.md)",
        labels="as saved",
        notes="memory-mapped",
    ),
}


def format_names() -> str:
    *others, last = FORMATS
    return f"{', '.join(others)} or {last}"
