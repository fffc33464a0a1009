"""Counts as exact arrays: 64-bit words where they fit, and Python's integers where not."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.graph.ids import chunks

_ROWS_IN_CACHE = 4096


def from_limbs(words: NDArray[np.uint64], limbs: int) -> NDArray[Any]:
    """Each number is `limbs` consecutive words of the last dimension, the lowest first."""
    if limbs == 1:
        return words
    parts = [words[..., limb::limbs] for limb in range(limbs)]
    if not any(part.any() for part in parts[1:]):
        return parts[0]
    high = (part.astype(object) << 64 * limb for limb, part in enumerate(parts[1:], 1))
    return sum(high, parts[0].astype(object))


def added(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    total: NDArray[Any] = first + second
    if total.dtype != object and (total < first).any():
        total = first.astype(object) + second.astype(object)
    return total


def as_columns(
    counts: Sequence[NDArray[Any]] | NDArray[Any], order: NDArray[np.integer]
) -> NDArray[Any]:
    """`counts[j][order[i]]` in row i and column j, without a copy of the whole on the way."""
    if isinstance(counts, np.ndarray):
        return np.ascontiguousarray(counts.T[order])
    table = np.empty((len(order), len(counts)), np.result_type(*{each.dtype for each in counts}))
    for rows in chunks(len(order), _ROWS_IN_CACHE):
        places = order[rows].astype(np.intp)
        table[rows] = np.array([each.take(places) for each in counts], table.dtype).T
    return table
