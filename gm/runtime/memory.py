"""Memory for native code."""

import mmap
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]

_LINE = 64
_MAPPED_FROM, _HUGE_PAGE = 1 << 18, 2 << 20


def address(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])


def aligned(size: int, zeroed: bool = True) -> Words:
    """Whole cache lines, which the system commits only as they are touched."""
    words = -(-size // _LINE) * _LINE // 8
    if size >= _MAPPED_FROM:
        return _mapped(words, dense=zeroed)
    block = (np.zeros if zeroed else np.empty)(words + _LINE // 8, dtype=np.uint64)
    start = -address(block) % _LINE // 8
    return block[start : start + words]


def _mapped(words: int, dense: bool) -> Words:
    """A huge page costs as much to get as some fifty small ones.

    Unless all of the buffer will be used, it begins with small pages, which is all that most need.
    """
    memory = mmap.mmap(-1, 8 * words + 3 * _HUGE_PAGE, flags=mmap.MAP_PRIVATE)
    block = np.frombuffer(memory, dtype=np.uint64)
    huge_from = _MAPPED_FROM + -(address(block) + _MAPPED_FROM) % _HUGE_PAGE
    with suppress(AttributeError, OSError):  # not every system has them
        memory.madvise(mmap.MADV_HUGEPAGE, huge_from)
    start = (huge_from if dense else huge_from - _MAPPED_FROM) // 8
    return block[start : start + words]
