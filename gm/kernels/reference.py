"""What each operation computes, in NumPy.

A parameter has the name that it has in the operation. Arrays know their lengths, so most lengths
are left out, and a matrix has two dimensions. What a kernel writes to `out` is the result here.
"""

from collections.abc import Callable
from typing import Any

from gm.kernels.operations import CATALOGUE

__all__ = list(CATALOGUE)


def __getattr__(name: str) -> Callable[..., Any]:
    if name not in CATALOGUE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return CATALOGUE[name].reference


def __dir__() -> list[str]:
    return list(CATALOGUE)
