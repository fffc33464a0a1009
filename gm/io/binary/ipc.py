"""Arrow IPC: its files, which are also Feather 2, its streams, and Feather 1."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from gm.graph.data import GraphData
from gm.io import unpacking
from gm.io.binary.columnar import WAY_OUT, read_parts, reporting_arrow
from gm.io.binary.feather import feather_batch
from gm.io.binary.flatbuffer import FlatTable
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.notes import note


def read_arrow(source: ByteSource, options: ReadOptions) -> GraphData:
    with reporting_arrow(source.name, "an Arrow table"):
        return read_parts(source.name, iter([IpcPart(source)]), options)


class IpcPart:
    def __init__(self, source: ByteSource) -> None:
        whole, self.size = source.seekable()
        self.name = source.name
        if isinstance(whole, Path):
            with pa.memory_map(str(whole)) as file:
                self._buffer = file.read_buffer()
        else:
            self._buffer = pa.py_buffer(whole.getvalue())
        self._is_file, self._batch = source.head.startswith(b"ARROW1"), None
        if source.head.startswith(b"FEA1"):
            self._batch = feather_batch(self._buffer)
            self.names, self.rows = self._batch.schema.names, self._batch.num_rows
            return
        self.names = self._open(None).schema.names
        sizes = [_declared(message) for message in self._messages()]
        self.rows = sum(rows for rows, _ in sizes)
        unpacking.HELD.check(sum(unpacked for _, unpacked in sizes), self.size, self.name, WAY_OUT)
        if not self._is_file and self._buffer[-8:].to_pybytes() != b"\xff" * 4 + bytes(4):
            note(f"{self.name} lacks the mark that ends an Arrow stream; it may be cut off")

    def batches(self, columns: list[str], rows: int | None = None) -> Iterator[Any]:
        batches: Any
        if self._batch is not None:
            batches = [self._batch.select(columns)]
        else:
            batches = reader = self._open(sorted(map(self.names.index, columns)))
            if self._is_file:
                batches = map(reader.get_batch, range(reader.num_record_batches))
        for batch in batches:
            batch.validate(full=True)  # pyarrow trusts a file's offsets, and would read past them
            yield batch

    def _open(self, fields: list[int] | None) -> Any:
        options = pa.ipc.IpcReadOptions(included_fields=fields, use_threads=False)
        opener = pa.ipc.open_file if self._is_file else pa.ipc.open_stream
        return opener(self._buffer, options=options)

    def _messages(self) -> Iterator[Any]:
        if not self._is_file:
            yield from pa.ipc.MessageReader.open_stream(self._buffer)
            return
        length = _integer(self._buffer[-10:-6])
        footer = FlatTable(self._buffer[-10 - length : -10].to_pybytes())
        for field in 2, 3:  # the dictionaries, then the record batches
            for offset, *_ in footer.records(field, 3):
                try:
                    yield pa.ipc.read_message(self._buffer[offset:])
                except EOFError:
                    raise ValueError("a batch is missing") from None


def _declared(message: Any) -> tuple[int, int]:
    """The rows of a message, and the bytes that it unpacks to. pyarrow tells only by unpacking.

    The numbers of the fields are those of Message.fbs, in Arrow's specification.
    """
    if message.type not in ("record batch", "dictionary"):
        return 0, 0
    batch = FlatTable(message.metadata.to_pybytes()).table(2)
    if message.type == "dictionary":
        batch = batch.table(1)
    rows = abs(batch.number(0)) if message.type == "record batch" else 0
    if not batch.has(3):  # not compressed
        return rows, 0
    starts = [offset for offset, length in batch.records(2, 2) if length]
    return rows, sum(max(_integer(message.body[at : at + 8]), 0) for at in starts)


def _integer(buffer: Any) -> int:
    return int.from_bytes(buffer.to_pybytes(), "little", signed=True)
