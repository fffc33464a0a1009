"""Places the vertices of a small graph in the plane, the same way every time.

Points are complex numbers. Several layouts are tried, and the clearest is turned upright.
"""

from cmath import phase, rect
from collections.abc import Collection, Iterator
from itertools import combinations, product
from math import inf, tau
from random import Random

Pair = tuple[int, int]
Points = list[complex]

_ATTEMPTS = 12
_SWEEPS = 120
_OVERSHOOT = 1.9
"""Moving past the target straightens long paths in far fewer sweeps."""
_CLEARANCE = 0.3
"""How far a line should stay from the vertices it passes, when the closest two are 1 apart."""


def layout(size: int, edges: Collection[Pair], non_edges: Collection[Pair] = ()) -> Points:
    """A point for each vertex, their mean at 0 and the closest two being 1 apart.

    As in SVG, the imaginary axis points down. Non-edges pull nothing together, but get room.
    """
    if size < 2:
        return [0j] * size
    distances = _distances(size, edges)
    candidates = [_spaced(points) for points in _candidates(distances)]
    # Rounding settles ties by order, not by the last bits of a float.
    best = min(candidates, key=lambda p: round(_clutter(p, edges, non_edges, distances), 2))
    return _upright(best, edges)


def _distances(size: int, edges: Collection[Pair]) -> list[list[float]]:
    table = [[0 if u == v else inf for v in range(size)] for u in range(size)]
    for u, v in edges:
        table[u][v] = table[v][u] = 1
    for via, u, v in product(range(size), repeat=3):
        table[u][v] = min(table[u][v], table[u][via] + table[via][v])
    apart = 1 + max(distance for row in table for distance in row if distance < inf)
    return [[min(distance, apart) for distance in row] for row in table]


def _candidates(distances: list[list[float]]) -> Iterator[Points]:
    size = len(distances)
    ring = _ring(size)
    yield ring
    if size > 5 and sum(row.count(1) for row in distances) > 0.85 * size * (size - 1):
        return  # A near-clique is only recognisable as a ring.
    hub = min(range(size), key=lambda v: sum(distances[v]))
    rim = _ring(size - 1)
    yield [*rim[:hub], 0j, *rim[hub:]]
    random = Random(0)
    for _ in range(_ATTEMPTS if size <= 16 else _ATTEMPTS // 3):
        start = [complex(random.random(), random.random()) for _ in range(size)]
        relaxed = _relaxed(start, distances)
        # Dense graphs relax into lines through vertices, which a ring in the same order avoids.
        centre = sum(relaxed) / size
        order = sorted(range(size), key=lambda v: phase(relaxed[v] - centre))
        yield [ring[order.index(v)] for v in range(size)]
        yield relaxed


def _ring(size: int) -> Points:
    return [rect(1, tau * v / size) for v in range(size)]


def _relaxed(points: Points, distances: list[list[float]]) -> Points:
    """Stress majorisation: each vertex moves to where the others, on average, want it."""
    points = list(points)
    for _, (v, row) in product(range(_SWEEPS), enumerate(distances)):
        wanted, weight = 0j, 0.0
        for other, distance in zip(points, row, strict=True):
            if distance:
                wanted += (other + distance * unit(points[v] - other)) / distance**2
                weight += 1 / distance**2
        points[v] += _OVERSHOOT * (wanted / weight - points[v])
    return points


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def _spaced(points: Points) -> Points:
    centre = sum(points) / len(points)
    closest = max(min(abs(p - q) for p, q in combinations(points, 2)), 1e-6)
    return [(point - centre) / closest for point in points]


def _clutter(
    points: Points,
    edges: Collection[Pair],
    non_edges: Collection[Pair],
    distances: list[list[float]],
) -> float:
    """Lower is clearer: few lines near vertices, few crossings, and lengths true to distance."""
    grazing = sum(
        max(0, 1 - _gap(point, points[u], points[v]) / _CLEARANCE)
        for u, v in [*edges, *non_edges]
        for w, point in enumerate(points)
        if w not in (u, v)
    )
    ratios = [
        abs(points[u] - points[v]) / distances[u][v] for u, v in combinations(range(len(points)), 2)
    ]
    mean = sum(ratios) / len(ratios)
    stress = sum((ratio / mean - 1) ** 2 for ratio in ratios)
    return 6 * grazing + stress + 0.3 * _crossings(points, edges)


def _gap(point: complex, start: complex, end: complex) -> float:
    """The distance from a point to a segment."""
    along = min(max(((point - start) / (end - start)).real, 0), 1)
    return abs(point - start - along * (end - start))


def _crossings(points: Points, edges: Collection[Pair]) -> int:
    sides = {
        (u, v): [((p - points[u]) / (points[v] - points[u])).imag for p in points] for u, v in edges
    }
    return sum(
        sides[a, b][c] * sides[a, b][d] < -1e-9 and sides[c, d][a] * sides[c, d][b] < -1e-9
        for (a, b), (c, d) in combinations(sides, 2)
    )


def _upright(points: Points, edges: Collection[Pair]) -> Points:
    """Turn the layout to be mirrored left and right if it can, and to have level edges."""

    def awkwardness(turned: Points) -> tuple[float, ...]:
        lopsided = max(min(abs(p + q.conjugate()) for q in turned) for p in turned) > 0.05
        width, height = extent(turned).real, extent(turned).imag
        level = [turned[u].imag for u, v in edges if abs((turned[u] - turned[v]).imag) < 0.02]
        return (
            height > 1.7 * width + 0.1,
            lopsided,
            round(height / max(width, 0.1), 1) if lopsided else 0,
            -len(level),
            -round(sum(level), 1),
            round(turned[0].imag, 1),
        )

    axes = [points[u] - points[v] for u, v in combinations(range(len(points)), 2)]
    longest = max(axes, key=lambda axis: round(abs(axis), 2))
    turns = [sign / unit(axis) for axis in [*axes[:64], longest] for sign in (1, -1)]
    best = min(([point * turn for point in points] for turn in turns), key=awkwardness)
    off_axis = next((point.real for point in best if abs(point.real) > 0.05), 0)
    return [-point.conjugate() for point in best] if off_axis > 0 else best


def extent(points: Points) -> complex:
    """The width and height of the box around the points."""
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(max(xs) - min(xs), max(ys) - min(ys))
