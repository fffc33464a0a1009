"""Trying a text against each format that does not declare itself, the most provable first."""

import re
from dataclasses import replace

from gm.errors import GraphError
from gm.io.lines.lad import is_lad
from gm.io.lines.lgl import is_lgl
from gm.io.lines.list_recognition import is_adjacency_list, is_declared_list
from gm.io.lines.metis import is_metis
from gm.io.lines.sif import RELATION_NAMES, is_sif
from gm.io.read_options import ReadOptions
from gm.io.tables.matrix import VALUE_NAMES
from gm.io.tables.matrix_layout import SHAPE_ROWS, find_shape
from gm.io.tables.matrix_shape import SMALL, Likeness
from gm.io.tables.opening import Opening
from gm.notes import note

_OTHERS = {
    r"(Weighted)?AdjacencyGraph": "Ligra's and PBBS's format of offsets",
    r"(?i:dl\b[\s,]*(n\s*=.*)?)": "UCINET's DL format",
    r"(?i:nodedef>.*)": "GUESS's GDF format",
    r"(?i:\*node data)": "NetDraw's VNA format",
}


def undeclared_format(opening: Opening, options: ReadOptions) -> str:
    if options.columns is None and "#" in options.comments and is_lgl(opening):
        return "lgl"
    if not opening.data:
        return "edgelist"
    # Options that only a table has overrule a guess, but not lists that bear themselves out.
    is_table = options.columns is not None or options.header is not None
    is_regular = len({len(line.split()) for line in opening.data[:1000]}) == 1
    if not (is_table and is_regular):
        if is_metis(opening):
            if all(len(line.split()) == 2 for line in opening.uncommented[:1000]):
                _note_guess(opening, "METIS, since its lines list each other")
            return "metis"
        if is_lad(opening) or (opening.suffix == ".lad" and len(opening.data[0].split()) == 1):
            return "lad"
    may_be_matrix = options.columns is None and options.edge_label in (None, *VALUE_NAMES)
    if may_be_matrix and _is_matrix(opening, options):
        return "matrix"
    _refuse_others(opening)
    if is_table or options.delimiter == ":":
        return "edgelist"
    if options.edge_label is None and is_declared_list(opening):
        return "adjlist"
    may_be_sif = options.delimiter is None and str(options.edge_label) in ("None", *RELATION_NAMES)
    if may_be_sif and is_sif(opening):
        if opening.suffix != ".sif":
            _note_guess(opening, "SIF: a source, a relation and its targets on each line")
        return "sif"
    if options.edge_label is None and is_adjacency_list(opening):
        if opening.suffix not in (".adjlist", ".adj"):
            _note_guess(opening, "an adjacency list: a vertex and its neighbours on each line")
        return "adjlist"
    return "edgelist"


def _note_guess(opening: Opening, what: str) -> None:
    note(f"{opening.name} was read as {what}; format= settles it")


def _is_matrix(opening: Opening, options: ReadOptions) -> bool:
    lines = [(n, line + "\n") for n, line in enumerate(opening.lines, 1) if line.strip(" ")]
    if named := re.fullmatch(r'"?sep=([\t -~])"?\n', lines[0][1]):
        lines, options = lines[1:], replace(options, delimiter=options.delimiter or named[1])
    above = sum(line[0] in options.comments for _, line in lines)
    count = SHAPE_ROWS + above
    shape = find_shape(lines[:count], opening.is_whole and len(lines) <= count, options)
    if shape is None or shape.likeness == Likeness.NONE:
        return False
    size = f"{shape.width} by {shape.width}"
    if shape.likeness == Likeness.EVEN:
        raise GraphError(
            f"{opening.name} may be a {size} adjacency matrix, or a table with an edge in each "
            "row; pass format='matrix' if it is a matrix, or format='edgelist' if its first "
            "columns are ids"
        )
    if shape.likeness == Likeness.FAINT:
        _note_guess(opening, f"an edge list, though it could be a {size} matrix")
        return False
    is_small = shape.width <= SMALL and shape.is_square and not shape.names_agree
    is_small &= not (shape.header and shape.has_row_names)
    has_numeric_corner = shape.has_row_names and shape.header and shape.header.fields[0].isdigit()
    if (is_small and shape.grid.has_ids) or (has_numeric_corner and shape.form == "full"):
        _note_guess(opening, f"a {size} adjacency matrix, though its rows could be edges")
    return True


def _refuse_others(opening: Opening) -> None:
    rows = [line.strip() for line in opening.data[:200]]
    if len(rows) > 2 and all(re.fullmatch(f"[01]{{{max(3, len(rows[-1]))}}}", r) for r in rows[1:]):
        raise GraphError(
            f"{opening.name} looks like a matrix with nothing between its cells; "
            "put a space or a comma between them"
        )
    for start, what in _OTHERS.items():
        is_edge_list = re.search(r"(?i)format\s*=?\s*edgelist1", opening.text[:500])
        if re.fullmatch(start, opening.data[0].strip()) and not is_edge_list:
            raise GraphError(
                f"{opening.name} is in {what}, which gm does not read; "
                "export the graph as an edge list or as GraphML"
            )
