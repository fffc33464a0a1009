"""How far a packed file may unfold.

No one ratio tells a graph from a decompression bomb: a matrix of zeros and ones packs about as well
as a page of blanks. So what streams past may be large, and the tight limits are on what must be
held in memory, and on lines that say nothing new.
"""

import io
import os
from typing import NamedTuple

from gm.errors import GraphError


class Allowance(NamedTuple):
    floor: int
    """What any file may have."""
    per_byte: int
    """What each packed byte adds."""
    unit: str
    way_out: str = "unpack it first"

    def check(self, amount: int, packed: int | None, name: str, way_out: str = "") -> None:
        """`packed` is None for bytes that were never packed, which have no limit."""
        if packed is not None and amount > self.floor + self.per_byte * packed:
            raise GraphError(
                f"{name} unpacks to more {self.unit} than the limit, which is {self.floor:,} plus "
                f"{self.per_byte:,} for each packed byte; if it is a real graph, "
                f"{way_out or self.way_out}"
            )


STREAMED = Allowance(1 << 30, 2000, "bytes")
HELD = Allowance(1 << 28, 200, "bytes in memory")
REPACKED = Allowance(1 << 22, 100, "bytes of another archive")
WORKBOOK = Allowance(1 << 24, 100, "bytes of cells", "save its sheet as CSV")
REPEATED_LINES = Allowance(4_000_000, 2, "blank or repeated lines")
REPEATED_TAGS = REPEATED_LINES._replace(per_byte=32)
"""Markup repeats its brackets and tags between the lines that say something."""
REPEATED_BYTES = Allowance(1 << 29, 100, "bytes of repeated lines")

EDGE_BYTES = 16
"""What a row of a binary format counts for at least, against `HELD`."""


class Repeats:
    """Counts the lines of a packed text that repeat another in their block."""

    def __init__(self, name: str, markup: bool) -> None:
        self._name, self._markup = name, markup
        self._lines = self._bytes = self._repeated_lines = self._repeated_bytes = self._unended = 0

    def add(self, block: bytes, lines: int, packed: int) -> None:
        self._lines += lines
        self._bytes += len(block)
        self._unended = 0 if lines else self._unended + len(block)
        HELD.check(self._unended, packed, self._name)
        # Few real files pack so well that their lines need comparing at all.
        if lines and (
            self._lines > REPEATED_LINES.per_byte * packed
            or self._bytes > REPEATED_BYTES.per_byte * packed
        ):
            distinct = set(io.BytesIO(block))
            if 10 * len(distinct) < lines:  # a real file may list each edge a few times
                self._repeated_lines += lines - len(distinct)
            self._repeated_bytes += len(block) - sum(map(len, distinct))
            is_varied = self._markup and 1000 * len(distinct) > lines
            line_limit = REPEATED_TAGS if is_varied else REPEATED_LINES
            line_limit.check(self._repeated_lines, packed, self._name)
            REPEATED_BYTES.check(self._repeated_bytes, packed, self._name)


class OutOfMemory(GraphError, MemoryError):
    @classmethod
    def reading(cls, path: str | os.PathLike[str]) -> "OutOfMemory":
        name = "standard input" if path == "-" else os.fspath(path)
        return cls(
            f"ran out of memory while reading {name}; reading takes about 40 bytes a row, so run "
            "gm convert on a larger machine, and read the .gmg file that it writes"
        )
