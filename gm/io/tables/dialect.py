"""How lines divide into fields. This is the definition; `bulk` only gets there faster."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from gm.errors import GraphError
from gm.frozen import frozen

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""
ALIGNED = "  "
"""Two spaces or more, between names that may hold single ones."""

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\n])|([^ \t\n]+)')
_BARE_WORD = re.compile(r"[^ \t\n]+")
_INSIDE = '(?:[^"]++|"")*+'
_GAP = re.compile(r"[ \t]{2,}|\t")
# A remark, or the dictionary of attributes that NetworkX writes after an edge.
_TAIL = re.compile(r"[ \t](?:#(?:[ \t].*)?|\{(?:['\"].*)?\}[ \t]*)$")
_FRAME = re.compile(
    r"(?=.*(?:---|===|-- +:?--))[-=+:| ]+|```\w*|\(\d+ rows?\)|\d+ rows? in set\b.*"
)
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
FAILED_FORMULA = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)")


class OpenQuoteError(GraphError):
    """The lines ran out inside a quoted field."""

    def __init__(self, name: str, line: int) -> None:
        super().__init__(
            f"{name}, line {line} opens a quote that is not closed; close or remove it"
        )
        self.line = line


class Row(NamedTuple):
    line: int
    fields: list[str]


def is_frame(fields: list[str]) -> bool:
    """Whether a row is a rule, a code fence or a database's count of rows, around a table."""
    return bool(_FRAME.fullmatch(" ".join(fields).strip()))


def trim(field: str) -> str:
    """A field without the blanks or the single quotes around it."""
    field = field.strip()
    return field[1:-1] if len(field) > 2 and field[0] == field[-1] == "'" else field


@frozen
class Dialect:
    delimiter: str = BLANKS
    comments: str = "#%"

    @property
    def keeps_empty_fields(self) -> bool:
        return self.delimiter not in (BLANKS, ALIGNED)

    def is_comment(self, line: str) -> bool:
        line = line.lstrip()
        return line != "" and line[0] in self.comments and not FAILED_FORMULA.match(line)

    def has_no_rows(self, text: bytes) -> bool:
        """Whether some lines are surely all comments or blank."""
        marks = re.escape("".join(filter(str.isascii, self.comments)))
        comment = rf"|[{marks}](?![A-Z/0]+[!?]|N/A)[^\n]*+" if marks else ""
        return bool(re.fullmatch(rf"(?:[ \t\n]++{comment})*+".encode(), text))

    def ends_in_quotes(self, line: str) -> bool:
        gap = re.escape(self.delimiter)
        closed = rf'(?: *+(?:"{_INSIDE}"|(?!"))[^{gap}]*+{gap})*+'
        return bool(re.fullmatch(rf'{closed} *+"{_INSIDE}', line))

    def rows(self, lines: Iterable[tuple[int, str]], name: str) -> Iterator[Row]:
        """The rows of numbered lines, less comments and rows with nothing in them."""
        lines = iter(lines)
        for number, line in lines:
            if self.is_comment(line):
                continue
            if '"' in line and self.keeps_empty_fields:
                fields = self._quoted(line, lines, name, number)
            else:
                fields = self.split(line)
            if any(fields := [trim(field) for field in fields]):
                yield Row(number, fields)

    def split(self, line: str) -> list[str]:
        if self.keeps_empty_fields:
            return line.split(self.delimiter)
        if "#" in line or "{" in line:
            line = _TAIL.sub("", line)
        if self.delimiter == ALIGNED:
            return _GAP.split(line.strip())
        if '"' not in line:
            return _BARE_WORD.findall(line)
        return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]

    def _quoted(
        self, line: str, following: Iterator[tuple[int, str]], name: str, number: int
    ) -> list[str]:
        """As the csv module reads a row, but with no limit on a field's length."""
        field = _field_pattern(self.delimiter)
        parts = field.findall(line)
        if parts[-1][0] and not parts[-1][2]:
            taken = [line]
            for _, more in following:
                taken.append(more)
                if '"' in more and not self.ends_in_quotes('"' + more):
                    break
            else:
                raise OpenQuoteError(name, number)
            parts = field.findall("".join(taken))
            if any("\n" in inside and rest.strip() for _, inside, _, rest in parts):
                # A stray quote swallowed the rows up to the next one.
                raise GraphError(str(OpenQuoteError(name, number)))
        return [inside.replace('""', '"') + rest for _, inside, _, rest in parts]


@cache
def _field_pattern(delimiter: str) -> re.Pattern[str]:
    """An opening quote, what it holds, the closing quote, and the rest of the field."""
    gap = re.escape(delimiter)
    return re.compile(rf'(?!\Z) *+(?:(")({_INSIDE})("?))?([^{gap}\n]*+)[{gap}\n]?')
