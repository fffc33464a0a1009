"""Working out a table from its first lines: the delimiter, any title, and any header."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import dropwhile

from gm.errors import GraphError
from gm.frozen import frozen
from gm.graph.column_contents import DATE
from gm.graph.column_names import is_attribute, named_ends, named_pairs
from gm.io.read_options import ReadOptions
from gm.io.tables.dialect import ALIGNED, BLANKS, NUMBER, Dialect, Row, is_frame, trim
from gm.io.tables.sample import Lines, Sample
from gm.notes import note

_SAMPLE_ROWS = 200
_TITLE_ROWS = 20
_DELIMITERS = ["\t", ";", ",", "|", BLANKS, ALIGNED]  # in order of preference
_NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "inf", "-"}

Recogniser = Callable[[list[str], list[Row]], bool]
"""Whether some fields are, by their names alone, the header of the rows below."""


@frozen
class Layout:
    dialect: Dialect
    lines: Lines
    """The first lines of the file, comments included."""
    rows: list[Row]
    """The first rows of data."""
    width: int
    names: list[str] | None = None
    header: Row | None = None
    title: Row | None = None
    """The last of any rows above the table."""
    is_framed: bool = False
    """Whether rules are drawn around its rows. Elsewhere a rule may divide two graphs."""

    @property
    def start(self) -> int:
        """The line on which the data starts."""
        if self.header:
            return self.rows[0].line if self.rows else self.header.line + 1
        return self.rows[0].line if self.rows else 1

    @property
    def widths(self) -> range:
        """How many fields a row may have."""
        # Under a header, a short row has only left off its empty fields.
        short_rows = self.names is not None and self.dialect.keeps_empty_fields
        return range(0 if short_rows else self.width, self.width + 1)

    def column(self, index: int) -> list[str]:
        return [row.fields[index] for row in self.rows if index < len(row.fields)]

    def comments(self) -> list[str]:
        return [line.strip() for _, line in self.lines if self.dialect.is_comment(line)]


def is_numeric(fields: Iterable[str]) -> bool:
    """Whether most of the fields that have a value are numbers."""
    numbers = [bool(NUMBER.fullmatch(field)) for field in fields if field.lower() not in _NO_VALUE]
    return 2 * sum(numbers) > len(numbers)


def detect_layout(text: Sample, options: ReadOptions, recognise: Recogniser) -> Layout:
    text.extend(_SAMPLE_ROWS)
    lines, delimiter = text.lines[:], options.delimiter or text.delimiter
    dialect = Dialect(delimiter or _delimiter(lines, options, text.name), options.comments)
    rows = _rows(lines, dialect)
    if not rows:  # raises what cut the sample short, if anything did
        rows = list(dialect.rows(lines, text.name))
    is_ruled = _has_ruled_header(rows)
    is_framed = bool(rows) and (is_ruled or is_frame(rows[0].fields))
    if is_framed:
        rows = [row for row in rows if not is_frame(row.fields)]
    layout = Layout(dialect, lines, rows, _usual_width(rows), is_framed=is_framed)
    if not rows or options.header is False:
        return layout
    if is_ruled:
        if not recognise(rows[0].fields, rows[1:]):
            note_header(rows[0], text)
        return _with_header(layout, rows[0], rows[1:])
    titles = _count_titles(layout, recognise)
    if titles and _has_ids_of_rows(rows[0], rows[1:]):
        titles = 0
    if titles:
        layout = replace(layout, title=rows[titles - 1])
        note(
            f"{text.place(rows[0].line)}: skipped {titles} line{'s' * (titles > 1)} of title, "
            f"starting {' '.join(rows[0].fields).strip()!r:.60}; header=False reads every line"
        )
    first, *body = rows = rows[titles:]
    if options.header or recognise(first.fields, body) or _is_unnamed_header(first.fields):
        return _with_header(layout, first, body)
    if _stands_above_numbers(first.fields, body) or _numbers_names(first.fields, body):
        note_header(first, text)
        return _with_header(layout, first, body)
    return _with_commented_header(replace(layout, rows=rows, width=_usual_width(rows)), recognise)


def note_header(header: Row, text: Sample) -> None:
    note(
        f"{text.place(header.line)}: took {header.fields} for a header; "
        "header=False reads it as a row"
    )


def more_rows(layout: Layout, text: Sample, count: int) -> list[Row]:
    """The layout's rows, and as many of those below as make up a count."""
    if not text.extend(count):
        return layout.rows
    return layout.rows + _rows(text.lines[len(layout.lines) :], layout.dialect)


def _rows(lines: Lines, dialect: Dialect) -> list[Row]:
    rows: list[Row] = []
    with suppress(GraphError):  # the sample may end inside quotes; a real fault comes up again
        rows.extend(dialect.rows(lines, ""))
    return rows


def _usual_width(rows: list[Row]) -> int:
    """The commonest width; of equally common ones, the nearest to a plain pair."""
    widths = Counter(len(row.fields) for row in rows if len(row.fields) > 1)
    return min(widths, key=lambda width: (-widths[width], width), default=2)


def _delimiter(lines: Lines, options: ReadOptions, name: str) -> str:
    text = "".join(line for _, line in lines)
    scores = dict.fromkeys(_DELIMITERS, (False, 0, False))
    for delimiter in _DELIMITERS:
        if delimiter in text or (delimiter in (BLANKS, ALIGNED) and "\t" in text):
            scores[delimiter] = _score(_rows(lines, Dialect(delimiter, options.comments)))
    best = max(scores, key=scores.__getitem__)
    splits, numeric, regular = scores[best]
    if not splits:  # a file of one edge and many faults is best explained in its own delimiter
        rows = "".join(
            line for _, line in lines if not Dialect(comments=options.comments).is_comment(line)
        )
        return next((delimiter for delimiter in _DELIMITERS if delimiter in rows), BLANKS)
    if best == ";" and scores[","] == scores[best] and regular and not numeric:
        note(f"{name}: both ; and , divide its rows evenly; took ; (delimiter=',' takes the other)")
    return best


def _score(rows: list[Row]) -> tuple[bool, int, bool]:
    """Whether most rows split, how many into two numbers, and whether into equally many fields."""
    rows = rows[min(len(rows) // 2, _TITLE_ROWS) :]
    pairs = [row.fields for row in rows if sum(map(bool, row.fields)) >= 2]
    numeric = sum(all(map(NUMBER.fullmatch, [*filter(None, fields)][:2])) for fields in pairs)
    widths = Counter(map(len, pairs))
    regular = 10 * max(widths.values(), default=0) > 9 * len(rows)
    return 2 * len(pairs) > len(rows), numeric if 2 * numeric > len(rows) else 0, regular


def _count_titles(layout: Layout, recognise: Recogniser) -> int:
    """How many rows stand above the table: above a known header, or else unlike its rows."""
    rows = layout.rows
    width = _usual_width(rows[len(rows) // 2 :])
    between_blanks = not layout.dialect.keeps_empty_fields
    first_to_fit = None
    is_size = 0 < len(rows[0].fields) <= 2 and all(map(str.isdigit, rows[0].fields))
    if (
        is_size
        and len(rows) > 2
        and named_ends(rows[1].fields)
        and not recurs(rows[1].fields, rows)
    ):
        return 1
    for count, (_, fields) in enumerate(rows[:_TITLE_ROWS]):
        if all(NUMBER.fullmatch(field) for field in fields if field):
            return count if first_to_fit is None else first_to_fit
        if sum(map(bool, fields)) < 2 or (between_blanks and len(fields) > width):
            continue
        below = rows[count + 1 :]
        # Below rows that fit, only numbers can show that a row of names is the header.
        if recognise(fields, below) and (
            first_to_fit is None or _stands_above_numbers(fields, below)
        ):
            return count
        if first_to_fit is None and not (between_blanks and len(fields) < width):
            first_to_fit = count
    return first_to_fit or 0


def _has_ids_of_rows(first: Row, body: list[Row]) -> bool:
    """Whether what seems a title is an odd row, since most of its words come up again."""
    words = {field for row in body for field in row.fields if field}
    known = sum(field in words for field in first.fields)
    return known > 1 and 2 * known > len(first.fields)


def _has_ruled_header(rows: list[Row]) -> bool:
    """Whether a rule stands under a first row of words, as in Markdown and databases' output."""
    top = list(dropwhile(lambda row: is_frame(row.fields), rows[:4]))
    if len(top) < 2 or not is_frame(top[1].fields) or top[1] is rows[-1]:
        return False
    names, body = top[0].fields, rows[rows.index(top[1]) + 1 :]
    is_wide = sum(map(bool, names)) > 1 and len(names) == len(body[0].fields)
    is_words = not any(map(NUMBER.fullmatch, names))
    return is_wide and is_words and not recurs(names, body)


def numbers_columns(fields: list[str]) -> bool:
    """What pandas writes above columns that have no names."""
    return len(fields) > 1 and fields == list(map(str, range(len(fields))))


def _numbers_names(fields: list[str], body: list[Row]) -> bool:
    """Whether `0,1` stands above ids of which none is a number."""
    ids = (field for row in body for field in row.fields[:2])
    return numbers_columns(fields) and len(body) > 1 and not any(map(NUMBER.fullmatch, ids))


def _is_unnamed_header(fields: list[str]) -> bool:
    """What pandas writes above its index and columns that have no names."""
    return not fields[0] and numbers_columns(fields[1:])


def _stands_above_numbers(fields: list[str], body: list[Row]) -> bool:
    if any(map(NUMBER.fullmatch, fields)) or recurs(fields, body):
        return False
    return any(
        name.lower() not in _NO_VALUE
        and _are_measures(name, [row.fields[i] for row in body if i < len(row.fields)])
        for i, name in enumerate(fields)
    )


def _are_measures(name: str, fields: list[str]) -> bool:
    """Whether a column holds numbers, or dates below what is none."""
    if is_numeric(fields):
        return True
    if not fields or not fields[0][:1].isdigit() or name[:1].isdigit():
        return False
    return all(re.fullmatch(DATE, field) for field in fields)


def recurs(fields: list[str], body: list[Row]) -> bool:
    """Whether a later row has one of these fields, which a header's would not."""
    words = set(fields) - {""}
    return any(row.fields != fields and words.intersection(row.fields) for row in body)


def _with_header(layout: Layout, header: Row, body: list[Row]) -> Layout:
    width = _usual_width(body) if body else len(header.fields)
    names = header.fields
    if len(names) == width - 1 and dict(layout.lines)[header.line].startswith('"'):
        names = ["", *names]  # R leaves the column of row names out of its header
    if layout.dialect.keeps_empty_fields:
        width = max(width, len(names))
    return replace(layout, rows=body, width=width, names=names, header=header)


def _with_commented_header(layout: Layout, recognise: Recogniser) -> Layout:
    above = [line for number, line in layout.lines if number < layout.rows[0].line]
    dialect = layout.dialect
    for line in filter(dialect.is_comment, reversed(above[-3:])):
        fields = dialect.split(line.strip().lstrip(dialect.comments + " "))
        names = [trim(name) for name in fields]
        names += [""] * (len(names) < layout.width and line.endswith("\t\n"))
        if len(names) != layout.width:
            continue
        if recognise(names, layout.rows) or (layout.width > 2 and _name_columns(names, dialect)):
            return replace(layout, names=names)
    return layout


def _name_columns(words: list[str], dialect: Dialect) -> bool:
    """Whether the words of a comment are names of columns, and not prose or a row."""
    if any(NUMBER.fullmatch(word) or word.endswith(":") for word in words):
        return False
    return bool(named_pairs(words)) or (dialect.keeps_empty_fields and is_attribute(words[0]))
