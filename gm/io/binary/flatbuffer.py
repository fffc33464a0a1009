"""Just enough of FlatBuffers to look into Arrow's metadata. Any fault is a ValueError."""

import struct
from collections.abc import Iterator


class FlatTable:
    """The table that a pointer leads to; by default, the root. Its fields go by number."""

    def __init__(self, content: bytes, pointer: int = 0) -> None:
        self._content = content
        self._start = pointer + self._read("I", pointer)

    def has(self, field: int) -> bool:
        return bool(self._place(field))

    def number(self, field: int, layout: str = "q") -> int:
        return self._read(layout, place) if (place := self._place(field)) else 0

    def text(self, field: int) -> str:
        return bytes(self._content[place] for place in self._items(field, 1)).decode()

    def table(self, field: int) -> "FlatTable":
        if not (place := self._place(field)):
            raise ValueError("its metadata is incomplete")
        return FlatTable(self._content, place)

    def tables(self, field: int) -> Iterator["FlatTable"]:
        return (FlatTable(self._content, place) for place in self._items(field, 4))

    def records(self, field: int, words: int) -> Iterator[list[int]]:
        """A vector of structs, each of so many 64-bit words."""
        for place in self._items(field, 8 * words):
            yield [self._read("q", place + 8 * word) for word in range(words)]

    def _items(self, field: int, size: int) -> range:
        if not (place := self._place(field)):
            return range(0)
        start = place + self._read("I", place) + 4
        end = start + size * self._read("I", start - 4)
        self._read("B", end - 1)
        return range(start, end, size)

    def _place(self, field: int) -> int:
        index, slot = self._start - self._read("i", self._start), 4 + 2 * field
        offset = self._read("H", index + slot) if slot < self._read("H", index) else 0
        return offset and self._start + offset

    def _read(self, layout: str, place: int) -> int:
        if not 0 <= place <= len(self._content) - struct.calcsize(f"<{layout}"):
            raise ValueError("its metadata points outside itself")
        return int(struct.unpack_from(f"<{layout}", self._content, place)[0])
