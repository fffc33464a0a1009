"""Arrow's columns as ids and labels."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import types

from gm.errors import GraphError
from gm.graph.data import Labels
from gm.graph.ids import Ids, Positions, id_array, index_ids, other_spelling
from gm.graph.labels import encode_labels
from gm.notes import note


def index_columns(
    columns: list[tuple[str, list[Any]]], name: str, place: Callable[[int], str]
) -> tuple[Ids, list[Positions]]:
    """The ids in some named columns, each of which comes in parts that may differ in type."""
    pieces = [list(_values(parts, column, name, place)) for column, parts in columns]
    try:
        ids, indexed = index_ids(*(values for parts in pieces for values, _ in parts))
    except GraphError as error:
        raise GraphError(f"{name}: {error}") from None
    if ids.dtype == object:
        ids, indexed = _with_one_spelling(ids, indexed, name)
    places = iter(indexed)
    return ids, [_joined([next(places)[rows] for _, rows in parts]) for parts in pieces]


def labels_of(parts: list[Any]) -> Labels:
    pieces = [_encoded(part) for part in parts]
    labels = encode_labels(value for distinct, _ in pieces for value in distinct)
    starts = np.cumsum([0] + [len(distinct) for distinct, _ in pieces])
    codes = [labels.codes[start:][rows] for start, (_, rows) in zip(starts, pieces, strict=False)]
    return Labels(labels.names, _joined(codes))


def sample_of(column: Any) -> list[object]:
    """Python's values for a short column, with None for what cannot be an id."""
    if is_flat(column.type):
        # A column that is never used may hold what Python cannot, such as a date in year 20000.
        with suppress(pa.ArrowException, ValueError, OverflowError, LookupError):
            distinct, codes = _encoded(pa.chunked_array(getattr(column, "chunks", [column])))
            return [distinct[code] for code in codes.tolist()]
    return [None] * len(column)


def is_flat(kind: Any) -> bool:
    if types.is_dictionary(kind) or types.is_run_end_encoded(kind):
        return is_flat(kind.value_type)
    return not types.is_nested(getattr(kind, "storage_type", kind))


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _values(
    parts: list[Any], column: str, name: str, place: Callable[[int], str]
) -> Iterator[tuple[Ids, Any]]:
    """For each part, some values, and the index that spreads them over its rows."""
    start = 0
    for part in parts:
        if not is_flat(part.type):
            raise GraphError(
                f"{name}: the column {column!r} holds {part.type}, and an id is one value; give "
                "each edge a row of its own, or choose others with columns="
            )
        if (types.is_integer(part.type) or types.is_floating(part.type)) and not part.null_count:
            yield part.to_numpy(), slice(None)
        else:
            distinct, codes = _encoded(part)
            if missing := [code for code, value in enumerate(distinct) if value is None]:
                row = start + int(np.isin(codes, missing).argmax())
                raise GraphError(f"{place(row)} has no {column!r}; drop or fill such rows")
            yield id_array(distinct), codes
        start += len(part)


def _encoded(column: Any) -> tuple[list[object], NDArray[Any]]:
    """The values that a chunked array uses, and each row's place among them."""
    kind = column.type
    if not len(column):
        return [], np.empty(0, np.int32)
    if types.is_dictionary(kind) or types.is_run_end_encoded(kind):
        return _through_indices([_split(chunk) for chunk in column.chunks if len(chunk)])
    if isinstance(kind, pa.BaseExtensionType):
        distinct, codes = _encoded(pa.chunked_array([chunk.storage for chunk in column.chunks]))
        if kind.extension_name == "arrow.uuid":
            distinct = [str(UUID(bytes=v)) if isinstance(v, bytes) else v for v in distinct]
        return distinct, codes
    if types.is_null(kind):
        return [None], np.zeros(len(column), np.int32)
    if types.is_string_view(kind) or types.is_binary_view(kind):
        column = column.cast(pa.large_string() if types.is_string_view(kind) else pa.large_binary())
    encoded = column.dictionary_encode(null_encoding="encode").combine_chunks()
    distinct = encoded.dictionary.to_pylist()
    if types.is_decimal(kind):  # databases export their integer keys as decimals
        distinct = [int(v) if isinstance(v, Decimal) and v == int(v) else v for v in distinct]
    return distinct, np.asarray(encoded.indices)


def _split(chunk: Any) -> tuple[Any, Any]:
    """The values and the indices of an encoded array."""
    if types.is_dictionary(chunk.type):
        return chunk.dictionary, chunk.indices
    rows = np.arange(chunk.offset, chunk.offset + len(chunk))
    return chunk.values, pa.array(np.searchsorted(chunk.run_ends.to_numpy(), rows, "right"))


def _through_indices(chunks: list[tuple[Any, Any]]) -> tuple[list[object], NDArray[Any]]:
    """Never spells out each row, as one long value may fill millions. Unused values go."""
    used = [indices.dictionary_encode(null_encoding="encode") for _, indices in chunks]
    values = [values.take(u.dictionary) for (values, _), u in zip(chunks, used, strict=True)]
    distinct, codes = _encoded(pa.chunked_array(values))
    starts = np.cumsum([0, *map(len, values)])
    rows = [codes[start:][np.asarray(u.indices)] for start, u in zip(starts, used, strict=False)]
    return distinct, _joined(rows)


def _with_one_spelling(
    ids: Ids, indexed: list[Positions], name: str
) -> tuple[Ids, list[Positions]]:
    """17 and "17" are one vertex, though one column or part holds numbers and another text."""
    values = ids.tolist()
    numbers = {value for value in values if isinstance(value, int)}
    if not numbers or numbers.isdisjoint(other_spelling(v) for v in values if isinstance(v, str)):
        return ids, indexed
    note(f"{name} has some ids both as numbers and as text, and each was taken for one vertex")
    spelt = [other_spelling(value) if isinstance(value, str) else value for value in values]
    if not all(isinstance(value, int) for value in spelt):
        spelt = list(map(str, values))
    ids, (merged,) = index_ids(id_array(spelt))
    return ids, [merged[positions] for positions in indexed]
