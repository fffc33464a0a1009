"""The user's vertex ids: putting them in order, and finding them again."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain, pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.data import GraphData

MAX_VERTICES = 2**31 - 1
ABSENT = -1
_CHUNK = 1 << 18
_HASH_FROM = 1 << 21  # below this, importing pyarrow costs more than its hash table saves

Ids = NDArray[Any]
Positions = NDArray[np.uint32]


def chunks(length: int, size: int | None = None) -> Iterator[slice]:
    """Slices that keep NumPy's temporaries small and in cache."""
    step = size or _CHUNK
    return (slice(start, start + step) for start in range(0, length, step))


def is_missing(value: object) -> bool:
    """Whether a value is None, a NaN, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def object_array(values: Sequence[object]) -> Ids:
    """A one-dimensional array, even of tuples."""
    return np.fromiter(values, dtype=object, count=len(values))


def id_array(values: Sequence[object]) -> Ids:
    """Ids as int64 if all are integers that fit, otherwise as Python objects."""
    kinds = set(map(type, values))
    if not kinds <= {int, str} and any(
        issubclass(kind, np.number | np.character | np.bool_) for kind in kinds
    ):
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
        kinds = set(map(type, values))
    if float in kinds and all(map(_is_whole, values)):
        return id_array([int(value) for value in values])  # type: ignore[call-overload]
    if kinds <= {int}:
        with suppress(OverflowError):
            return np.array(values, dtype=np.int64)
    return object_array(values)


def _is_whole(value: object) -> bool:
    return type(value) is int or (
        type(value) is float and value.is_integer() and abs(value) < 2**53
    )


def index_ids(*columns: Ids) -> tuple[Ids, list[Positions]]:
    """The distinct ids of some columns, in order, and each column as positions among them."""
    ids, positions = index_joined(columns)
    return ids, split_like(positions, columns)


def index_joined(columns: Sequence[Ids]) -> tuple[Ids, Positions]:
    """As `index_ids`, with the columns' positions end to end in one array."""
    columns = [_without_floats(column) for column in columns if len(column)]
    if columns and all(np.can_cast(column.dtype, np.int64) for column in columns):
        return _index_integers(columns)
    return _index_objects(columns)


def split_like(joined: Positions, columns: Sequence[Ids]) -> list[Positions]:
    return [joined[start:end] for start, end in pairwise(accumulate(map(len, columns), initial=0))]


def _without_floats(column: Ids) -> Ids:
    if column.dtype == np.uint64 and column.max(initial=0) < 2**63:
        return column.view(np.int64)
    if column.dtype.kind != "f":
        return column.astype(object) if column.dtype == np.bool_ else column
    exact = (np.abs(column) < 2.0 ** (np.finfo(column.dtype).nmant + 1)) & (
        column == column.round()
    )
    if not exact.all():
        row = int(exact.argmin())
        raise GraphError(
            f"row {row} has the id {column[row]}, which is missing, fractional or too large for "
            "a float to hold exactly; give the ids as integers or as text"
        )
    return column.astype(np.int64)


def _index_integers(columns: Sequence[Ids]) -> tuple[Ids, Positions]:
    low = min(int(column.min()) for column in columns)
    high = max(int(column.max()) for column in columns)
    total = sum(map(len, columns))
    if high - low < min(2 * total + _CHUNK, MAX_VERTICES):
        return _index_by_table(columns, low, high)
    if total >= _HASH_FROM:
        return _index_by_hash(columns)
    ids, positions = np.unique(np.concatenate(columns, dtype=np.int64), return_inverse=True)
    return ids, positions.astype(np.uint32)


def _index_by_table(columns: Sequence[Ids], low: int, high: int) -> tuple[Ids, Positions]:
    pieces = [column[part] for column in columns for part in chunks(len(column))]
    present = np.zeros(high - low + 1, np.bool_)
    for piece in pieces:
        present[np.subtract(piece, low, dtype=np.int64)] = True
    table = np.cumsum(present, dtype=np.uint32)
    table -= 1
    positions = np.empty(sum(map(len, pieces)), np.uint32)
    for piece, out in zip(pieces, split_like(positions, pieces), strict=True):
        out[:] = table.take(np.subtract(piece, low, dtype=np.int64))
    return np.flatnonzero(present) + low, positions


def _index_by_hash(columns: Sequence[Ids]) -> tuple[Ids, Positions]:
    import pyarrow as pa

    encoded = pa.chunked_array([np.asarray(c, np.int64) for c in columns]).dictionary_encode()
    ids, table = np.unique(encoded.chunk(0).dictionary.to_numpy(), return_inverse=True)
    table = table.astype(np.uint32)
    return ids, np.concatenate([table[chunk.indices.to_numpy()] for chunk in encoded.chunks])


def _index_objects(columns: Sequence[Ids]) -> tuple[Ids, Positions]:
    seen: dict[Any, int] = {}
    values = chain.from_iterable(column.tolist() for column in columns)
    try:
        codes = np.fromiter((seen.setdefault(value, len(seen)) for value in values), np.uint32)
    except TypeError as error:
        raise GraphError(f"vertex ids must be hashable, as numbers and text are: {error}") from None
    distinct = list(seen)
    if not set(map(type, distinct)) <= {int, str} and any(map(is_missing, distinct)):
        raise GraphError("a vertex id is missing (None or NaN); drop or fill the rows without one")
    ids = id_array(distinct)
    order = np.arange(len(ids))
    with suppress(TypeError):  # ids that do not compare stay in order of first appearance
        order = np.array(sorted(range(len(ids)), key=ids.tolist().__getitem__), np.int64)
    return ids[order], inverse_of(order)[codes]


def inverse_of(permutation: NDArray[np.integer]) -> Positions:
    inverse = np.empty(len(permutation), np.uint32)
    inverse[permutation] = np.arange(len(permutation), dtype=np.uint32)
    return inverse


def other_spelling(value: object) -> object:
    """17 for "17" and "17" for 17, since a file or a command line cannot tell them apart."""
    if isinstance(value, int | np.integer):
        return str(value)
    if isinstance(value, str):
        with suppress(ValueError):
            if str(int(value)) == value:
                return int(value)
    return value


class IdIndex:
    """Finds the internal number of a vertex from the user's id."""

    def __init__(self, data: GraphData) -> None:
        self._ids = data.ids
        self._numbers = inverse_of(data.positions)
        self._by_id: dict[object, int] | None = None
        if data.ids.dtype == object:
            self._by_id = dict(zip(data.ids.tolist(), self._numbers.tolist(), strict=True))

    def find(self, value: object) -> int | None:
        try:
            number = self._find_exactly(value)
        except TypeError:  # unhashable, and so no id
            return None
        return self._find_exactly(other_spelling(value)) if number is None else number

    def find_all(self, values: Ids) -> NDArray[np.int64]:
        """The number of each id, or ABSENT."""
        if values.dtype == self._ids.dtype == np.int64 and len(self._ids):
            places = np.searchsorted(self._ids, values).clip(max=len(self._ids) - 1)
            return np.where(self._ids[places] == values, self._numbers[places], np.int64(ABSENT))
        found = map(self.find, values.tolist())
        return np.array([ABSENT if number is None else number for number in found], np.int64)

    def _find_exactly(self, value: object) -> int | None:
        if self._by_id is not None:
            return self._by_id.get(value)
        wanted = id_array([value])
        if wanted.dtype != np.int64:
            return None
        place = self._ids.searchsorted(wanted[0])
        found = place < len(self._ids) and self._ids[place] == wanted[0]
        return int(self._numbers[place]) if found else None


_indexes: WeakKeyDictionary[GraphData, IdIndex] = WeakKeyDictionary()


def vertex_number(data: GraphData, vertex_id: object) -> int | None:
    """The internal number of the vertex with this id, or None if the graph has none."""
    if data not in _indexes:
        _indexes[data] = IdIndex(data)
    return _indexes[data].find(vertex_id)
