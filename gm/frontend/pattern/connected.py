"""Every connected graph of a given size, by orderly generation.

A numbered graph is a tuple of rows: row v has a bit for each earlier vertex, the earliest highest.
Of all its numberings, the one with the greatest tuple stands for the graph. Dropping its last row
leaves another such tuple, so each graph grows from exactly one parent.
"""

from functools import cache

Rows = tuple[int, ...]
Edges = list[tuple[int, int]]


def connected_graphs(size: int) -> list[Edges]:
    """Fewest edges first, and among equals the greatest rows first."""
    return sorted(map(_edges, sorted(_greatest_rows(size), reverse=True)), key=len)


@cache
def _greatest_rows(size: int) -> list[Rows]:
    if size == 1:
        return [(0,)]
    # A new row that began with more than the row before it would be better placed first.
    grown = (
        (*parent, row)
        for parent in _greatest_rows(size - 1)
        for row in range(1, 2 * parent[-1] + 2)
    )
    return [rows for rows in grown if _is_greatest(rows)]


def _edges(rows: Rows) -> Edges:
    return [(u, v) for v, row in enumerate(rows) for u in range(v) if row >> (v - 1 - u) & 1]


def _is_greatest(rows: Rows) -> bool:
    adjacent = [[0] * len(rows) for _ in rows]
    for u, v in _edges(rows):
        adjacent[u][v] = adjacent[v][u] = 1

    def can_beat(placed: int, waiting: dict[int, int]) -> bool:
        """`waiting` holds the row that each unplaced vertex would have if it came next."""
        if not waiting:
            return False
        return max(waiting.values()) > rows[placed] or any(
            can_beat(placed + 1, {w: 2 * r + adjacent[v][w] for w, r in waiting.items() if w != v})
            for v, row in waiting.items()
            if row == rows[placed]
        )

    return not can_beat(0, dict.fromkeys(range(len(rows)), 0))
