"""Collecting the neighbours of vertices that have names, a batch of words at a time."""

import io
from array import array
from collections.abc import Iterator, Sequence

import numpy as np

from gm.graph.build import Edges
from gm.graph.data import Labels
from gm.io.tables.cells import Cells
from gm.io.tables.dialect import Dialect
from gm.io.tables.table import Table
from gm.io.text import Text

BATCH = 1 << 20


def numbered_lines(text: Text, comments: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, without the blanks around them."""
    dialect = Dialect(comments=comments)
    for block in text.blocks():
        if not dialect.has_no_rows(block.text):
            for number, line in enumerate(map(bytes.decode, io.BytesIO(block.text)), block.line):
                if (line := line.strip()) and line[0] not in comments:
                    yield number, line


class NamedLists:
    """Lists that each start with a vertex, which is one even if no neighbour follows."""

    def __init__(self, name: str) -> None:
        self._names, self._labels = Table(name), Table(name)
        self._words: list[str] = []
        self._texts: list[str] = []
        self._lengths, self._lines = array("q"), array("q")
        self._flushed = 0

    def add(self, line: int, words: Sequence[str], label: str | None = None) -> None:
        """A vertex and its neighbours. Either every list has a label, which may be "", or none."""
        self._words += words
        self._lengths.append(len(words))
        self._lines.append(line)
        if label is not None:
            self._texts.append(label)
        if len(self._words) >= BATCH:
            self._flush()

    def _flush(self) -> None:
        lines, lengths = self._lines[self._flushed :], self._lengths[self._flushed :]
        if self._words:
            self._names.parts.append([Cells.of(self._words)])
            self._names.lines.append(_LineOfWord(lines, lengths))
        if self._texts:
            self._labels.parts.append([Cells.of(self._texts)])
            self._labels.lines.append(lines)
        self._words, self._texts, self._flushed = [], [], len(self._lines)

    def edges(self, *, text_ids: bool) -> Edges:
        self._flush()
        ids, (positions,) = self._names.ids(1, text_ids=text_ids)
        lengths, lines, name = np.array(self._lengths, np.int64), self._lines, self._names.name
        heads, ends = np.cumsum(lengths) - lengths, np.cumsum(lengths - 1)
        labels = self._labels.labels() if self._labels.parts else None
        return Edges(
            ids,
            np.repeat(positions[heads], lengths - 1),
            np.delete(positions, heads),
            labels and Labels(labels.names, np.repeat(labels.codes, lengths - 1)),
            lambda row: f"{name}, line {lines[np.searchsorted(ends, row, 'right')]}",
        )


class _LineOfWord(Sequence[int]):
    def __init__(self, lines: Sequence[int], lengths: Sequence[int]) -> None:
        self._lines, self._ends = lines, np.cumsum(lengths)

    def __len__(self) -> int:
        return int(self._ends[-1])

    def __getitem__(self, word: int) -> int:  # type: ignore[override]
        return self._lines[int(np.searchsorted(self._ends, word, "right"))]
