"""Tables of vertices as CSV, JSON Lines and Parquet."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from gm.io.output.destination import Target, format_of, opened
from gm.io.output.match_columns import MatchColumns

Batch = NDArray[np.int64]

_DELIMITERS = {"csv": ",", "tsv": "\t"}
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
# Smaller batches are not worth the time that pyarrow takes to import.
_BULK_ROWS = 8_000
_ROW_GROUP = 1 << 19


def _start_text(file: BinaryIO, format: str, names: Sequence[str]) -> str:
    """Writes the header, if the format has one, and returns the template of a row."""
    if format == "jsonl":
        return "{" + ", ".join(json.dumps(n).replace("%", "%%") + ": %s" for n in names) + "}\n"
    row = _DELIMITERS[format].join(["%s"] * len(names)) + "\n"
    file.write((row % tuple(_cell(name, format, raw=False) for name in names)).encode())
    return row


def _printable(ids: NDArray[Any]) -> NDArray[Any]:
    """Ids that are all bytes become text: as it reads, else as UUIDs, else in hexadecimal."""
    if ids.dtype != object or not all(isinstance(value, bytes) for value in ids):
        return ids
    from uuid import UUID

    with suppress(UnicodeError):
        if all(map(str.isprintable, texts := [value.decode() for value in ids])):
            return np.array(texts, object)
    if all(len(value) == 16 for value in ids):
        return np.array([str(UUID(bytes=value)) for value in ids], object)
    return np.array([value.hex() for value in ids], object)


def _cell(value: object, format: str, raw: bool) -> str:
    """Unless `raw`, text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if format == "jsonl":
        return json.dumps(value, default=str, ensure_ascii=False)
    text = str(value)
    if not raw and _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    plain = text and text == text.strip() and not any(c in text for c in ',;\t"\r\n')
    return text if plain else '"' + text.replace('"', '""') + '"'


class MatchWriter:
    def __init__(
        self, target: Target, format: str | None, columns: MatchColumns, raw: bool
    ) -> None:
        self._target, self._format = target, format_of(target, format)
        self._columns, self._ids, self._raw = columns, columns.ids, raw

    def write(self, batches: Iterable[Batch]) -> int:
        """Returns the number of rows."""
        batches = map(self._columns.batch, batches)
        with opened(self._target) as file:
            return (self._parquet if self._format == "parquet" else self._text)(file, batches)

    def _text(self, file: BinaryIO, batches: Iterable[Batch]) -> int:
        row, rows = _start_text(file, self._format, self._columns.names), 0
        ids = None if self._ids is None else _printable(self._ids)
        cell = str if ids is None else cache(lambda at: _cell(ids[at], self._format, self._raw))
        for batch in batches:
            if ids is None and self._format != "jsonl" and len(batch) >= _BULK_ROWS:
                self._bulk_csv(file, batch)
            else:
                cells: list[Any] = batch.ravel().tolist()
                for column in range(self._columns.first_vertex, width := batch.shape[1]):
                    cells[column::width] = map(cell, cells[column::width])
                file.write((row * len(batch) % tuple(cells)).encode(errors="backslashreplace"))
            file.flush()
            rows += len(batch)
        return rows

    def _bulk_csv(self, file: BinaryIO, batch: Batch) -> None:
        import pyarrow as pa
        from pyarrow import csv

        from gm.io.output.arrow import arrow_table

        text = pa.BufferOutputStream()
        options = csv.WriteOptions(include_header=False, delimiter=_DELIMITERS[self._format])
        csv.write_csv(arrow_table(batch, self._columns, None), text, options)
        file.write(text.getvalue())

    def _parquet(self, file: BinaryIO, batches: Iterable[Batch]) -> int:
        from pyarrow import parquet

        from gm.io.output.arrow import arrow_ids, arrow_table

        ids = None if self._ids is None else arrow_ids(self._ids)
        none = np.empty((0, len(self._columns.names)), np.int64)
        waiting, rows, written = [none], 0, 0
        with parquet.ParquetWriter(file, arrow_table(none, self._columns, ids).schema) as writer:
            for batch in batches:
                waiting.append(batch)
                rows += len(batch)
                if rows - written >= _ROW_GROUP:
                    writer.write_table(arrow_table(np.concatenate(waiting), self._columns, ids))
                    waiting, written = [none], rows
            if rows > written:
                writer.write_table(arrow_table(np.concatenate(waiting), self._columns, ids))
        return rows


def write_counts(
    target: Target,
    format: str | None,
    keys: Mapping[str, NDArray[Any]],
    names: Sequence[str],
    counts: NDArray[Any],
    raw: bool,
) -> None:
    """Writes a row of counts after each row of the keys, which are columns such as the ids."""
    format = format_of(target, format)
    with opened(target) as file:
        if format == "parquet":
            from pyarrow import parquet

            from gm.io.output.arrow import arrow_counts

            parquet.write_table(arrow_counts(keys, names, counts), file)
            return
        row = _start_text(file, format, [*keys, *names])
        columns = (_printable(column).tolist() for column in keys.values())
        for *key, numbers in zip(*columns, counts, strict=True):
            cells = *(_cell(value, format, raw) for value in key), *numbers.tolist()
            file.write((row % cells).encode(errors="backslashreplace"))
