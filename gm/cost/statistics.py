"""What the cost models know of a graph. Nothing here depends on a pattern."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gm.frozen import frozen
from gm.graph.csr import Csr

Floats = NDArray[np.float64]

_CLASS_GROWTH = 1.6
_SAMPLES_PER_CLASS = 384
_WEDGE_SAMPLES, _WEDGE_PROBES = 256, 48


@frozen(eq=False)
class Statistics:
    """Vertices fall into classes of consecutive numbers, and so of like degree."""

    vertices: int
    edges: int
    max_degree: int
    starts: NDArray[np.int64]
    """Where each class begins, and where the last one ends."""
    degrees: Floats
    triangles: Floats
    """The mean number of triangles at a vertex of each class, from a sample."""
    cliques: float
    """The number of 4-cliques, from a sample."""
    diamonds: float
    """The number of pairs of triangles that share an edge, from a sample."""
    lower_degree: float
    """The mean number of smaller neighbours of the vertex at the end of a random edge."""

    @cached_property
    def sizes(self) -> Floats:
        return np.diff(self.starts).astype(np.float64)

    @cached_property
    def mean_degree(self) -> float:
        return 2 * self.edges / max(self.vertices, 1)

    @cached_property
    def triangle_count(self) -> float:
        return float(self.sizes @ self.triangles) / 3

    @cached_property
    def p1(self) -> float:
        """The chance that two vertices are adjacent."""
        return self.mean_degree / max(self.vertices, 1)

    @cached_property
    def p2(self) -> float:
        """The chance that two vertices with a common neighbour are adjacent."""
        return min(1.0, 6 * self.triangle_count * self.vertices / max(2 * self.edges, 1) ** 2)

    @cached_property
    def squared_degrees(self) -> float:
        """Their sum: the number of walks of two steps."""
        return float(self.sizes @ self.degrees**2)


def measure(csr: Csr) -> Statistics:
    """The statistics of a graph numbered by falling degree. The same graph gives the same ones."""
    starts = _class_starts(csr.num_vertices)
    sizes = np.diff(starts)
    samples = min(_SAMPLES_PER_CLASS, 16 + len(csr.neighbours) // 64)
    draws = _draws(4, len(sizes) * samples)
    classes = np.repeat(np.arange(len(sizes)), samples)
    centres = starts[classes] + (draws[0] * sizes[classes]).astype(np.int64)
    busy = csr.lower_degrees[centres] > 0
    classes, centres, draws = classes[busy], centres[busy], draws[1:, busy]

    # Each pattern is sampled from its corner of least degree: at a hub, closed wedges are too rare.
    every, lower = csr.degrees[centres], csr.lower_degrees[centres].astype(np.float64)
    x, y, z = csr.neighbours[csr.offsets[centres] + (draws * lower).astype(np.int64)]
    left, right = csr.neighbours[csr.offsets[centres] + (draws[::2] * every).astype(np.int64)]
    pairs = np.concatenate([x, y, z, left, right]), np.concatenate([y, z, x, y, y])
    xy, yz, zx, wing, other_wing = csr.adjacent(*pairs).reshape(5, -1)
    weight = sizes[classes] * lower / samples
    triangles = np.zeros(len(sizes))
    for closed, *corners in ((xy, x, y), (yz, y, z), (zx, z, x)):
        for corner in (centres, *corners):
            places = np.searchsorted(starts, corner, side="right") - 1
            triangles += np.bincount(places, closed * weight * lower / 6, len(sizes))
    slots = max(len(csr.neighbours), 1)
    return Statistics(
        vertices=csr.num_vertices,
        edges=len(csr.neighbours) // 2,
        max_degree=csr.max_degree,
        starts=starts,
        degrees=np.diff(csr.offsets[starts]) / sizes,
        triangles=triangles / sizes,
        cliques=float((weight * lower**2) @ (xy & yz & zx)) / 6,
        diamonds=float((weight * every * every) @ (wing & other_wing & (left != right))) / 2,
        lower_degree=float(csr.degrees @ csr.lower_degrees) / slots,
    )


def distinct_ends(csr: Csr, statistics: Statistics) -> float:
    """The pairs of vertices two steps apart, over the paths between them, from a sample.

    That is the mean, over the paths, of one over the number of their ends' common neighbours.
    """
    if not statistics.edges:
        return 1.0
    walks = np.cumsum(statistics.sizes * statistics.degrees**2)
    draws = _draws(4, _WEDGE_SAMPLES)
    classes = np.searchsorted(walks, draws[0] * walks[-1])
    middles = statistics.starts[classes] + (draws[1] * statistics.sizes[classes]).astype(np.int64)
    busy = csr.degrees[middles] > 0
    middles, draws = middles[busy], draws[2:, busy]
    ends = csr.neighbours[csr.offsets[middles] + (draws * csr.degrees[middles]).astype(np.int64)]
    # The end with the larger number has the shorter list, which is probed at even steps.
    near, far = ends.max(axis=0), ends.min(axis=0)
    degrees = csr.degrees[near]
    probes = np.minimum(degrees, _WEDGE_PROBES)
    paths, steps = np.nonzero(np.arange(_WEDGE_PROBES) < probes[:, None])
    probed = csr.neighbours[csr.offsets[near][paths] + steps * degrees[paths] // probes[paths]]
    shared = csr.adjacent(far[paths], probed) & (probed != middles[paths])
    others = np.bincount(paths, shared, len(middles)) * degrees / probes
    return float(np.mean(1 / (1 + others)))


def _class_starts(vertices: int) -> NDArray[np.int64]:
    starts = [0]
    while starts[-1] < vertices:
        starts.append(min(vertices, int(starts[-1] * _CLASS_GROWTH) + 1))
    return np.array(starts, dtype=np.int64)


def _draws(dimensions: int, count: int) -> Floats:
    """Evenly spread points of the unit cube: a fixed sample, without numpy.random's import time."""
    steps = np.sqrt([2.0, 3.0, 5.0, 7.0])[:dimensions]
    return (np.outer(steps, np.arange(1, count + 1)) % 1.0).astype(np.float64)
