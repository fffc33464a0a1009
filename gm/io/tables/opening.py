"""The start of a text, as the recognisers of formats see it."""

import io
import re
from functools import cached_property
from typing import IO, Any

from gm.io.read_options import ReadOptions
from gm.io.source import HEAD_SIZE, ByteSource
from gm.io.tables.dialect import Dialect
from gm.io.text import marked_encoding

_FEW_ROWS = 30
_LONG_LOOK = 1 << 21


class Opening:
    def __init__(self, source: ByteSource, options: ReadOptions) -> None:
        self.name, self.suffix = source.name, source.suffix
        self._encoding = marked_encoding(source.head) or options.encoding or "utf-8"
        self._dialect = Dialect(comments=options.comments)
        self._take(source.head, HEAD_SIZE)
        if not self.is_whole and len(self.first_rows(_FEW_ROWS)) < _FEW_ROWS:
            # Long comments or long rows fill the head.
            ahead = source.read(_LONG_LOOK)
            source.stream = io.BufferedReader(_Replay(ahead, source.stream))
            self._take(ahead, _LONG_LOOK)

    def _take(self, content: bytes, asked: int) -> None:
        self.is_whole = len(content) < asked
        """Whether the text ends where this does."""
        text = content.decode(self._encoding, "replace").lstrip("\ufeff").rstrip("\x1a")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        self.text = text if self.is_whole else text[: text.rfind("\n") + 1]

    def first_rows(self, count: int) -> list[str]:
        """As `data`, without dividing all the rest into lines."""
        rows = []
        for line in re.finditer(r"\S.*", self.text):
            if not self._dialect.is_comment(line[0]):
                rows.append(line[0])
                if len(rows) == count:
                    break
        return rows

    @cached_property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n")

    @cached_property
    def uncommented(self) -> list[str]:
        return [line for line in self.lines if not self._dialect.is_comment(line)]

    @cached_property
    def data(self) -> list[str]:
        """The lines that are neither comments nor blank."""
        return [line for line in self.uncommented if line.strip()]


class _Replay(io.RawIOBase):
    """A stream with the bytes already taken from it put back."""

    def __init__(self, taken: bytes, rest: IO[bytes]) -> None:
        self._taken = io.BytesIO(taken)
        self._rest: Any = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._taken.readinto(buffer) or int(self._rest.readinto(buffer))
