"""Which columns of an edge list are the source and the target."""

import re
from itertools import islice, pairwise

from gm.errors import GraphError
from gm.graph.column_contents import Pairing, Profile, Verdict, better_ends
from gm.graph.column_names import named_ends, named_pairs, plain
from gm.graph.columns import SAMPLE_ROWS, choose_ends, find_column, follow, is_key
from gm.io.read_options import ReadOptions
from gm.io.tables.cells import whole_number
from gm.io.tables.dialect import NUMBER, Row
from gm.io.tables.misfits import check_orientation, refuse_brackets, refuse_cells
from gm.io.tables.sample import Sample
from gm.io.tables.table_layout import Layout, is_numeric, more_rows, recurs
from gm.notes import note

_SURE_NAMES = {"source", "src", "from"}
_RELATIONS = {"relation", "relationship", "rel", "r", "predicate", "p", "interaction", "edgetype"}
_TAGS = {"e", "E", "edge", "Edge", "EDGE", "arc", "link"}
_ARROWS = {"-", "--", "->", "=>", "<->", "\N{RIGHTWARDS ARROW}"}


def is_edge_header(fields: list[str], body: list[Row]) -> bool:
    if (ends := named_ends(fields)) is None:
        return _has_keys(fields, body) or _has_paired_names(fields, body)
    source = fields[ends[0]]
    if plain(source) in _SURE_NAMES and plain(fields[ends[1]]) != "sink":
        return True
    below = [row.fields[end] for row in body for end in ends if end < len(row.fields)]
    # Above names, "node1 node2" and "head tail" may well be an edge.
    alike = re.compile(re.escape(source.rstrip("1")) + r"\d+")
    return bool(below) and not recurs(fields, body) and not any(map(alike.fullmatch, below))


def _has_keys(fields: list[str], body: list[Row]) -> bool:
    """Whether two fields are named as `user_id` is, unlike those below."""
    if not body or sum(map(is_key, fields)) < 2 or recurs(fields, body):
        return False
    return not any(is_key(field) for row in body for field in row.fields)


def _has_paired_names(fields: list[str], body: list[Row]) -> bool:
    """Whether two fields are named as `Interactor A` and `Interactor B` are, unlike those below."""
    if any(map(NUMBER.fullmatch, fields)) or (body and len(body[0].fields) > len(fields) + 1):
        return False
    if not body:
        return any(pair.has_roles and pair.shared for pair in named_pairs(fields))
    if len(fields) == 3 and plain(fields[1]) in _RELATIONS and not recurs(fields, body):
        return len(body) > 1 and any(len(word) > 1 for word in body[0].fields)
    for pair in named_pairs(fields):
        if pair.has_roles or pair.names_ids:
            below = " ".join(field for row in body[:20] for field in row.fields).casefold()
            is_echoed = bool(pair.shared) and all(word in below for word in pair.shared)
            return not recurs(fields, body) and (len(fields) > 3 or not is_echoed)
    return False


def column_names(layout: Layout) -> list[str]:
    names = layout.names or []
    return names + [""] * (layout.width - len(names))


def find_ends(layout: Layout, options: ReadOptions, text: Sample) -> tuple[int, int]:
    name = text.name
    if options.columns is not None:
        source, target = (find_column(c, column_names(layout), name) for c in options.columns)
        if source == target:
            raise GraphError(f"columns={options.columns!r} names one column twice; name two")
        return source, target
    if not layout.rows:
        return 0, 1
    if layout.names is None or not named_ends(layout.names):
        refuse_cells(layout, name)
    if layout.names and len(layout.names) >= layout.width:
        is_plain = len(layout.names) == 2 or named_ends(layout.names) == (0, 1)
        rows = layout.rows if is_plain else more_rows(layout, text, SAMPLE_ROWS)
        return choose_ends(layout.names, name, "columns=", _columns(rows, len(layout.names)))
    refuse_brackets(layout, name)
    check_orientation(layout, name)
    filled = [i for i in range(layout.width) if set(layout.column(i)) - _ARROWS - {""}]
    if len(filled) > 2 and _is_tagged(layout):
        del filled[0]
    if len(filled) <= 2:
        return (filled[0], filled[1]) if len(filled) == 2 else (0, 1)
    usual = filled[0], filled[1]
    verdict = _by_shared_ids(layout, text, filled)
    if verdict and verdict.strength == "sure":
        return follow(verdict, usual, [""] * layout.width, name, "columns=")
    ends = _ends_by_kind(layout, filled, name)
    if verdict and ends in (None, usual):
        return follow(verdict, usual, [""] * layout.width, name, "columns=")
    others = [layout.column(i) for i in filled if i not in usual]
    if ends or (options.edge_label is None and not all(map(is_numeric, others))):
        note(
            f"{name} has {layout.width} columns without names; took columns={ends or usual} for "
            "source and target, and that option chooses others"
        )
    return ends or usual


def _is_tagged(layout: Layout) -> bool:
    """Whether each row is like `e 1 2`."""
    tags, ids = set(layout.column(0)), layout.column(1) + layout.column(2)
    is_linked = not set(layout.column(1)).isdisjoint(layout.column(2))
    return len(tags) == 1 and tags <= _TAGS and is_linked and all(map(str.isdigit, ids))


def _columns(rows: list[Row], width: int) -> list[tuple[str, ...]]:
    padded = (fields if len(fields) >= width else fields + [""] * width for _, fields in rows)
    return list(islice(zip(*padded, strict=False), width))


def _by_shared_ids(layout: Layout, text: Sample, filled: list[int]) -> Verdict | None:
    """A longer look is taken only where a short one leaves a doubt."""
    usual = filled[0], filled[1]
    columns = list(map(Profile, _columns(layout.rows, layout.width)))
    kinds = [columns[column].kind for column in filled if columns[column].may_be_ids]
    if not any(kinds.count(columns[column].kind) > 1 for column in filled[2:]):
        return None  # no later column has a partner
    verdict = better_ends(columns, usual, filled)
    default, next_two = Pairing(columns, usual), Pairing(columns, (filled[1], filled[2]))
    if (
        verdict
        or default.loops
        or next_two.is_alike
        or (not default.common and not default.range_overlap)
    ):
        rows = more_rows(layout, text, SAMPLE_ROWS)
        if len(rows) > len(layout.rows):
            return better_ends(list(map(Profile, _columns(rows, layout.width))), usual, filled)
    return verdict


def _ends_by_kind(layout: Layout, filled: list[int], name: str) -> tuple[int, int] | None:
    """The ends, if the first two columns differ in kind or the first may number the rows."""
    first, second, third = filled[:3]
    rows = [row.fields for row in layout.rows if len(row.fields) > third]
    a, b, c = ([row[i] for row in rows] for i in (first, second, third))
    kinds = [_kind(a), _kind(b), _kind(c)]
    if kinds[0] != kinds[1] == kinds[2] and (len(set(a)) == len(a) or kinds[0] == "fraction"):
        return second, third
    if kinds == ["integer"] * 3 and _counts_rows(a) and len(set(c)) > 1:
        if _is_chain(a, b):
            return first, second
        are_rows = set(a).issuperset(field for row in rows for field in row)
        raise GraphError(
            f"{name}, line {layout.rows[0].line}: the first column may number the rows, or "
            f"be the source of weighted edges; pass columns=({second}, {third}) if it "
            f"numbers them, or columns=({first}, {second}) if it is the source"
            + ", or format='adjlist' if all the others are its neighbours"
            * (are_rows or len(filled) > 3)
        )
    return None if kinds[0] == kinds[1] else (first, second)


def _kind(fields: list[str]) -> str:
    if not all(map(NUMBER.fullmatch, fields)):
        return "text"
    return (
        "integer" if all(f.isdigit() or whole_number(f) is not None for f in fields) else "fraction"
    )


def _counts_rows(fields: list[str]) -> bool:
    numbers = [whole_number(field) or 0 for field in fields]
    steps = {after - before for before, after in pairwise(numbers)}
    if len(numbers) >= 20:  # an index keeps rising after rows are filtered out
        return min(steps) > 0
    return len(numbers) >= 3 and numbers[0] in (0, 1) and steps == {1}


def _is_chain(sources: list[str], targets: list[str]) -> bool:
    """Whether each edge starts where the last ended, as in a path or a ring."""
    return sources[1:] == targets[:-1]
