"""The files of a Parquet table: one, or the parts in a folder."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from gm.errors import GraphError
from gm.graph.ids import other_spelling
from gm.io import unpacking
from gm.io.binary.arrow_values import is_flat
from gm.io.binary.columnar import WAY_OUT, Part, reporting_arrow
from gm.io.source import ByteSource
from gm.notes import note

WHAT = "a Parquet table"
_BATCH_ROWS = 1 << 20
_BATCH_BYTES = 1 << 26
_CAUTIOUS_ROWS = 1 << 8
_CLUTTER = re.compile(r"(?i)[._][^=]*|(readme|licen[cs]e).*|.*\.crc|.*_\$folder\$")
_LOGS = {"_delta_log": "a Delta Lake", ".hoodie": "a Hudi", "metadata": "an Iceberg"}


class ParquetPart:
    """One file. `partition` holds the columns that the names of its folders give it."""

    def __init__(self, name: str, whole: Any, size: int, partition: dict[str, object]) -> None:
        self.name, self.size = name, size
        self._whole = whole if isinstance(whole, Path) else pa.py_buffer(whole.getvalue())
        with parquet.ParquetFile(self._whole) as file:
            self.schema_arrow, self._metadata = file.schema_arrow, file.metadata
        own: list[str] = self.schema_arrow.names
        self._partition = {key: value for key, value in partition.items() if key not in own}
        self.names = [*own, *self._partition]
        groups = list(map(self._metadata.row_group, range(self._metadata.num_row_groups)))
        unpacked = sum(group.total_byte_size for group in groups)
        unpacking.HELD.check(unpacked, size, name, WAY_OUT)
        self.rows: int = sum(abs(group.num_rows) for group in groups)

    def batches(self, columns: list[str], rows: int | None = None) -> Iterator[Any]:
        own = [column for column in columns if column not in self._partition]
        nested = [column for column in own if not is_flat(self.schema_arrow.field(column).type)]
        if nested and rows is None:
            raise GraphError(
                f"{self.name}: the column {nested[0]!r} holds lists or records, not single values; "
                "give each edge a row of its own, or choose other columns"
            )
        own = [column for column in own if column not in nested]
        for batch in self._decoded(own, rows or _BATCH_ROWS):
            arrays = dict.fromkeys(nested, pa.nulls(batch.num_rows))
            for key, value in self._partition.items():
                zeros = np.zeros(batch.num_rows, np.int8)
                arrays[key] = pa.DictionaryArray.from_arrays(zeros, pa.array([value]))
            yield arrays | {column: batch[column] for column in own}

    def _decoded(self, columns: list[str], rows: int) -> Iterator[Any]:
        """Text stays in its dictionaries, or one long value could be spelt out in every row."""
        stored = [column for column in self._metadata.schema if column.path in columns]
        texts = [column.path for column in stored if column.physical_type == "BYTE_ARRAY"]
        width = sum(max(column.length, 0) for column in stored)
        rows = min(rows, max(_BATCH_BYTES // (width or 1), 1))

        def batches(dictionaries: list[str], rows: int) -> Iterator[Any]:
            with parquet.ParquetFile(
                self._whole, metadata=self._metadata, read_dictionary=dictionaries
            ) as file:
                yield from file.iter_batches(rows, columns=columns)

        done = 0
        try:
            for batch in batches(texts, rows):
                batch.validate(full=True)
                done += batch.num_rows
                yield batch
        except (OSError, NotImplementedError) as error:
            if "implemented" not in str(error).lower():
                raise
            # The delta encodings have no dictionary. Only trying shows them: pyarrow aborts the
            # process when it is asked for the metadata of a damaged column.
            for batch in batches([], min(rows, _CAUTIOUS_ROWS)):
                yield batch[done:]
                done = max(done - batch.num_rows, 0)


def parts_of(source: ByteSource) -> Iterator[Part]:
    if source.path is None or not source.is_folder:
        yield ParquetPart(source.name, *source.seekable(), {})
        return
    for file in _files(source.path, source.name):
        inside = file.relative_to(source.path)
        name = os.path.join(source.name, inside)  # noqa: PTH118 - it keeps the user's spelling
        pairs = (folder.partition("=") for folder in inside.parent.parts if "=" in folder)
        partition = {unquote(key): _partition_value(value) for key, _, value in pairs}
        with reporting_arrow(name, WHAT):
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
