"""Ready-made patterns. Here k is always the number of vertices, which are named a, b, c, ..."""

from gm.frontend.pattern import Pattern, pattern_of
from gm.frontend.pattern import connected as _graphs
from gm.frontend.pattern import names as _names
from gm.frontend.pattern.spec import plain_spec

__all__ = ["clique", "connected", "cycle", "named", "path", "star"]

_LARGEST_CENSUS = 8


def clique(k: int) -> Pattern:
    """k vertices, each adjacent to all the others."""
    return pattern_of(_names.family_member("clique", k))


def cycle(k: int) -> Pattern:
    """k vertices in a ring."""
    return pattern_of(_names.family_member("cycle", k))


def path(k: int) -> Pattern:
    """k vertices in a line."""
    return pattern_of(_names.family_member("path", k))


def star(k: int) -> Pattern:
    """A centre, which comes first, and k - 1 leaves."""
    return pattern_of(_names.family_member("star", k))


def named(name: str) -> Pattern:
    """The pattern called ``triangle``, ``house``, ``5-clique``, ``P3`` or the like."""
    return pattern_of(_names.lookup(str(name)))


def connected(k: int) -> list[Pattern]:
    """Every connected pattern on k vertices, up to 8, in a fixed order: fewest edges first."""
    k = _names.checked_size(k, "the list of all connected patterns", most=_LARGEST_CENSUS)
    return [pattern_of(plain_spec(k, edges)) for edges in _graphs.connected_graphs(k)]
