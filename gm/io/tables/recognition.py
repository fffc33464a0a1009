"""Which format a text is in, when nothing in it says so.

A name is only a hint here, since people call edge lists `.graph`, `.sif` and `.adj` too.
"""

import re

from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.opening import Opening

_PLAIN_ROWS = 40
_FIELD = re.compile(r"[^\s,;|]+")
_HINTS = {".graph", ".metis", ".adjlist", ".adj", ".sif", ".lgl", ".lad"}


def recognise(source: ByteSource, options: ReadOptions) -> str:
    opening = Opening(source, options)
    if source.suffix not in _HINTS and _is_plain(opening):
        return "edgelist"
    from gm.io.tables.undeclared import undeclared_format

    return undeclared_format(opening, options)


def _is_plain(opening: Opening) -> bool:
    """Whether the first rows rule out all but an edge list, which spares most files the rest."""
    lines = opening.first_rows(_PLAIN_ROWS)
    rows = [_FIELD.findall(line) for line in lines]
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or not 2 <= len(rows[0]) < len(rows) - 1:
        return False
    top = opening.text[: opening.text.index(lines[0])]
    if re.search(r"(?m)^[ \t]*+#[ \t]*+[^\s,;]++\s*+\Z|^# GMT ", top) or re.search(
        r"[:{]|->", lines[-1]
    ):
        return False
    first, *below = rows
    ids = [field for row in below for field in row[:2]]
    if all(map(str.isdigit, first)) and max(map(_size, ids)) <= _size(first[0]) >= _size(
        str(len(below))
    ):
        return False  # perhaps the sizes
    if len(first) == 2:
        return True
    if all(row[1][0].isalpha() and row[-1][-1].isdigit() and row[-1][0].isdigit() for row in below):
        return not all(row[0].isdigit() for row in below) and len({row[1] for row in below}) > 3
    has_new_heads = len({row[0] for row in below}) == len(below) and all(map(str.isdigit, rows[-1]))
    are_cells = {row[1] for row in below} <= {"0", "1"} or ["0", "0"] in [row[:2] for row in rows]
    return not are_cells and not has_new_heads and all(map(str.isdigit, ids)) and len(first) < 6


def _size(number: str) -> tuple[int, str]:
    return len(number), number
