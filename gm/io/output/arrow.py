"""Ids and matches as Arrow arrays."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gm.io.output.match_columns import MatchColumns

_TYPES = {int: pa.uint64(), float: pa.float64(), str: pa.large_string(), bytes: pa.large_binary()}


def arrow_ids(ids: NDArray[Any]) -> Any:
    """Ids of one Arrow type: their own if they share one, else their text."""
    if ids.dtype != object:
        return pa.array(ids)
    kinds = set(map(type, ids))
    if len(kinds) == 1 and (kind := _TYPES.get(kinds.pop())):
        with suppress(pa.ArrowException, OverflowError, UnicodeError):
            return pa.array(ids, kind)
    texts = [str(value).encode(errors="backslashreplace") for value in ids]
    return pa.array(texts, pa.large_string())


def arrow_table(batch: NDArray[np.int64], columns: MatchColumns, ids: Any | None) -> Any:
    """`ids` comes from `arrow_ids`, or is None if the batch holds the ids."""
    arrays = [pa.array(np.ascontiguousarray(column)) for column in batch.T]
    if ids is not None:
        arrays[columns.first_vertex :] = map(ids.take, arrays[columns.first_vertex :])
    return pa.table(arrays, names=list(columns.names))


def arrow_counts(
    keys: Mapping[str, NDArray[Any]], names: Sequence[str], counts: NDArray[Any]
) -> Any:
    """A row of counts for each row of the keys. Counts past 64 bits stay exact as decimals."""
    kind = pa.decimal256(76) if counts.dtype == object else None
    columns = (pa.array(np.ascontiguousarray(column), kind) for column in counts.T)
    return pa.table([*map(arrow_ids, keys.values()), *columns], names=[*keys, *names])
