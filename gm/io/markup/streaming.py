"""Text whose lines may have any length: in pieces, in lines, in tokens or whole."""

import re
from collections.abc import Iterable, Iterator

from gm.io import unpacking
from gm.io.markup.bounds import MAX_TOKEN, check_memory, check_token
from gm.io.source import ByteSource
from gm.io.text import Block, Text, count_lines

PIECE_SIZE = 1 << 20
_GROWTH = 64  # the most bytes of Python objects that a parser makes of one byte
_COPIES = 8  # of text that is held: in parts, joined, and decoded at up to 4 bytes a character


class _Pieces(Text):
    """Blocks that end between any two characters."""

    def _read_blocks(self) -> Iterator[Block]:
        line, rest = 1, b""
        for chunk in self._chunks():
            for start in range(0, len(chunk), PIECE_SIZE):
                text = rest + chunk[start : start + PIECE_SIZE]
                check_memory(_GROWTH * len(text), self.name)
                end = _last_character(text)
                block, rest = self._cleaned(text[:end], line), text[end:]
                line += count_lines(block.text)
                yield block
        yield self._cleaned(rest.rstrip(b"\x1a"), line)  # the end-of-file mark of DOS


def _last_character(text: bytes) -> int:
    """Where it starts, a CRLF counting as one. The next read may complete it."""
    if text.endswith(b"\r\n"):
        return len(text) - 2
    tail = range(len(text) - 1, max(len(text) - 5, -1), -1)
    return next((index for index in tail if text[index] & 0xC0 != 0x80), len(text))


def pieces(source: ByteSource, encoding: str | None) -> Iterator[Block]:
    """The text as UTF-8, cut anywhere."""
    text = _Pieces(source, encoding, long_lines=True)
    try:
        yield from text.blocks()
    finally:
        vars(text).clear()  # its cycle would keep the buffers until a collection


def whole(source: ByteSource, encoding: str | None) -> bytes:
    text = bytearray()
    for piece in pieces(source, encoding):
        text += piece.text
        _check_held(len(text), _COPIES, source)
    return bytes(text)


def whole_lines(source: ByteSource, encoding: str | None, growth: int = _GROWTH) -> Iterator[Block]:
    """Blocks of lines, each as long as memory allows if it will grow by that factor."""
    line, held = 1, bytearray()
    for piece in pieces(source, encoding):
        end = piece.text.rfind(b"\n") + 1
        if end:
            yield Block(bytes(held) + piece.text[:end], line)
            line = piece.line + count_lines(piece.text)
            held.clear()
        held += piece.text[end:]
        _check_held(len(held), growth, source)
    if held:
        yield Block(bytes(held) + b"\n", line)


def _check_held(size: int, growth: int, source: ByteSource) -> None:
    unpacking.HELD.check(size, source.packed(), source.name)
    check_memory(growth * size, source.name)


def numbered_lines(blocks: Iterable[Block], comment: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, trimmed."""
    pattern = re.compile(rf"((?:\s++|{comment}.*+)*+)(.*)")
    for block in blocks:
        number = block.line
        for skipped, line in pattern.findall(block.text.decode()):
            number += skipped.count("\n")
            if line:
                yield number, line.rstrip()


class Scanner:
    """The matches of a pattern, end to end. It must match anywhere, be empty only at the end,
    and run to the end of the text if a token is cut off there."""

    def __init__(self, source: ByteSource, encoding: str | None, pattern: re.Pattern[str]) -> None:
        self._name, self._pattern = source.name, pattern
        self._pieces = pieces(source, encoding)
        self._text, self._line = "", 1

    def __iter__(self) -> Iterator[re.Match[str]]:
        unfinished = 0
        for piece in self._pieces:
            self._text += piece.text.decode()
            if (length := len(self._text)) < min(2 * unfinished, MAX_TOKEN):
                continue  # so that a long token is not scanned again with each piece
            for match in self._pattern.finditer(self._text):
                if match.end() == length:
                    break
                yield match
            self._line += self._text.count("\n", 0, match.start())
            self._text = self._text[match.start() :]
            check_token(unfinished := len(self._text), self.place(0))
        yield from self._pattern.finditer(self._text)

    def place(self, position: int) -> str:
        """The line of a position in the latest match's text."""
        line = self._line + self._text.count("\n", 0, position)
        return f"{self._name}, line {line}"
