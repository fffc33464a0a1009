"""Graphs and patterns in the forms that the peers take."""

from dataclasses import dataclass
from hashlib import blake2b
from math import isqrt
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Edges = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Network:
    """Vertices 0..n-1, with each edge or arc once and no loops."""

    edges: Edges
    num_vertices: int
    directed: bool = False
    labels: tuple[int, ...] | None = None


def fingerprint(counts: ArrayLike) -> int:
    """One number that stands for an array of counts, so that it is checked like a single count."""
    array = np.ascontiguousarray(counts, dtype=np.int64)
    return int.from_bytes(
        blake2b(repr(array.shape).encode() + array.tobytes(), digest_size=6).digest()
    )


def fingerprint_of_rows(counts: NDArray[np.int64]) -> int:
    """The same in any order of the rows, which SCOPE changes without saying how."""
    return fingerprint(counts[np.lexsort(counts.T)])


def write_edges(graph: Network, path: Path) -> Path:
    """The numbers of vertices and edges, and then each edge with its smaller end first."""
    sizes = f"{graph.num_vertices} {len(graph.edges)}"
    np.savetxt(path, np.sort(graph.edges, axis=1), fmt="%d", header=sizes, comments="")
    return path


def pattern_size(pattern: str) -> int:
    size = isqrt(len(pattern))
    if size < 2 or size * size != len(pattern) or set(pattern) - {"0", "1"}:
        raise ValueError(f"{pattern!r} is not a flattened square matrix of 0 and 1")
    return size


def pattern_edges(pattern: str, directed: bool = False) -> list[tuple[int, int]]:
    size = pattern_size(pattern)
    pairs = (divmod(place, size) for place, entry in enumerate(pattern) if entry == "1")
    return [(a, b) for a, b in pairs if directed or a > b]


def by_falling_degree(edges: Edges) -> Edges:
    """The same graph, renumbered so that vertex 0 is the largest hub."""
    order = np.argsort(-np.bincount(edges.ravel()), kind="stable")
    return np.argsort(order)[edges]


def to_csr(edges: Edges) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """Row starts and sorted neighbours, with each edge in both directions."""
    degrees = np.bincount(edges.ravel())
    arcs = np.concatenate([edges[:, 0] << 32 | edges[:, 1], edges[:, 1] << 32 | edges[:, 0]])
    arcs.sort()
    return np.concatenate([[0], np.cumsum(degrees)]), (arcs & 0xFFFFFFFF).astype(np.int32)
