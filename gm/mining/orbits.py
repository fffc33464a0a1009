"""Graphlet orbit counts."""

from functools import cache
from typing import Any

from numpy.typing import NDArray

from gm.driver.options import Options, is_whole
from gm.driver.pipeline import Driver
from gm.driver.target import Target
from gm.errors import QueryError
from gm.frontend.pattern import Pattern
from gm.frontend.query.counts import anchored
from gm.frontend.query.resolve import shape_of
from gm.io.collections.collection import as_data

# Only the customary numbering, as ORCA has it: each graphlet, with a vertex of each of its orbits
# in turn. The comment is the number of the first.
_NUMBERING = (
    ("a-b", "a"),  # 0
    ("a-b, a-c", "ba"),  # 1
    ("a-b-c-a", "a"),  # 3
    ("a-b, a-c, b-d", "ca"),  # 4
    ("a-b, a-c, a-d", "ba"),  # 6
    ("a-b, a-c-d-b", "a"),  # 8
    ("a-b-c-a, a-d", "dba"),  # 9
    ("a-b-c-a, a-d-b", "ca"),  # 12
    ("a-b-c-a, a-d-b, c-d", "a"),  # 14
    ("a-b, a-c, b-d, c-e", "dba"),  # 15
    ("a-b, a-c, a-d, b-e", "ecba"),  # 18
    ("a-b, a-c, a-d, a-e", "ba"),  # 22
    ("a-b-c-a, a-d, b-e", "dca"),  # 24
    ("a-b-c-a, a-d-e", "edba"),  # 27
    ("a-b-c-a, a-d, a-e", "dba"),  # 31
    ("a-b, a-c, b-d-e-c", "a"),  # 34
    ("a-b, a-c, a-d, b-e-c", "deba"),  # 35
    ("a-b-c-a, a-d-b, a-e", "ecba"),  # 39
    ("a-b-c-a, a-d-e-a", "ba"),  # 43
    ("a-b-c-a, a-d-b, c-e", "edca"),  # 45
    ("a-b, a-c, a-d-e-b, c-e", "ba"),  # 49
    ("a-b-c-a, a-d-e-b", "dca"),  # 51
    ("a-b-c-a, a-d-b-e-a", "ca"),  # 54
    ("a-b-c-a, a-d-b, a-e, c-d", "eba"),  # 56
    ("a-b-c-a, a-d-b, a-e-c", "dba"),  # 59
    ("a-b-c-a, a-d-b, c-e-d", "eca"),  # 62
    ("a-b-c-a, a-d-b-e-a, c-d", "eca"),  # 65
    ("a-b-c-a, a-d-b, a-e-c, d-e", "ba"),  # 68
    ("a-b-c-a, a-d-b-e-a, c-d, c-e", "da"),  # 70
    ("a-b-c-a, a-d-b-e-a, c-d-e-c", "a"),  # 72
)


def orbits(graph: object, k: int, **options: Any) -> NDArray[Any]:
    """For each of `graph.ids`, how often it lies in each orbit of graphlets on up to k vertices.

    The columns are in ORCA's order: 15 for k = 4 and 73 for k = 5. Directions and labels are
    ignored. The array is int64 if all counts fit, and holds Python integers if not. `options` are
    those of `Query.using`. Graph i of a `Collection` has the rows from `offsets[i]` to
    `offsets[i + 1]`.
    """
    if not is_whole(k) or k not in (4, 5):
        raise QueryError(f"orbits are counted for k = 4 or 5, not {k!r:.60}")
    checked, (data, _) = Options().updated(options), as_data(graph)
    return Driver(data, checked).count_by(_roles(k, data.directed))


@cache
def _roles(k: int, directed: bool) -> tuple[Target, ...]:
    """A target for each column."""
    graphlets = ((Pattern.parse(text), names) for text, names in _NUMBERING)
    return tuple(
        anchored(
            Target(shape_of(pattern, induced=True, directed=directed)), pattern.vertices.index(name)
        )
        for pattern, names in graphlets
        if len(pattern.vertices) <= k
        for name in names
    )
