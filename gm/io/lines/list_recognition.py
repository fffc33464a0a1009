"""Telling adjacency lists from edge lists, and from edge lists with slips."""

import re
from collections import Counter
from itertools import chain

from gm.graph.column_names import named_ends
from gm.io.lines.list_style import (
    ARROW,
    COLON,
    FIRST_LINES,
    ListStyle,
    has_degrees,
    has_header,
    has_size_line,
    is_multiline,
)
from gm.io.tables.dialect import NUMBER
from gm.io.tables.opening import Opening

_NETWORKX = re.compile(r"# GMT \w{3} \w{3} +\d+ [\d:]{8} \d{4}\s*")


def is_declared_list(opening: Opening) -> bool:
    """Whether NetworkX's header, or the punctuation, says that these are lists."""
    lines = [line.strip() for line in opening.data[:FIRST_LINES]]
    if any(map(_NETWORKX.fullmatch, opening.lines[:5])) or is_multiline(lines):
        return True
    style = ListStyle.of(lines, None)
    if style.mark is None:
        return False
    rows = [style.words(line) for line in lines]
    if style.mark != ARROW and len({row[0] for row in rows if row}) == len(rows):
        return True
    # `a -> b` is an edge list, and so is `a -> b 0.5`.
    further = [word for row in rows for word in row[2:]]
    is_ragged = len(set(map(len, rows))) > 1 and _are_ids(further, rows)
    return is_ragged or (style.mark == COLON and not further) or _is_mutual(rows, 3)


def is_adjacency_list(opening: Opening) -> bool:
    """Whether each line starts with another vertex, and too many differ to be slips."""
    lines = [line.strip() for line in opening.data[:FIRST_LINES]]
    style = ListStyle.of(lines, None)
    rows = [row for line in lines if (row := style.words(line))]
    if has_header(rows) and len(rows[0]) > 2:
        heads, listed = {row[0] for row in rows[1:]}, [word for row in rows[1:] for word in row[1:]]
        are_vertices = 3 * sum(word in heads for word in listed) > 2 * len(listed)
        is_proper = all(len(set(row)) == len(row) for row in rows)  # unlike answers on a scale
        if are_vertices and is_proper and len(heads) == len(rows) - 1:
            return True
    if not rows or (named_ends(rows[0]) and len(rows[0]) == len(rows[-1]) and not _recurs(rows)):
        return False
    rows = rows[has_size_line(rows) :]
    if has_degrees(rows):
        return True
    widths = Counter(map(len, rows))
    further = [word for row in rows for word in row[2:]]
    is_named = opening.suffix in (".adjlist", ".adj")
    if is_named and len(widths) > 1:
        return _are_ids(further, rows)
    heads = {row[0] for row in rows}
    if len(heads) < len(rows) or not _are_ids(further, rows) or _is_aligned(lines):
        return False
    is_whole = opening.is_whole and len(opening.data) <= FIRST_LINES
    is_closed = is_whole and heads.issuperset(chain(*rows))
    if _is_mutual(rows, 3) and (is_closed or not is_whole):
        return True
    if len(widths) == 1:
        # Nearest neighbours: each field is a vertex with a line, and no line has one twice.
        are_nearest = is_closed and len(rows) > 5 and all(len(set(r)) == len(r) for r in rows)
        if are_nearest and min(widths) > 2 + all(map(str.isdigit, heads)):
            return True
        return is_named and min(widths) > 2 and (is_closed or min(widths) > 3)
    if is_closed and 2 * widths[1] > len(rows):  # a star
        return True
    odd = len(rows) - max(widths.values())
    if odd < 2 or 10 * odd < len(rows) or any(len(set(row[1:])) < len(row) - 1 for row in rows[:9]):
        return False
    if is_closed:
        return 5 * odd >= len(rows) or len(widths) > 2
    known = heads | {row[1] for row in rows if len(row) > 1}
    is_known = bool(further) and 3 * sum(word in known for word in further) >= 2 * len(further)
    if all(map(str.isdigit, heads)):  # a third number may be a weight
        return len(widths) > 2 and (is_known or len(rows) >= 10 or len(widths) > 3)
    return is_known or (len(widths) > 3 and len(rows) >= 20 and not known.isdisjoint(further))


def _recurs(rows: list[list[str]]) -> bool:
    return not set(rows[0]).isdisjoint(chain(*rows[1:]))


def _are_ids(words: list[str], rows: list[list[str]]) -> bool:
    """Whether some words are of the kind that starts the rows, and so no weights."""
    if all(row[0].isdigit() for row in rows if row):
        return all(map(str.isdigit, words))
    has_attributes = any(word[0] == "{" for word in words)
    return 2 * sum(bool(NUMBER.fullmatch(w)) for w in words) <= len(words) and not has_attributes


def _is_aligned(lines: list[str]) -> bool:
    """Two columns, of names with spaces in them."""
    return all(len(re.split(r"\s{2,}", line)) == 2 for line in lines)


def _is_mutual(rows: list[list[str]], width: int) -> bool:
    """Whether neighbours list each other, and some row is at least so wide."""
    lists = {row[0]: set(row[1:]) for row in rows if row}
    seen = [u in lists[v] for u, others in lists.items() for v in others if v in lists and u != v]
    listed = sum(map(len, lists.values()))
    is_enough = len(seen) >= 12 or len(seen) == listed >= 4
    return is_enough and all(seen) and any(len(row) >= width for row in rows)
