"""Sparse matrices in an archive of arrays, in each layout that SciPy saves."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.io.binary.adjacency import Entries, check_square, numbered

if TYPE_CHECKING:
    from gm.io.binary.npz import Arrays

Cells = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def sparse_prefix(arrays: "Arrays") -> str | None:
    """What the names of the matrix's arrays start with: nothing, or the like of `adj_`."""
    keys = set(arrays.keys)
    prefixes = [key.removesuffix("indptr") for key in arrays.keys if key.endswith("indptr")]
    prefixes += [
        prefix
        for prefix in (key.removesuffix("shape") for key in arrays.keys if key.endswith("shape"))
        if f"{prefix}format" in keys or {f"{prefix}row", f"{prefix}col"} <= keys
    ]
    return min((p for p in prefixes if re.fullmatch(r"(?i)|a[_.]|(adj|graph).*", p)), default=None)


def sparse_entries(arrays: "Arrays", prefix: str) -> Entries:
    has = {key.removeprefix(prefix) for key in arrays.keys if key.startswith(prefix)}
    values = arrays[f"{prefix}data"] if "data" in has else None
    if "shape" in has:
        shape = tuple(arrays.integers(f"{prefix}shape")[:9].tolist())
    else:
        shape = (len(arrays.integers(f"{prefix}indptr")) - 1,) * 2
    check_square(shape, arrays.name)
    if "indptr" in has:
        cells = _compressed(arrays, prefix, values, shape[0])
        if "format" in has and arrays[f"{prefix}format"].tobytes().replace(b"\0", b"") == b"csc":
            cells = cells[1], cells[0], cells[2]
    elif "offsets" in has:
        cells = _diagonals(arrays.integers(f"{prefix}offsets"), values, shape[0], arrays.name)
    else:
        if "coords" in has and len(both := arrays.integers(f"{prefix}coords", 2)) == 2:
            rows, columns = both
        else:
            rows, columns = arrays.integers(f"{prefix}row"), arrays.integers(f"{prefix}col")
        cells = rows, columns, np.ones(len(rows), bool) if values is None else values
    if cells[2].ndim != 1:
        raise _damaged(arrays.name)
    return numbered(shape, *cells, arrays.name)


def _compressed(arrays: "Arrays", prefix: str, values: NDArray[Any] | None, size: int) -> Cells:
    """CSR and CSC, and BSR, whose values are blocks."""
    offsets, columns = arrays.integers(f"{prefix}indptr"), arrays.integers(f"{prefix}indices")
    values = np.ones(len(columns), bool) if values is None else values
    height, width = values.shape[1:] if values.ndim == 3 else (1, 1)
    if not (
        len(offsets)
        and (len(offsets) - 1) * height == size
        and offsets[0] == 0
        and (offsets[1:] >= offsets[:-1]).all()
        and values.shape[:1] == columns.shape
        and offsets[-1] <= len(columns)
        and values.dtype.kind in "biufc"
    ):
        raise _damaged(arrays.name)
    rows = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    columns, values = columns[: len(rows)], values[: len(rows)]
    if values.ndim != 3:
        return rows, columns, values
    block, down, across = cells = values.nonzero()
    return rows[block] * height + down, columns[block] * width + across, values[cells]


def _diagonals(offsets: NDArray[Any], values: NDArray[Any] | None, size: int, name: str) -> Cells:
    if values is None or values.ndim != 2 or len(values) != len(offsets):
        raise _damaged(name)
    diagonals, columns = values[:, :size].nonzero()
    rows = columns - offsets[diagonals]
    inside = (rows >= 0) & (rows < size)  # the rest is padding
    return rows[inside], columns[inside], values[diagonals, columns][inside]


def _damaged(name: str) -> GraphError:
    return GraphError(f"{name} is damaged: its arrays make no sparse matrix; save it again")
