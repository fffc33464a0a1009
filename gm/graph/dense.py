"""Tells a dense adjacency matrix from rows of edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_numbers(values: Any) -> NDArray[Any] | None:
    """An array, or rows of equal length, as an array of numbers; None if it holds other things."""
    try:
        array = np.asarray(values.filled(0) if hasattr(values, "filled") else values)
        if array.dtype == object and not any(isinstance(x, str | bytes) for x in array.flat):
            array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.dtype.kind in "biufc" else None


def is_adjacency(array: NDArray[Any]) -> bool:
    """Whether the numbers alone show a matrix. With two columns, they are always pairs."""
    if array.ndim != 2 or not 3 <= len(array) == array.shape[1]:
        return False
    array = np.nan_to_num(array)
    if ((array == 0) | (array == 1)).all() or not array.diagonal().any():
        return True
    # Three edges with weights may be symmetric by chance.
    return len(array) > 3 and np.array_equal(array, array.T)
