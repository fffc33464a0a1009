"""Tables in Arrow's columns, with an edge in each row: what Parquet and Arrow IPC share."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Protocol

import numpy as np
import pyarrow as pa

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import choose_ends, find_column, named_ends
from gm.graph.data import GraphData
from gm.graph.ids import id_array, index_ids
from gm.graph.labels import label_text
from gm.graph.margins import ends_in_totals, note_if_named_total, note_totals
from gm.io import unpacking
from gm.io.binary.adjacency import Entries, matrix_graph
from gm.io.binary.arrow_values import index_columns, is_flat, labels_of, sample_of
from gm.io.read_options import ReadOptions
from gm.notes import note

SAMPLE_ROWS = 2000
WAY_OUT = "save it as CSV"


class Part(Protocol):
    """One file of a table."""

    name: str
    names: list[str]
    rows: int
    size: int
    """How many bytes it was stored in."""

    def batches(self, columns: list[str], rows: int | None = None) -> Iterator[Any]:
        """Record batches that have these columns; the first `rows` are all that is needed."""


@dataclass
class Columns:
    """The wanted columns of every part, held to the limit as they arrive."""

    name: str
    chunks: dict[str, list[Any]]
    size: int = 0
    rows: int = 0
    held: int = 0
    starts: list[tuple[int, str]] = field(default_factory=list)
    """The first row of each part."""

    def add(self, part: Part) -> None:
        self.starts.append((self.rows, part.name))
        self.size += part.size
        self.rows += part.rows
        unpacking.HELD.check(self.rows * unpacking.EDGE_BYTES, self.size, self.name, WAY_OUT)
        for batch in part.batches(list(self.chunks)):
            for column, chunks in self.chunks.items():
                chunks.append(batch[column])
                self.held += batch[column].nbytes
            unpacking.HELD.check(self.held, self.size, self.name, WAY_OUT)

    def placer(self) -> Callable[[int], str]:
        """From a row to its part and its row there. It keeps no columns alive."""
        starts = self.starts

        def place(row: int) -> str:
            start, part = max(entry for entry in starts if entry[0] <= row)
            return f"{part}, row {row - start}"

        return place

    def __getitem__(self, column: str) -> list[Any]:
        """A chunked array for each run of parts that agree on the column's type."""
        runs = groupby(self.chunks[column], lambda chunk: chunk.type)
        return [pa.chunked_array(list(run)) for _, run in runs] or [pa.chunked_array([], "int64")]


def read_parts(name: str, parts: Iterator[Part], options: ReadOptions) -> GraphData:
    """The first part with rows decides the columns, and the others are matched by name."""
    first = next(parts)
    while not first.rows and (following := next(parts, None)):
        first = following
    if not first.rows:
        note(f"{name} holds no edges")
    if options.columns is None and (matrix := _as_matrix(first)):
        if any(part.rows for part in parts):
            raise GraphError(f"{first.name} is an adjacency matrix by itself; read that file alone")
        return matrix_graph(matrix, name, options)
    return build(_edges(name, first, parts, options), directed=options.directed)


def _edges(name: str, first: Part, others: Iterator[Part], options: ReadOptions) -> Edges:
    source, target, *label = wanted = _wanted(name, first, options)
    columns = Columns(name, {column: [] for column in wanted})
    columns.add(first)
    for part in others:
        if part.rows and (absent := [column for column in wanted if column not in part.names]):
            raise GraphError(
                f"{part.name} has no column {absent[0]!r}, as {first.name} has; if they are not "
                "parts of one table, read the file that holds the edges"
            )
        if part.rows:
            columns.add(part)
    place = columns.placer()
    ids, (sources, targets) = index_columns(
        [(c, columns[c]) for c in (source, target)], name, place
    )
    return Edges(ids, sources, targets, labels_of(columns[label[0]]) if label else None, place)


def _wanted(name: str, part: Part, options: ReadOptions) -> list[str]:
    names = part.names
    if options.columns is not None:
        wanted = [find_column(column, names, name) for column in options.columns]
        if wanted[0] == wanted[1]:
            raise GraphError(f"columns={options.columns!r} names one column twice; name two")
    else:
        wanted = list(choose_ends(names, name, "columns=", _sample(part)))
    if options.edge_label is not None:
        wanted.append(find_column(options.edge_label, names, name))
    for column in wanted:
        if names.count(names[column]) > 1:
            raise GraphError(f"{name} has several columns named {names[column]!r}; rename them")
    return [names[column] for column in wanted]


def _sample(part: Part) -> list[list[object]] | None:
    if len(part.names) <= 2 or len(set(part.names)) < len(part.names):
        return None
    sample: list[list[object]] = [[] for _ in part.names]
    for batch in part.batches(part.names, SAMPLE_ROWS):
        for values, column in zip(sample, part.names, strict=True):
            values += sample_of(batch[column][: SAMPLE_ROWS - len(values)])
        if len(sample[0]) == SAMPLE_ROWS:
            break
    return sample


def _as_matrix(part: Part) -> Entries | None:
    """A data frame's adjacency matrix: a column for each row, and perhaps one of their names."""
    size, names = part.rows, part.names
    if size < 3 or len(set(names)) != len(names) or len(names) - size not in (0, 1):
        return None
    if len(names) == size and named_ends(names) and size < 10:
        return None
    columns = Columns(part.name, {column: [] for column in names})
    columns.add(part)
    arrays = {column: columns[column][0] for column in names}
    if not all(is_flat(array.type) for array in arrays.values()):
        return None
    rows = names
    if len(names) > size:
        index = next((c for c in (names[-1], names[0]) if _names_rows(c, arrays[c], names)), None)
        if index is None:
            return None
        rows = list(map(label_text, sample_of(arrays[index])))
    kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_boolean)
    if not all(any(kind(arrays[row].type) for kind in kinds) for row in rows):
        return None
    cells = np.column_stack([arrays[row].cast("float64", safe=False).to_numpy() for row in rows])
    if len(names) == size:
        if not _is_matrix_alone(cells):
            return None
        note(f"{part.name}: took the square table for an adjacency matrix; columns= reads edges")
    sources, targets = np.nan_to_num(cells).nonzero()
    if ends_in_totals(sources, targets, cells[sources, targets], size, rows[-1]):
        note_totals(part.name)
        rows, cells = rows[:-1], cells[:-1, :-1]
    else:
        note_if_named_total(rows[-1], part.name)
    numeric = all(row.isascii() and row.isdigit() and str(int(row[:99])) == row for row in rows)
    ids, (places,) = index_ids(id_array([int(row) for row in rows] if numeric else rows))
    sources, targets = cells.nonzero()
    return Entries(ids, places[sources], places[targets], cells[sources, targets])


def _names_rows(column: str, array: Any, names: Sequence[str]) -> bool:
    return set(map(label_text, sample_of(array))) == set(names) - {column}


def _is_matrix_alone(cells: Any) -> bool:
    """With no names for its rows, only its cells tell a matrix from a short table."""
    hollow = not np.nan_to_num(cells.diagonal()).any()
    signs = hollow + np.array_equal(cells, cells.T, equal_nan=True)
    return bool(np.isin(cells, (0, 1)).all()) or signs > (len(cells) == 3) or len(cells) > 100


@contextmanager
def reporting_arrow(name: str, what: str) -> Iterator[None]:
    try:
        yield
    except (GraphError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, OverflowError) as error:
        raise GraphError(
            f"cannot read {name} as {what} of ids ({str(error).strip():.200}); if it is damaged "
            "or cut off, copy it again"
        ) from None
