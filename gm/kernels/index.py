"""A user's index of the rows of a graph, in the form that kernels receive it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import BackendError
from gm.kernels.arrays import Vertices
from gm.kernels.registry import KernelSet


class RowIndex:
    """Calls the set's `index` function, and keeps its arrays alive."""

    def __init__(
        self, kernels: KernelSet, offsets: NDArray[np.int64], neighbours: Vertices
    ) -> None:
        assert kernels.index is not None
        self._build = kernels.index  # its identity is the key under which this is kept
        subject = f"the index function of the kernels {kernels.name!r}"
        try:
            built = self._build(_read_only(offsets), _read_only(neighbours))
        except Exception as error:
            raise BackendError(f"{subject} raised {error!r}") from error
        arrays: Sequence[Any] = built if isinstance(built, Sequence) else [built]
        if not arrays or not all(
            isinstance(x, np.ndarray) and not x.dtype.hasobject for x in arrays
        ):
            raise BackendError(
                f"{subject} must return a NumPy array of numbers, or a tuple of them; "
                f"not {built!r:.60}"
            )
        self._arrays = [np.require(array, requirements=["C", "A"]) for array in arrays]
        self.addresses = np.array([array.ctypes.data for array in self._arrays], np.uint64)


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view
