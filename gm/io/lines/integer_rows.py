"""Lines of numbers, however many on each, parsed a block at a time."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.io.tables.dialect import Dialect
from gm.io.text import Block, Text

_PIECE = 1 << 20
_DECIMAL = rb"-?(?:\d{1,15}+(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d{1,2})?"

Integers = NDArray[np.int64]


class NumberRows(NamedTuple):
    """The lines that hold any number."""

    values: NDArray[Any]
    counts: Integers
    """How many of the values each line holds."""
    lines: Integers
    ranks: Integers
    """The place of each among all lines that are no comments, empty ones included."""

    @property
    def starts(self) -> Integers:
        return np.cumsum(self.counts) - self.counts

    def after_first(self) -> "NumberRows":
        return NumberRows(self.values[self.counts[0] :], *(array[1:] for array in self[1:]))

    def entries(self, skip: int, step: int) -> tuple[Integers, Integers]:
        """Every `step`th value of each line after its first `skip`: its index, and its row."""
        lengths = (self.counts - skip) // step
        rows = np.repeat(np.arange(len(lengths)), lengths)
        shifts = self.starts + skip - step * (np.cumsum(lengths) - lengths)
        return step * np.arange(len(rows)) + shifts[rows], rows


def number_rows(text: Text, comments: str) -> Iterator[NumberRows]:
    marks = re.escape("".join(filter(str.isascii, comments))).encode()
    comment = re.compile(rb"^[ \t]*[%b].*" % marks if marks else rb"(?!)", re.MULTILINE)
    rank = 0
    for block in text.blocks():
        if b"\n\n" not in b"\n" + block.text and _only_comments(block.text, comments):
            continue
        for piece in _pieces(block):
            content = piece.text
            if any(mark.encode() in content for mark in comments):
                content = comment.sub(b"\0", content)  # text has no zero bytes of its own
            rows, lines = _parse(Block(content, piece.line), rank, text)
            rank += lines
            if len(rows.counts):
                yield rows


def _only_comments(text: bytes, comments: str) -> bool:
    return Dialect(comments=comments).has_no_rows(text) and not re.search(rb"(?m)^[ \t]+$", text)


def _pieces(block: Block) -> Iterator[Block]:
    """Small enough for the arrays of one to stay in cache."""
    start, line = 0, block.line
    while start < len(block.text):
        end = block.text.find(b"\n", start + _PIECE) + 1 or len(block.text)
        yield Block(block.text[start:end], line)
        start, line = end, line + block.text.count(b"\n", start, end)


def _parse(block: Block, rank: int, text: Text) -> tuple[NumberRows, int]:
    codes = np.frombuffer(block.text, np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    bounds = np.flatnonzero(np.diff(codes > ord(" "), prepend=False))
    is_plain = not block.text.translate(None, b"0123456789 \t\n\0")
    if not is_plain or (bounds[1::2] - bounds[::2]).max(initial=0) > 15:
        fine = re.match(rb"(?:[ \t\n\0]++|%b(?![^ \t\n]))*+" % _DECIMAL, block.text)
        if fine and fine.end() < len(block.text):
            word = re.split(rb"[ \t\n]", block.text[fine.end() :][:40])[0].decode(errors="ignore")
            place = text.place(block.line + block.text.count(b"\n", 0, fine.end()))
            raise GraphError(f"{place}: {word!r} is no vertex, count or weight; correct it")
    counts = np.diff(np.searchsorted(bounds[::2], ends), prepend=0)
    ranks = np.cumsum(codes[ends - 1] != 0)
    filled = np.flatnonzero(counts)
    kind = np.int64 if is_plain else np.float64
    values = np.empty(0, kind)
    if len(filled):
        values = np.fromstring(block.text.replace(b"\0", b""), kind, sep=" ")
    rows = NumberRows(values, counts[filled], filled + block.line, ranks[filled] + rank - 1)
    return rows, int(ranks[-1])


def joined(parts: list[NDArray[Any]], kind: type = np.uint32) -> NDArray[Any]:
    return np.concatenate([np.empty(0, kind), *parts])


def first_numbers(rows: NumberRows) -> list[str]:
    """The first line, as its fields."""
    return [str(value) for value in rows.values[: min(rows.counts[0], 9)].tolist()]


def vertices_in(values: NDArray[Any], lines: Integers, last: int, text: Text) -> NDArray[np.uint32]:
    """Values as vertices, none of which is beyond the last."""
    wrong = (values < 0) | (values > last)
    if values.dtype.kind == "f":
        wrong |= values != values.round()
    if wrong.any():
        raise GraphError(
            f"{text.place(lines[wrong.argmax()])}: {values[wrong.argmax()]:.15g} is not one of "
            f"the declared vertices, which end at {last}; correct it, or the declared size"
        )
    return values.astype(np.uint32)
