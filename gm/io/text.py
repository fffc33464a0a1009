"""Text in any encoding, as blocks of whole UTF-8 lines."""

import codecs
import io
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gm.errors import GraphError
from gm.graph.ids import chunks
from gm.io import unpacking
from gm.io.signatures import refuse_binary
from gm.io.source import ByteSource
from gm.notes import note

BLOCK_SIZE = 1 << 23
MAX_LINE = 1 << 20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


class Block(NamedTuple):
    """Lines of valid UTF-8, each ending with a line feed."""

    text: bytes
    line: int
    """The number of the first, from 1."""

    def halves(self) -> "tuple[Block, Block] | None":
        """The same rows in two blocks, unless one of them fills the first half."""
        cut = _last_row_end(self.text[: len(self.text) // 2])
        first, second = self.text[:cut], self.text[cut:]
        if not first or first.count(b'"') % 2:
            return None
        return Block(first, self.line), Block(second, self.line + count_lines(first))


def count_lines(text: bytes) -> int:
    codes = np.frombuffer(text, np.uint8)  # several times as fast as `text.count`
    return sum(int(np.count_nonzero(codes[part] == ord("\n"))) for part in chunks(len(codes)))


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2].count(0), head[1:200:2].count(0)
    if 4 * max(even, odd) > len(head[:200]) and 8 * min(even, odd) < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def preview(source: ByteSource, encoding: str | None) -> str:
    """The start of a source, decoded well enough to tell its format."""
    text = source.head.decode(marked_encoding(source.head) or encoding or "utf-8", "replace")
    return text.lstrip("\ufeff").replace("\r", "\n")


class Text:
    """A source read once, in blocks."""

    def __init__(
        self, source: ByteSource, encoding: str | None, *, long_lines: bool = False
    ) -> None:
        refuse_binary(source)
        self.name = source.name
        self._source = source
        self._encoding = marked_encoding(source.head) or encoding
        self._long_lines = long_lines
        self._guess: str | None = None
        self._unread = self._watched(self._read_blocks())

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def blocks(self, start: int = 1) -> Iterator[Block]:
        """Everything from the line numbered `start`."""
        for block in self._unread:
            if block.line < start:
                block = Block(block.text.split(b"\n", start - block.line)[-1], start)
            if block.text:
                yield block

    def _watched(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """Pass blocks on, unless they come out of an archive that only repeats itself."""
        repeats = unpacking.Repeats(self.name, markup=self._long_lines)
        for block in blocks:
            if (packed := self._source.packed()) is not None:
                repeats.add(block.text, count_lines(block.text), packed)
            yield block

    def _read_blocks(self) -> Iterator[Block]:
        line, rest = 1, b""
        for chunk in self._joined_chunks() if self._long_lines else self._chunks():
            text = rest + chunk
            end = _last_row_end(text)
            block, rest = self._cleaned(text[:end], line), text[end:]
            line += count_lines(block.text)
            self._check_lengths(Block(rest, line))
            yield block
        if rest := rest.rstrip(b"\x1a"):  # the end-of-file mark of DOS
            yield self._cleaned(rest if rest.endswith(b"\n") else rest + b"\n", line)

    def _joined_chunks(self) -> Iterator[bytes]:
        """Chunks that each end a line, so that a long one is not copied again and again."""
        waiting = io.BytesIO()
        for chunk in self._chunks():
            waiting.write(chunk)
            unpacking.HELD.check(waiting.tell(), self._source.packed(), self.name)
            if b"\n" in chunk or b"\r" in chunk:
                yield waiting.getvalue()
                waiting = io.BytesIO()
        yield waiting.getvalue()

    def _chunks(self) -> Iterator[bytes]:
        raw = iter(lambda: self._source.read(BLOCK_SIZE), b"")
        if self._encoding in (None, "utf-8"):
            yield from raw
            return
        try:
            yield from map(str.encode, codecs.iterdecode(raw, self._encoding or "utf-8"))
        except UnicodeError as error:
            raise GraphError(
                f"{self.name} is cut off, or is not {self._encoding} text ({error}); "
                "copy it again, or name its encoding with encoding="
            ) from None

    def _cleaned(self, text: bytes, line: int) -> Block:
        if b"\r" in text:
            text = _with_line_feeds(text)
        if b"\0" in text:
            raise GraphError(
                f"{self.place(line + count_lines(text[: text.index(0)]))} has a zero byte, so "
                "the file is damaged or is not text; name its format= or its encoding="
            )
        self._check_lengths(Block(text, line))
        if not text.isascii():
            text = self._as_utf8(text.replace(codecs.BOM_UTF8, b""), line)
        return Block(text, line)

    def _as_utf8(self, text: bytes, line: int) -> bytes:
        if text.isascii():
            return text
        encoding = self._guess or "utf-8"
        try:
            decoded = text.decode(encoding)
        except UnicodeDecodeError as error:
            place = self.place(line + count_lines(text[: error.start]))
            if self._encoding or self._guess or not text.decode(errors="ignore").isascii():
                raise GraphError(
                    f"{place} is not valid UTF-8; repair it, or name the file's encoding "
                    "with encoding="
                ) from None
            self._guess = "cp1252"
            text = self._as_utf8(text, line)
            note(f"{place} is not UTF-8, so the file was read as Windows-1252; encoding= overrides")
            return text
        self._guess = encoding
        return decoded.encode()

    def _check_lengths(self, block: Block) -> None:
        start = 0
        while not self._long_lines and len(block.text) - start > MAX_LINE:
            end = block.text.rfind(b"\n", start, start + MAX_LINE + 1)
            if end < 0:
                raise GraphError(
                    f"{self.place(block.line + count_lines(block.text[:start]))} is longer than "
                    f"the limit of {MAX_LINE:,} bytes; put each edge on a line of its own"
                )
            start = end + 1


def _with_line_feeds(text: bytes) -> bytes:
    codes = np.frombuffer(text, np.uint8)
    returns = np.flatnonzero(codes == ord("\r"))
    if (codes.take(returns + 1, mode="clip") == ord("\n")).all():
        return text.translate(None, b"\r")  # several times as fast as `replace`
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _last_row_end(text: bytes) -> int:
    """Where to cut: after a line's end, not inside a CRLF, and if possible not inside quotes."""
    end = text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -1) + 1
    if b'"' not in text:
        return end
    cut, quotes = end, text.count(b'"', 0, end)
    while quotes % 2 and end - cut < MAX_LINE // 16:
        previous = text.rfind(b"\n", 0, cut - 1) + 1
        cut, quotes = previous, quotes - text.count(b'"', previous, cut)
    return end if quotes % 2 or end - cut >= MAX_LINE // 16 else cut
