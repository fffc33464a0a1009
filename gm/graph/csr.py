"""Adjacency lists in the form that compiled programs read."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gm.frozen import frozen

_SHORT_ROW = 8
"""Up to this mean length, reading all rows is faster than searching them."""


@frozen(eq=False)
class Csr:
    """Compressed sparse rows. Each row is strictly ascending and never holds its own vertex."""

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.uint32]

    @property
    def num_vertices(self) -> int:
        return len(self.offsets) - 1

    @property
    def nbytes(self) -> int:
        return self.offsets.nbytes + self.neighbours.nbytes

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def max_degree(self) -> int:
        return int(self.degrees.max(initial=0))

    @cached_property
    def lower_degrees(self) -> NDArray[np.uint32]:
        """For each vertex, how many of its neighbours have a smaller number."""
        vertices = np.arange(self.num_vertices, dtype=np.uint32)
        if len(self.neighbours) <= _SHORT_ROW * len(vertices):
            lower = np.zeros(len(self.neighbours) + 1, np.uint32)
            np.cumsum(self.neighbours < vertices.repeat(self.degrees), out=lower[1:])
            return np.diff(lower[self.offsets])  # right even if the sum wraps around
        return (self.search(vertices, vertices) - self.offsets[:-1]).astype(np.uint32)

    def search(self, rows: NDArray[np.integer], targets: NDArray[np.integer]) -> NDArray[np.int64]:
        """For each pair, the first slot of the row that holds the target or more."""
        low: NDArray[np.int64] = self.offsets[rows]
        high = self.offsets[1:][rows]
        active = np.flatnonzero(low < high)
        while len(active):
            middle = (low[active] + high[active]) >> 1
            before = self.neighbours[middle] < targets[active]
            low[active[before]] = middle[before] + 1
            high[active[~before]] = middle[~before]
            active = active[low[active] < high[active]]
        return low

    def adjacent(
        self, rows: NDArray[np.integer], targets: NDArray[np.integer]
    ) -> NDArray[np.bool_]:
        """For each pair, whether the row holds the target."""
        slots = self.search(rows, targets)
        found: NDArray[np.bool_] = slots < self.offsets[1:][rows]
        found[found] = self.neighbours[slots[found]] == targets[found]
        return found
