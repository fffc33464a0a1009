"""The rows of a text table, parsed block by block into ids and labels."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse

import numpy as np

from gm.errors import GraphError
from gm.frozen import frozen
from gm.graph.build import Edges
from gm.graph.data import Labels
from gm.graph.ids import Ids, Positions, id_array, index_joined, object_array, split_like
from gm.graph.labels import encode_labels
from gm.io.tables import bulk
from gm.io.tables.cells import INTEGER, Cells, doubt, whole_number
from gm.io.tables.dialect import FAILED_FORMULA, NUMBER, Dialect, OpenQuoteError, Row, is_frame
from gm.io.text import Block
from gm.notes import note

ANY_WIDTH = range(1 << 30)
MAX_FIELD = 1 << 26
_SLOW_BLOCK = 1 << 18


@frozen
class Schema:
    """What to take from each row."""

    dialect: Dialect
    ids: tuple[int, ...]
    label: int | None = None
    widths: range = ANY_WIDTH
    header: list[str] | None = None
    """Joined files repeat their header, which is not a row."""
    advise: Callable[[Row], str] = lambda _: ""
    """What else to try, given a row of another width."""
    is_framed: bool = False

    @property
    def wanted(self) -> tuple[int, ...]:
        return self.ids if self.label is None else (*self.ids, self.label)


@dataclass
class Table:
    name: str
    parts: list[list[Cells]] = field(default_factory=list)
    """For each block, the wanted columns."""
    lines: list[Sequence[int]] = field(default_factory=list)
    """For each block, the line of each row."""

    unfinished: Block | None = None
    """A row whose quoted field runs on into the next block."""

    def __len__(self) -> int:
        return sum(map(len, self.lines))

    def __add__(self, other: "Table") -> "Table":
        return Table(self.name, self.parts + other.parts, self.lines + other.lines)

    def add_block(self, block: Block, schema: Schema) -> None:
        if self.unfinished:
            block = Block(self.unfinished.text + block.text, self.unfinished.line)
            self.unfinished = None
            self._add_lines(block, schema)
            return
        columns = bulk.parse(block.text, schema.dialect, schema.widths, schema.wanted)
        if columns and not any(_needs_a_closer_look(c, schema) for c in columns[: len(schema.ids)]):
            self.parts.append(columns)
            self.lines.append(range(block.line, block.line + len(columns[0].values)))
        elif schema.dialect.has_no_rows(block.text):
            return
        elif len(block.text) > _SLOW_BLOCK and (halves := block.halves()):
            for half in halves:  # so that one odd line does not slow all its neighbours
                self.add_block(half, schema)
        else:
            self._add_lines(block, schema)

    def _add_lines(self, block: Block, schema: Schema) -> None:
        def whole_rows() -> Iterator[Row]:
            lines = enumerate(map(bytes.decode, io.BytesIO(block.text)), block.line)
            try:
                yield from schema.dialect.rows(lines, self.name)
            except OpenQuoteError as error:
                rest = block.text.split(b"\n", error.line - block.line)[-1]
                if len(rest) > MAX_FIELD:
                    raise GraphError(
                        f"{self.name}, line {error.line} opens a quote that is not closed within "
                        f"the limit of {MAX_FIELD:,} bytes; close or remove it"
                    ) from None
                self.unfinished = Block(rest, error.line)

        self.add_rows(whole_rows(), schema)

    def add_rows(self, rows: Iterable[Row], schema: Schema) -> None:
        columns: list[tuple[int, list[str]]] = [(column, []) for column in schema.wanted]
        lines, needed = [], max(schema.wanted) + 1
        for row in rows:
            line, fields = row
            if fields == schema.header or (schema.is_framed and is_frame(fields)):
                continue
            if len(fields) not in schema.widths or len(fields) < needed or "" in fields:
                self._check(row, schema)
                fields = fields + [""] * needed
            lines.append(line)
            for column, cells in columns:
                cells.append(fields[column])
        if lines:
            self.parts.append([Cells.of(cells) for _, cells in columns])
            consecutive = range(lines[0], lines[-1] + 1)
            self.lines.append(consecutive if len(consecutive) == len(lines) else lines)

    def _check(self, row: Row, schema: Schema) -> None:
        line, fields = row
        place, shown = f"{self.name}, line {line}", f"{schema.dialect.delimiter.join(fields)!r:.80}"
        for column in schema.ids:
            if column >= len(fields) or not fields[column]:
                raise GraphError(
                    f"{place}: {shown} lacks a vertex id in field {column + 1}; complete the "
                    "line, remove it, or start it with # to make it a comment" + schema.advise(row)
                )
        surplus = [field for field in fields[schema.widths.stop - 1 :] if field]
        if len(fields) < schema.widths.start or (
            surplus and not schema.dialect.is_comment(surplus[0])
        ):
            raise GraphError(
                f"{place}: {shown} has {len(fields)} fields where other rows have "
                f"{schema.widths.stop - 1}; correct it{schema.advise(row)}"
            )

    def placer(self) -> Callable[[int], str]:
        """From a row to its file and line. It keeps no cells alive."""
        name, blocks = self.name, self.lines

        def place(row: int) -> str:
            for lines in blocks:
                if row < len(lines):
                    return f"{name}, line {lines[row]}"
                row -= len(lines)
            return name

        return place

    def edges(self, *, labelled: bool, text_ids: bool = False) -> Edges:
        ids, (sources, targets) = self.ids(2, text_ids=text_ids)
        return Edges(ids, sources, targets, self.labels() if labelled else None, self.placer())

    def labels(self) -> Labels:
        """The last of the wanted columns."""
        parts = [columns[-1].as_words() for columns in self.parts]
        encoded = encode_labels(word for _, words in parts for word in words)
        self._note_lookalikes(encoded.names)
        starts = np.cumsum([0] + [len(words) for _, words in parts])
        codes = [
            encoded.codes[start:][values] for start, (values, _) in zip(starts, parts, strict=False)
        ]
        return Labels(encoded.names, np.concatenate([np.empty(0, np.int32), *codes]))

    def ids(self, count: int, *, text_ids: bool = False) -> tuple[Ids, list[Positions]]:
        """The ids in the first columns: integers if every one is, otherwise text as written."""
        if not self.parts:
            return np.empty(0, np.int64), [np.empty(0, np.uint32)] * count
        parts = [columns[column] for column in range(count) for columns in self.parts]
        numbers = None if text_ids else self._whole_numbers(parts)
        if numbers is None:
            parts = [Cells(*cells.as_words()) for cells in parts]
        distinct = [_distinct(cells, numbers) for cells in parts]
        ids, positions = index_joined(distinct)
        if any(cells.words is not None for cells in parts):
            pieces = zip(parts, split_like(positions, distinct), strict=True)
            positions = np.concatenate([p if c.words is None else p[c.values] for c, p in pieces])
        if numbers is None:
            self._check_names(ids.tolist(), text_ids)
        return ids, np.split(positions, count)

    def _whole_numbers(self, parts: list[Cells]) -> dict[str, int] | None:
        numbers = {}
        for cells in parts:
            for word in cells.words or ():
                if word not in numbers:
                    if (number := whole_number(word)) is None:
                        return None
                    numbers[word] = number
        floats = [word for word in numbers if not INTEGER.fullmatch(word)]
        mixed = len(floats) < len(numbers) or any(cells.words is None for cells in parts)
        for word in floats:
            if why := doubt(word, numbers[word], mixed):
                raise GraphError(
                    f"{self.place_of(word)}: the id {word} {why}, or pass text_ids=True to keep "
                    "them as they are written"
                )
        return numbers

    def _check_names(self, names: list[str], text_ids: bool) -> None:
        if broken := next((name for name in names if "\n" in name), None):
            raise GraphError(
                f"{self.place_of(broken)}: the id {broken!r:.60} runs over several lines; "
                "close or remove its quote"
            )
        self._note_lookalikes(names)
        if text_ids:
            return
        if failed := next(filter(FAILED_FORMULA.fullmatch, names), None):
            raise GraphError(
                f"{self.place_of(failed)}: {failed} is a spreadsheet's error, not an id; repair "
                "the cell, or pass text_ids=True if it is a name"
            )
        if packed := _lists_of_names(names):
            note(
                f"{self.place_of(packed)}: {packed!r:.60} was read as one id, though it looks like "
                "a list of others; give each edge a row, or pass text_ids=True if it is a name"
            )
        elif "-" in names:
            note(
                f"{self.place_of('-')}: '-' was read as a vertex, though it may stand for a "
                "missing id; remove such rows, or pass text_ids=True if it is a name"
            )
        elif 2 * sum(bool(NUMBER.fullmatch(name)) for name in names) >= len(names):
            odd = next(name for name in names if whole_number(name) is None)
            note(
                f"{self.place_of(odd)}: {odd!r:.60} is not a plain integer, so all ids were read "
                "as text; correct it if it is a slip, or pass text_ids=True if it is a name"
            )

    def _note_lookalikes(self, names: Iterable[str]) -> None:
        seen: dict[str, str] = {}
        for name in filterfalse(str.isascii, names):
            if (twin := seen.setdefault(unicodedata.normalize("NFC", name), name)) != name:
                note(
                    f"{self.place_of(name)}: {name!a} and {twin!a} look the same but differ in "
                    "Unicode, and were kept apart; normalise the file if they are one"
                )
                return

    def place_of(self, word: str) -> str:
        """Where a word that is no plain integer first stands."""
        for columns, lines in zip(self.parts, self.lines, strict=True):
            rows = [
                int(np.argmax(cells.values == cells.words.index(word)))
                for cells in columns
                if cells.words and word in cells.words
            ]
            if rows:
                return f"{self.name}, line {lines[min(rows)]}"
        return self.name


def read_table(name: str, blocks: Iterable[Block], schema: Schema) -> Table:
    table = Table(name)
    for block in blocks:
        table.add_block(block, schema)
    if table.unfinished:
        raise OpenQuoteError(name, table.unfinished.line)
    return table


def _lists_of_names(names: list[str]) -> str | None:
    """One of the ids, if several are only other ids with commas or the like between them."""
    joined = [name for name in names[:10_000] if "," in name or ";" in name or "|" in name]
    heads = set(names) if joined else set()
    lists = [name for name in joined if not heads.isdisjoint(_members(name))]
    return lists[0] if len(lists) > 1 and 2 * len(lists) > len(joined) else None


def _members(name: str) -> list[str]:
    if name[0] in "[({":  # as Python prints a collection
        return [member.strip(" '\"") for member in name[1:-1].split(",")]
    return re.split("[,;|]", name)


def _needs_a_closer_look(cells: Cells, schema: Schema) -> bool:
    if cells.words is None:
        return False
    has_rules = schema.is_framed and any(word[:1] in "-=+:" for word in cells.words)
    return has_rules or not {"", *(schema.header or ())}.isdisjoint(cells.words)


def _distinct(cells: Cells, numbers: dict[str, int] | None) -> Ids:
    if cells.words is None:
        return cells.values
    if numbers is None:
        return object_array(cells.words)
    return id_array([numbers[word] for word in cells.words])
