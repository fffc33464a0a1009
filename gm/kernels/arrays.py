"""Lists and bitsets as NumPy arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.uint32]
Words = NDArray[np.uint64]

FIXED_WIDTHS = (1, 2, 4)
"""A bitset has so many words, or a multiple of 8."""


def held_by(members: Vertices, other: Vertices) -> NDArray[np.bool_]:
    """As `np.isin`, which takes many times as long on short lists."""
    ordered = np.sort(other)
    return np.less(ordered.searchsorted(members, "left"), ordered.searchsorted(members, "right"))


def words_for(bits: int) -> int:
    return next((words for words in FIXED_WIDTHS if bits <= 64 * words), -(-bits // 512) * 8)


def unpacked(bits: Words) -> NDArray[np.bool_]:
    """A flag for each bit of the last dimension."""
    return np.unpackbits(bits.view(np.uint8), axis=-1, bitorder="little").view(np.bool_)


def packed(flags: NDArray[Any], words: int) -> Words:
    """The last dimension as a bitset of that many words."""
    padded = np.zeros((*flags.shape[:-1], 64 * words), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view(np.uint64)
