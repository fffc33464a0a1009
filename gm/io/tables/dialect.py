"""How lines divide into fields. This is the definition; `bulk` only gets there faster."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gm.errors import GraphError

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""
ALIGNED = "  "
"""Two spaces or more, between names that may hold single ones."""

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\n])|([^ \t\n]+)')
_GAP = re.compile(r"[ \t]{2,}|\t")
# A remark, or the dictionary of attributes that NetworkX writes after an edge.
_TAIL = re.compile(r"[ \t](?:#(?:[ \t].*)?|\{(?:['\"].*)?\}[ \t]*)$")
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
FAILED_FORMULA = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)")


class Row(NamedTuple):
    line: int
    fields: list[str]


def trim(field: str) -> str:
    """A field without the blanks or the single quotes around it."""
    field = field.strip()
    return field[1:-1] if len(field) > 2 and field[0] == field[-1] == "'" else field


@dataclass(frozen=True)
class Dialect:
    delimiter: str = BLANKS
    comments: str = "#%"

    @property
    def keeps_empty_fields(self) -> bool:
        return self.delimiter not in (BLANKS, ALIGNED)

    def is_comment(self, line: str) -> bool:
        line = line.lstrip()
        return line != "" and line[0] in self.comments and not FAILED_FORMULA.match(line)

    def rows(self, lines: Iterable[tuple[int, str]], name: str) -> Iterator[Row]:
        """The rows of numbered lines, less comments and rows with nothing in them."""
        lines = iter(lines)
        for number, line in lines:
            if self.is_comment(line):
                continue
            if '"' in line and self.keeps_empty_fields:
                fields = self._quoted(line, lines, f"{name}, line {number}")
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
        return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]

    def _quoted(self, line: str, following: Iterator[tuple[int, str]], place: str) -> list[str]:
        taken = [line]

        def lines() -> Iterator[str]:
            yield line
            for _, more in following:
                taken.append(more)
                yield more

        try:
            fields = next(csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True))
            if any("\n" in field for field in fields):  # or did a stray quote swallow rows?
                next(
                    csv.reader(taken, delimiter=self.delimiter, skipinitialspace=True, strict=True)
                )
        except csv.Error:
            raise GraphError(
                f"{place} opens a quote that is not closed; close or remove it"
            ) from None
        return fields
