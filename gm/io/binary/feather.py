"""Feather 1. pyarrow is dropping its reader, which crashes on a damaged file.

The numbers of the fields and types are those of feather.fbs, in Arrow's sources.
"""

from typing import Any

import pyarrow as pa

from gm.io.binary.flatbuffer import FlatTable

_NUMBERS = "bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float32 float64"
_TYPES = dict(enumerate(_NUMBERS.split()))
_TYPES |= {11: "string", 12: "binary", 17: "large_string", 18: "large_binary"}
_CATEGORY, _TIMESTAMP, _DATE = 1, 2, 3


def feather_batch(buffer: Any) -> Any:
    """The whole table as one record batch."""
    if buffer[-4:].to_pybytes() != b"FEA1":
        raise ValueError("it ends early")
    length = int.from_bytes(buffer[-8:-4].to_pybytes(), "little")
    table = FlatTable(buffer[-8 - length : -8].to_pybytes())
    padding = 8 if table.number(3, "i") >= 2 else 1
    names, arrays = [], []
    for column in table.tables(2):
        array, kind = _array(buffer, column.table(1), padding), column.number(2, "B")
        if kind == _CATEGORY:
            levels = _array(buffer, column.table(3).table(0), padding)
            array = pa.DictionaryArray.from_arrays(array, levels)
        elif kind == _TIMESTAMP:
            array = array.cast(
                pa.timestamp(("s", "ms", "us", "ns")[column.table(3).number(0, "B")])
            )
        elif kind == _DATE:
            array = array.cast(pa.date32())
        names.append(column.text(0))
        arrays.append(array)
    return pa.record_batch(arrays, names=names)


def _array(buffer: Any, stored: FlatTable, padding: int) -> Any:
    code, start, length = stored.number(0, "B"), stored.number(2), stored.number(3)
    if not 0 <= length <= 8 * buffer.size:
        raise ValueError(f"a column declares {length:,} rows")

    def take(size: int) -> Any:
        nonlocal start
        piece, start = buffer[start : start + size], start + size + -size % padding
        return piece

    buffers = [take((length + 7) // 8) if stored.number(4) else None]
    if code > 10:
        buffers.append(take((length + 1) * (8 if code > 12 else 4)))
    kind = pa.type_for_alias(_TYPES[code])
    end = stored.number(2) + stored.number(5)
    array = pa.Array.from_buffers(kind, length, [*buffers, buffer[start:end]])
    array.validate(full=True)
    return array
