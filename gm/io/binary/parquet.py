"""Parquet tables, in one file or in a folder of parts."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from gm.errors import GraphError
from gm.graph.data import GraphData, Labels
from gm.graph.ids import Ids, Positions, other_spelling
from gm.io import limits
from gm.io.options import Options
from gm.io.source import Source
from gm.notes import note

if TYPE_CHECKING:
    from gm.io.binary.columnar import Part

_WHAT = "a Parquet table"
_BATCH_ROWS = 1 << 20
_CAUTIOUS_ROWS = 1 << 10
_CLUTTER = re.compile(r"(?i)[._][^=]*|(readme|licen[cs]e).*|.*\.crc|.*_\$folder\$")
_LOGS = {"_delta_log": "a Delta Lake", ".hoodie": "a Hudi", "metadata": "an Iceberg"}


def read_parquet(source: Source, options: Options) -> GraphData:
    from gm.io.binary.columnar import read_parts, reporting_arrow

    with reporting_arrow(source.name, _WHAT):
        return read_parts(source.name, _parts(source), options)


@contextmanager
def open_parquet(source: Source) -> Iterator["ParquetPart"]:
    from gm.io.binary.columnar import reporting_arrow

    with reporting_arrow(source.name, _WHAT):
        yield ParquetPart(source.name, *source.seekable(), {})


def ids_in(table: Any, columns: list[str], name: str) -> tuple[Ids, list[Positions]]:
    from gm.io.binary.arrow_values import index_columns

    return index_columns([(column, table[column]) for column in columns], name)


def labels_in(table: Any, column: str) -> Labels:
    from gm.io.binary.arrow_values import labels_of

    return labels_of(table[column])


class ParquetPart:
    """One file. `partition` holds the columns that the names of its folders give it."""

    def __init__(self, name: str, whole: Any, size: int, partition: dict[str, object]) -> None:
        import pyarrow as pa
        from pyarrow import parquet

        self.name, self.size = name, size
        self._whole = whole if isinstance(whole, Path) else pa.py_buffer(whole.getvalue())
        with parquet.ParquetFile(self._whole) as file:
            self.schema_arrow, self._metadata = file.schema_arrow, file.metadata
        own: list[str] = self.schema_arrow.names
        self._partition = {key: value for key, value in partition.items() if key not in own}
        self.names = [*own, *self._partition]
        groups = map(self._metadata.row_group, range(self._metadata.num_row_groups))
        self.rows: int = sum(abs(group.num_rows) for group in groups)

    def read(self, columns: list[str]) -> Any:
        from gm.io.binary.columnar import Columns

        table = Columns(self.name, {column: [] for column in columns})
        table.add(self)
        return table

    def batches(self, columns: list[str], rows: int | None = None) -> Iterator[Any]:
        import numpy as np
        import pyarrow as pa
        from pyarrow import parquet

        from gm.io.binary.arrow_values import is_flat

        own = [column for column in columns if column not in self._partition]
        nested = [column for column in own if not is_flat(self.schema_arrow.field(column).type)]
        if nested and rows is None:
            raise GraphError(
                f"{self.name}: the column {nested[0]!r} holds lists or records, not single values; "
                "give each edge a row of its own, or choose other columns"
            )
        own = [column for column in own if column not in nested]
        encoded, batch_rows = self._plan(own)
        with parquet.ParquetFile(
            self._whole, metadata=self._metadata, read_dictionary=encoded
        ) as f:
            for batch in f.iter_batches(min(rows or batch_rows, batch_rows), columns=own):
                arrays = dict.fromkeys(nested, pa.nulls(batch.num_rows))
                for key, value in self._partition.items():
                    zeros = np.zeros(batch.num_rows, np.int8)
                    arrays[key] = pa.DictionaryArray.from_arrays(zeros, pa.array([value]))
                yield arrays | {column: batch[column] for column in own}

    def _plan(self, columns: list[str]) -> tuple[list[str], int]:
        """The columns to keep as dictionaries, and how many rows are safe to decode at once."""
        from gm.io.binary.columnar import WAY_OUT

        schema, groups = self._metadata.schema, range(self._metadata.num_row_groups)
        encoded, unpacked, rows = [], 0, _BATCH_ROWS
        for index in range(len(schema)):
            if (column := schema.column(index)).path not in columns:
                continue
            chunks = [self._metadata.row_group(group).column(index) for group in groups]
            unpacked += sum(chunk.total_uncompressed_size for chunk in chunks)
            if column.physical_type == "FIXED_LEN_BYTE_ARRAY":
                rows = min(rows, max(16 * _BATCH_ROWS // max(column.length, 1), 1))
            elif column.physical_type == "BYTE_ARRAY":
                if any(name.startswith("DELTA") for chunk in chunks for name in chunk.encodings):
                    rows = min(rows, _CAUTIOUS_ROWS)
                else:  # or one long value could be spelt out in a million rows
                    encoded.append(column.path)
        limits.HELD.check(unpacked, self.size, self.name, WAY_OUT)
        return encoded, rows


def _parts(source: Source) -> Iterator["Part"]:
    from gm.io.binary.columnar import reporting_arrow

    if source.path is None or not source.is_folder:
        yield ParquetPart(source.name, *source.seekable(), {})
        return
    for file in _files(source.path, source.name):
        inside = file.relative_to(source.path)
        name = os.path.join(source.name, inside)  # noqa: PTH118 - it keeps the user's spelling
        pairs = (folder.partition("=") for folder in inside.parent.parts if "=" in folder)
        partition = {unquote(key): _partition_value(value) for key, _, value in pairs}
        with reporting_arrow(name, _WHAT):
            part = ParquetPart(name, file, file.stat().st_size, partition)
        yield part


def _partition_value(text: str) -> object:
    return None if text == "__HIVE_DEFAULT_PARTITION__" else other_spelling(unquote(text))


def _files(folder: Path, name: str) -> list[Path]:
    for log, kind in _LOGS.items():
        if (folder / log).is_dir():
            raise GraphError(
                f"{name} is {kind} table, whose files include rows that were since deleted; "
                "export its current rows as Parquet"
            )
    if (folder / "_temporary").is_dir():
        note(f"{name} has a folder _temporary, so the job that wrote it may not have finished")
    files = list(_walk(folder, {folder.resolve()}))
    if empty := [file for file in files if not file.stat().st_size]:
        note(f"{name}: skipped {len(empty)} files of no bytes, such as {empty[0].name}")
    if len(empty) == len(files):
        raise GraphError(f"{name} is a folder with no Parquet parts in it; check the path")
    return [file for file in files if file.stat().st_size]


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    for entry in sorted(folder.iterdir()):
        if _CLUTTER.fullmatch(entry.name) or entry.resolve() in seen:
            continue
        seen.add(entry.resolve())
        yield from _walk(entry, seen) if entry.is_dir() else [entry]
