"""The first lines of a text table, looked at in bounded memory before the table is read."""

import io
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice

from gm.errors import GraphError
from gm.io.tables.dialect import Dialect
from gm.io.text import MAX_LINE, Block, Text

Lines = list[tuple[int, str]]
_MAX_HELD = 1 << 25
_MAX_CHARACTERS = 1 << 20
_MAX_COMMENTS = 50
_SHOWN = 100  # of a long quoted field


class Sample:
    """A text whose first rows are held until `blocks` gives them. Bare comments are let go."""

    def __init__(self, text: Text, comments: str, *, keeps_tabs: bool = False) -> None:
        self.name, self.place = text.name, text.place
        self.lines: Lines = []
        """Rows, and some of the comments among them. A long quoted field is cut short."""
        self.delimiter: str | None = None
        """The one that Excel's `sep=` line names."""
        self.is_whole = False
        """Whether `lines` has every row."""
        self._blanks = " \n" if keeps_tabs else None
        self._dialect = Dialect(comments=comments)
        self._unread = text.blocks()
        self._held: deque[Block] = deque()
        self._upcoming = self._with_short_quotes(self._walk())
        self._rows = self._comments = self._characters = 0

    def extend(self, rows: int) -> bool:
        """Look as far as so many rows, and tell whether that showed any more."""
        before, last_comments = self._rows, deque[tuple[int, str]](maxlen=3)
        while self._rows < rows and (self._characters < _MAX_CHARACTERS or self._rows < 5):
            if (upcoming := next(self._upcoming, None)) is None:
                self.is_whole = sum(len(block.text) for block in self._held) < _MAX_HELD
                break
            number, line = upcoming
            if number == 1 and (named := re.fullmatch(r'"?sep=([\t -~])"?\n', line)):
                self.delimiter = named[1]
            elif self._dialect.is_comment(line):
                self._comments += 1
                (self.lines if self._comments <= _MAX_COMMENTS else last_comments).append(upcoming)
            elif line.strip(self._blanks):
                if last_comments:
                    self.lines += () if self._rows else last_comments
                    last_comments.clear()
                self.lines.append(upcoming)
                self._rows += 1
                self._characters += len(line)
        return self._rows > before

    def blocks(self, start: int) -> Iterator[Block]:
        """The rows from the line numbered `start`."""
        self._upcoming = iter(())
        while block := self._held.popleft() if self._held else next(self._unread, None):
            if block.line < start:
                block = Block(block.text.split(b"\n", start - block.line)[-1], start)
            if block.text:
                yield block

    def _walk(self) -> Iterator[tuple[int, str]]:
        size = 0
        while size < _MAX_HELD and (block := next(self._unread, None)):
            lines = enumerate(map(bytes.decode, io.BytesIO(block.text)), block.line)
            if len(block.text) > MAX_LINE and self._dialect.has_no_rows(block.text):
                yield from islice(lines, _MAX_COMMENTS)
            else:
                self._held.append(block)
                size += len(block.text)
                yield from lines

    def _with_short_quotes(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """A row on each line, so that the prose in a quoted field never passes for rows."""
        for number, line in lines:
            if '"' in line and line.count('"') % 2 and self._opens_field(line):
                taken = [(number, line)]
                for more in lines:
                    taken.append(more)
                    if more[1].count('"') % 2 and not self._opens_another(more[1]):
                        break
                joined = "".join(text for _, text in taken)
                if joined.count('"') % 2 or not re.search(r'" *[,;\t|\n]', taken[-1][1]):
                    yield from chain(taken, lines)  # a stray quote
                    return
                yield number, self._shortened(number, joined)
            else:
                yield number, self._shortened(number, line) if len(line) > 4000 else line

    def _opens_field(self, line: str) -> bool:
        if self._dialect.is_comment(line):
            return False
        return any(Dialect(mark).ends_in_quotes(line) for mark in ",;\t|" if mark in line) or (
            self._rows > 0 and Dialect(",").ends_in_quotes(line) and "," in self.lines[-1][1]
        )

    def _opens_another(self, line: str) -> bool:
        return all(Dialect(mark).ends_in_quotes('"' + line) for mark in ",;\t|")

    def _shortened(self, number: int, line: str) -> str:
        def cut(quoted: re.Match[str]) -> str:
            if len(quoted[0]) <= _SHOWN and "\n" not in quoted[0]:
                return quoted[0]
            return '"' + re.sub(r'["\n]', " ", quoted[0][1:_SHOWN]) + '"'

        line = re.sub(r'"(?:[^"]++|"")*+"', cut, line)
        if len(line) > MAX_LINE:
            raise GraphError(
                f"{self.place(number)} is longer than the limit of {MAX_LINE:,} bytes; "
                "put each edge on a line of its own"
            )
        return line
