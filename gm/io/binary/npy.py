"""One array in NumPy's format. Nothing is unpickled, and no declared size is trusted."""

import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.io import unpacking
from gm.io.source import ByteSource

_MAX_HEADER = 1 << 16
_CHUNK = 1 << 23
_WAY_OUT = "save it without compression"


class StoredArray:
    """An array whose header has been read. Its cells can be read once."""

    def __init__(self, source: ByteSource) -> None:
        self.name, self._source = source.name, source
        start = source.read(8)
        if not start.startswith(b"\x93NUMPY") or start[6:7] not in (b"\x01", b"\x02", b"\x03"):
            raise self._damaged("it does not start as a NumPy file does")
        length = int.from_bytes(source.read(2 if start[6] == 1 else 4), "little")
        header = source.read(min(length, _MAX_HEADER))
        if start[6] == 3:  # as version 2 but in UTF-8, and NumPy has no public reader for it
            header = header.decode(errors="replace").encode("ascii", "backslashreplace")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that Python 2 wrote it
                self.shape, self._fortran, self.dtype = npy_format.read_array_header_2_0(
                    io.BytesIO(len(header).to_bytes(4, "little") + header)
                )
        except Exception:  # it lets through whatever Python's own parser raises
            raise self._damaged("its header makes no sense") from None
        if not all(0 <= side < 2**48 for side in self.shape) or self.dtype.subdtype:
            raise self._damaged(f"it declares the shape {self.shape}")

    def load(self) -> NDArray[Any]:
        whole = io.BytesIO()
        for chunk in self._chunks():
            whole.write(chunk.tobytes())
            # Even the narrowest ids are widened.
            self._hold(whole.tell() * max(unpacking.EDGE_BYTES // 2 // chunk.itemsize, 1))
        cells = (
            np.frombuffer(whole.getvalue(), self.dtype) if whole.tell() else np.empty(0, self.dtype)
        )
        return cells.reshape(self.shape, order="F" if self._fortran else "C")

    def nonzero(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The rows, columns and values of a matrix's nonzero cells. The zeros are never held."""
        places, values = [np.empty(0, np.int64)], [np.empty(0, self.dtype)]
        start = found = 0
        for cells in self._chunks():
            nonzero = np.flatnonzero(cells != 0)
            self._hold((found := found + len(nonzero)) * unpacking.EDGE_BYTES)
            places.append(nonzero + start)
            values.append(cells[nonzero])
            start += len(cells)
        slow, fast = np.divmod(np.concatenate(places), max(self.shape[not self._fortran], 1))
        return *((fast, slow) if self._fortran else (slow, fast)), np.concatenate(values)

    def _chunks(self) -> Iterator[NDArray[Any]]:
        if self.dtype.hasobject:
            raise GraphError(
                f"{self.name} holds pickled Python objects, which gm never loads since they can "
                "run code; save it again with astype(int) or astype(str)"
            )
        width, left = self.dtype.itemsize, math.prod(self.shape)
        if left and not 0 < width <= _CHUNK:
            raise self._damaged(f"it declares cells of {width:,} bytes")
        while left:
            count = min(left, _CHUNK // width)
            if len(content := self._source.read(count * width)) < count * width:
                raise self._damaged(f"it ends before the shape that it declares, {self.shape}")
            yield np.frombuffer(content, self.dtype)
            left -= count
        if self._source.read(1):  # which also has a packer check its sum
            raise GraphError(
                f"{self.name} goes on after its array; if several were saved to it in turn, "
                "join them or keep one"
            )

    def _hold(self, size: int) -> None:
        unpacking.HELD.check(size, self._source.packed(), self.name, _WAY_OUT)

    def _damaged(self, why: str) -> GraphError:
        return GraphError(f"{self.name} is damaged or cut off: {why}; copy it again")
