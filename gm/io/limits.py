"""How far a packed file may unfold.

No one ratio tells a graph from a decompression bomb: a matrix of zeros and ones packs about as well
as a page of blanks. So what streams past may be large, and the tight limits are on what must be
held in memory, and on lines that say nothing new.
"""

from typing import NamedTuple

from gm.errors import GraphError


class Limit(NamedTuple):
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


STREAMED = Limit(1 << 30, 2000, "bytes")
HELD = Limit(1 << 28, 200, "bytes in memory")
REPACKED = Limit(1 << 22, 100, "bytes of another archive")
WORKBOOK = Limit(1 << 24, 100, "bytes of cells", "save its sheet as CSV")
REPEATED_LINES = Limit(4_000_000, 2, "blank or repeated lines")
REPEATED_TAGS = REPEATED_LINES._replace(per_byte=32)
"""Markup repeats its brackets and tags, line after line."""
REPEATED_BYTES = Limit(1 << 29, 100, "bytes of repeated lines")

EDGE_BYTES = 16
"""What a row of a binary format counts for at least, against `HELD`."""


class OutOfMemory(GraphError, MemoryError):
    pass
