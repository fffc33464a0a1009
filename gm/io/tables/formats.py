"""The formats that are rows of plain fields. `recognition` weighs their names with their lines."""

from gm.io.format import Format

_NAMES = {"comments", "text_ids"}
_MATRIX = _NAMES | {"edge_label", "header", "delimiter"}

FORMATS = {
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
}
