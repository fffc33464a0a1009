"""Adjacency matrices as text, read row by row so that only their edges are kept."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.data import GraphData, Labels
from gm.graph.labels import encode_labels
from gm.graph.margins import ends_in_totals, names_total, note_if_named_total, note_totals
from gm.io.declared import edge_label_wanted, from_listed_arcs
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.dialect import BLANKS, trim
from gm.io.tables.matrix_cells import cell_value
from gm.io.tables.matrix_layout import SHAPE_ROWS, find_shape, split_row
from gm.io.tables.matrix_names import name_vertices, not_square
from gm.io.tables.matrix_shape import MatrixShape
from gm.io.tables.sample import Sample
from gm.io.text import Text
from gm.notes import note

VALUE_NAMES = ("value", "weight")
STRIDED_FROM = 64  # cells in a row; below that, NumPy's calls cost more than they save
_MAX_WORDS = 1 << 16


def read_matrix(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Sample(Text(source, options.encoding), options.comments, keeps_tabs=True)
    labelled = edge_label_wanted(options.edge_label, VALUE_NAMES, text.name)
    text.extend(SHAPE_ROWS)
    delimiter = options.delimiter or text.delimiter
    shape = find_shape(text.lines, text.is_whole, replace(options, delimiter=delimiter))
    if shape is None:
        raise GraphError(
            f"{text.name} is no matrix: its rows do not hold equally many numbers; "
            "correct them, or leave out format="
        )
    if titles := [row for row in shape.skipped if not all(f.isdigit() for f in row.fields if f)]:
        note(
            f"{text.place(titles[0].line)}: skipped the title above the matrix, starting "
            f"{' '.join(titles[0].fields).strip()!r:.60}"
        )
    entries = _Entries(shape, text.name)
    for number, line in _lines(text, shape):
        entries.add(number, line)
    edges, values = entries.edges(options)
    if labelled:
        distinct, codes = np.unique(values, return_inverse=True)
        labels = encode_labels(distinct.tolist())
        edges = replace(edges, labels=Labels(labels.names, labels.codes[codes]))
    proper, size = values[edges.sources != edges.targets], len(edges.ids)
    if size > 3 and len(proper) == size * (size - 1) and proper.min() < proper.max():
        note(
            f"{text.name} has no zero off its diagonal, so every two vertices are joined; "
            "if its values are distances or correlations, set those that are no edge to 0"
        )
    if shape.form != "full" and options.directed:
        return build(_mirrored(edges), directed=True)
    return from_listed_arcs(edges, text.name, "matrix", directed=options.directed)


def _lines(text: Sample, shape: MatrixShape) -> Iterator[tuple[int, str]]:
    dialect = shape.dialect
    blanks_are_rows = not shape.has_row_names and any("" in cells[:-1] for cells in shape.cells)
    ignored = " \n" if blanks_are_rows else f' \t\n"{dialect.delimiter}'
    for block in text.blocks(shape.rows[0].line):
        if blanks_are_rows or not dialect.has_no_rows(block.text):
            for number, line in enumerate(map(bytes.decode, io.BytesIO(block.text)), block.line):
                if line.strip(ignored) and not dialect.is_comment(line):
                    yield number, line


def _mirrored(edges: Edges) -> Edges:
    """A triangle stands for a symmetric matrix."""
    rows = np.concatenate(
        [np.arange(len(edges.sources)), back := np.flatnonzero(edges.sources != edges.targets)]
    )
    return Edges(
        edges.ids,
        np.concatenate([edges.sources, edges.targets[back]]),
        np.concatenate([edges.targets, edges.sources[back]]),
        edges.labels and Labels(edges.labels.names, edges.labels.codes[rows]),
    )


class _Values(dict[str, float]):
    """The value of each word, or NaN. Most matrices have few words."""

    def __missing__(self, word: str) -> float:
        if len(self) > _MAX_WORDS:
            self.clear()
        value = cell_value(trim(word))
        return self.setdefault(word, np.nan if value is None else value)


class _Entries:
    """The cells that are not zero."""

    def __init__(self, shape: MatrixShape, name: str) -> None:
        self._shape, self._name = shape, name
        self._words = _Values()
        self._names: list[str] = []
        self._lines: list[int] = []
        self._columns: list[NDArray[np.uint32]] = []
        self._values: list[NDArray[np.float64]] = []
        self._surplus = 0

    def add(self, number: int, line: str) -> None:
        shape, row = self._shape, len(self._lines)
        if shape.form == "full" and row >= shape.width:
            if shape.has_row_names and names_total(self._named(number, line)[0]):
                note_totals(self._name)
            else:
                self._surplus += bool(line.strip(f" \t\n{shape.dialect.delimiter}"))
            return
        first = len(shape.cells[0])
        width = {"full": shape.width, "lower": first + row, "upper": first - row}[shape.form]
        cells: str | list[str] = line
        if shape.has_row_names:
            name, cells = self._named(number, line)
            self._names.append(name)
        found = self._strided(cells, width) if isinstance(cells, str) else None
        columns, values = found or self._divided(number, cells, width)
        self._lines.append(number)
        self._columns.append(columns.astype(np.uint32))
        self._values.append(values)

    def _named(self, number: int, line: str) -> tuple[str, str | list[str]]:
        gap = self._shape.dialect.delimiter
        if start := re.match(rf'(?:"([^"]*)"|([^"\s{re.escape(gap)}]+)){re.escape(gap)}', line):
            return trim(start[2] or start[1]), line[start.end() :]
        name, *cells = self._split(number, line)
        return trim(name), cells

    def _split(self, number: int, line: str) -> list[str]:
        dialect = self._shape.dialect
        if '"' not in line and "#" not in line:
            return line.split() if dialect.delimiter == BLANKS else line.split(dialect.delimiter)
        if dialect.keeps_empty_fields and dialect.ends_in_quotes(line):
            raise GraphError(f"{self._name}, line {number} opens a quote that is not closed")
        return split_row(line, dialect) or [""]

    def _strided(
        self, line: str, width: int
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]] | None:
        """Where all cells are equally long, the zeros are passed over without being split."""
        stride, rest = divmod(len(line), max(width, 1))
        if width < STRIDED_FROM or rest or stride < 2 or not line.isascii():
            return None
        codes = np.frombuffer(line.encode(), np.uint8).reshape(width, stride)
        if (codes[:-1, -1] != ord(self._shape.dialect.delimiter)).any():
            return None
        words = np.ascontiguousarray(codes[:, :-1]).view(f"S{stride - 1}").ravel()
        least = bytes(words[words.argmin()] if stride > 2 else b"0")
        if self._words[least.decode()] != 0 or self._shape.dialect.delimiter in least.decode():
            return None
        columns = np.flatnonzero(words != least if stride > 2 else codes[:, 0] != ord("0"))
        others = [word.decode() for word in words[columns].tolist()]
        values = np.array([self._words[word] for word in others], np.float64)
        if np.isnan(values).any() or self._shape.dialect.delimiter in "".join(others):
            return None
        return columns[values != 0], values[values != 0]

    def _divided(
        self, number: int, cells: str | list[str], width: int
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        shape, place = self._shape, f"{self._name}, line {number}"
        words = self._split(number, cells) if isinstance(cells, str) else cells
        may_be_short = shape.header and shape.dialect.keeps_empty_fields and shape.form == "full"
        may_be_short = may_be_short and any("" in row for row in shape.cells)
        if any(map(trim, words[max(width, 0) :])) or (len(words) < width and not may_be_short):
            raise GraphError(
                f"{place} has {len(words):,} cells where the matrix needs {max(width, 0):,}; "
                "correct it"
            )
        values = np.fromiter(map(self._words.__getitem__, words), np.float64, len(words))
        if (faults := np.isnan(values)).any():
            raise GraphError(
                f"{place}: the cell {words[faults.argmax()].strip()!r:.40} is no number; "
                "write 0 for no edge, and any other number for an edge"
            )
        columns = np.flatnonzero(values)
        return columns, values[columns]

    def edges(self, options: ReadOptions) -> tuple[Edges, NDArray[np.float64]]:
        """The edges, and the value of each."""
        shape, lines, name = self._shape, self._lines, self._name
        counts = list(map(len, self._columns))
        rows = np.repeat(np.arange(len(lines), dtype=np.uint32), counts)
        columns = np.concatenate([np.empty(0, np.uint32), *self._columns])
        values = np.concatenate([np.empty(0), *self._values])
        size = self._side(rows, columns, values) if shape.form == "full" else len(lines)
        row_names, column_names = self._names, shape.column_names or []
        if shape.form == "full" and size < shape.width:
            note_totals(name)
            kept = (rows < size) & (columns < size)
            rows, columns, values = rows[kept], columns[kept], values[kept]
            row_names, column_names = row_names[:size], column_names[:size]
        line_of = np.array(lines)[rows] if options.edge_label is not None else None
        if shape.form != "full":
            size, rows, columns = self._in_square(rows, columns, values)
        ids, by_row, by_column = name_vertices(
            shape, row_names, column_names, lines, size, name, options
        )
        edges = Edges(ids, by_row[rows], by_column[columns])
        if line_of is not None:
            edges = replace(edges, place=lambda entry: f"{name}, line {line_of[entry]}")
        return edges, values

    def _side(
        self, rows: NDArray[np.uint32], columns: NDArray[np.uint32], values: NDArray[np.float64]
    ) -> int:
        """How many vertices a whole matrix has. Totals are none."""
        shape, count = self._shape, len(self._lines) + self._surplus
        last = (shape.column_names or self._names or [""])[-1]
        if count == shape.width - 1 and shape.column_names and names_total(last):
            return count
        if count != shape.width:
            raise not_square(shape, count, self._name)
        if ends_in_totals(rows, columns, values, count, last):
            return count - 1
        note_if_named_total(last, self._name)
        return count

    def _in_square(
        self, rows: NDArray[np.uint32], columns: NDArray[np.uint32], values: NDArray[np.float64]
    ) -> tuple[int, NDArray[np.uint32], NDArray[np.uint32]]:
        """The size of a triangle's matrix, and where in that its entries stand."""
        shape, count = self._shape, len(self._lines)
        is_lower, first = shape.form == "lower", len(shape.cells[0])
        if not is_lower and count < first:
            raise GraphError(f"{self._name} ends before its triangle does; copy it again")
        if shape.has_row_names:
            has_diagonal = first == (1 if is_lower else count)
            size = count
        else:
            outer = values[columns == (rows if is_lower else 0)]
            if shape.column_names:
                has_diagonal = len(shape.column_names) == count
            elif len(outer) == count and outer.min() == outer.max():
                raise GraphError(
                    f"{self._name} is a triangle that may or may not include its diagonal; "
                    "write the whole matrix, or name its rows"
                )
            elif not (has_diagonal := not len(outer)):
                note(f"{self._name} is a triangle whose edge is not zero, so it has no diagonal")
            size = count + (not has_diagonal)
        if is_lower:
            return size, rows + np.uint32(size - count), columns
        return size, rows, columns + rows + np.uint32(not has_diagonal)
