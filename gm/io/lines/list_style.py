"""The ways in which adjacency lists are spelled."""

import re
from itertools import chain

from gm.frozen import frozen
from gm.io.tables.dialect import NUMBER, Dialect, trim

FIRST_LINES = 1000
ARROW, COLON = r"(?<!\s)\s*+(?:->|=>|\N{RIGHTWARDS ARROW})\s*", r"(?<!\s)\s*+:(?:\s+|$)"
_PACKED = [(r"\s+", ","), (r"\s+", ";"), (",", ";"), (",", "|"), (";", ",")]
_LIST_NAME = re.compile(
    r"(?i)neighbou?r|adjacen|(friend|target|link|edge|connection|node|id|follow(er)?|contact)s$"
    r"|^(to|target|dst|children|following)$"
)
_TIGHT_COLON = r":(?=[^:]*+$)"


@frozen
class ListStyle:
    mark: str | None
    """What stands between a vertex and its neighbours, if that is not the delimiter."""
    delimiter: str | None
    """None for blanks."""

    @classmethod
    def of(cls, lines: list[str], delimiter: str | None) -> "ListStyle":
        mark = next(
            (mark for mark in (ARROW, COLON, _TIGHT_COLON) if _is_marked(lines, mark)), None
        )
        rests = [re.split(mark, line, maxsplit=1)[-1] for line in lines] if mark else lines
        bare = re.sub(r'"[^"]*"', "", "\n".join(rests))
        if delimiter is None:
            counts = {gap: sum(gap in line for line in bare.split("\n")) for gap in "\t;, "}
            common = (gap for gap in "\t;," if 3 * counts[gap] > counts[" "])
            delimiter = next(common, " ")
            for gap, inner in () if mark else _PACKED:
                if _has_packed_lists(lines, gap, inner):
                    return cls(gap, inner)
            if delimiter == "\t" and re.search(r"\d \d", bare) and not re.search(r"[^\d\s]", bare):
                delimiter = " "
        return cls(mark, None if delimiter == " " else delimiter)

    def words(self, line: str) -> list[str]:
        if " #" in line:
            line = re.sub(r"\s#(?:\s.*)?$", "", line)
        if self.mark is None:
            return self._split(line)
        head, *rest = re.split(self.mark, line, maxsplit=1)
        listed = re.sub(r"^[\[({](.*)[\])}][,;]?$", r"\1", "".join(rest))
        return [*filter(None, [trim(head).strip('"')]), *self._split(listed)]

    def _split(self, text: str) -> list[str]:
        if '"' in text:
            dialect = Dialect(self.delimiter or " ", comments="")
            if not dialect.keeps_empty_fields or not dialect.ends_in_quotes(text):
                return [
                    word for row in dialect.rows([(0, text)], "") for word in row.fields if word
                ]
        if self.delimiter is None and "'" not in text:
            return text.split()
        return [*filter(None, map(trim, text.split(self.delimiter)))]


def _is_marked(lines: list[str], mark: str) -> bool:
    """Whether most lines have the mark after their first name, and the others are lone names."""
    parts = [re.split(mark, line, maxsplit=1) for line in lines]
    marked = [part for part in parts if len(part) == 2]
    if 2 * len(marked) < len(parts) or any(re.search(r"[\t,;{]", part[0]) for part in marked):
        return False
    heads = {part[0] for part in marked}
    # A colon may as well be part of an id, as in GO:0001.
    listed = {word for _, rest in marked for word in re.split(r"[\s,;\[\]]+", rest)}
    return mark != _TIGHT_COLON or (len(heads) > 1 and not heads.isdisjoint(listed))


def _has_packed_lists(lines: list[str], gap: str, inner: str) -> bool:
    """`a b,c,d`: one delimiter after the vertex, and another between its neighbours."""
    if not any(inner in line for line in lines):
        return False
    parts = [re.split(gap, line) for line in lines]
    if any(len(part) > 2 or inner in part[0] for part in parts):
        return False
    packed = [word for part in parts if inner in part[-1] for word in part[-1].split(inner)]
    heads = {part[0] for part in parts}
    return (
        bool(packed)
        and len(heads) == len(parts)
        and 3 * sum(w in heads for w in packed) > len(packed)
    )


def is_multiline(lines: list[str]) -> bool:
    """`vertex degree`, then so many lines of one neighbour, with or without its attributes."""
    place = lone = attributed = 0
    while place < len(lines):
        if not (head := re.fullmatch(r"[^{]+[\s,;](\d{1,9})", lines[place])):
            return False
        below = lines[place + 1 : place + 1 + int(head[1])]
        for line in below:
            words = re.split(r"[\s,;]+", line, maxsplit=1)
            lone += len(words) == 1
            attributed += len(words) == 2 and words[1][:1] in ("{", "")
            if len(words) == 2 and not (line[-1] == "}" or NUMBER.fullmatch(words[1])):
                return False
            if len(words) == 2 and words[1].isdigit():
                return False
        place += 1 + int(head[1])
    if not attributed and any(len(line.split()) > 2 for line in lines):
        return False
    return (lone > 2 or attributed > 0) and (place == len(lines) or len(lines) > 20)


def has_header(rows: list[list[str]]) -> bool:
    """Whether the first row is like `name,friends` or `name,friend1,friend2,friend3`."""
    if len(rows) < 4 or len(names := rows[0]) < 2 or not set(names).isdisjoint(chain(*rows[1:])):
        return False
    if len(names) == 2:
        return bool(_LIST_NAME.search(names[1]))
    stem = names[1].removesuffix("1")
    is_series = names[1:] == [f"{stem}{n}" for n in range(1, len(names))]
    is_id = any(word.startswith(stem) for word in chain(*rows[1:]))  # always, if it is empty
    return is_series and len(names) > 3 and not is_id


def has_size_line(rows: list[list[str]]) -> bool:
    """Whether the number of vertices stands above lists that are numbered in order."""
    if len(rows) < 4 or len(rows[0]) > 2 or not all(map(str.isdecimal, rows[0])):
        return False
    heads = [row[0] for row in rows[1:]]
    if heads not in ([str(i + first) for i in range(len(heads))] for first in (0, 1)):
        return False
    is_listed = heads[0] == "0" and any(rows[0][0] in row[1:] for row in rows[1:])
    is_count = rows[0][0] == str(len(heads)) or (len(rows) == FIRST_LINES and len(rows[0][0]) > 3)
    return is_count and not is_listed


def has_degrees(rows: list[list[str]]) -> bool:
    """Whether each vertex is followed by the number of its neighbours."""
    is_counted = all(len(row) > 1 and row[1] == str(len(row) - 2) for row in rows)
    return is_counted and len(rows) > 3 and len(set(map(len, rows))) > 1
