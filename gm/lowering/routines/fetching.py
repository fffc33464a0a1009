"""Asks for adjacency lists ahead of their use.

On a graph larger than the cache, each list costs two misses in a row: its offset, then its members.
Asked for together, many of those misses overlap.
"""

from functools import cache

from gm.plan.builder import Builder
from gm.plan.ir import INT, VERTICES, VOID, WORDS, Const, Expr, Function, minimum
from gm.plan.primitives import prefetch

_AHEAD = 32
_LINES, _PER_LINE = 2, 16


@cache
def fetch_lists() -> Function:
    code = Builder(
        "fetch_lists", VOID, members=VERTICES, count=INT, offsets=WORDS, neighbours=VERTICES
    )
    members, count, offsets, neighbours = code.parameters
    with code.loop("i", 0, count) as i:
        data = code.let("list", neighbours + offsets[members[i]])
        for line in range(_LINES):
            code.do(prefetch(data + line * _PER_LINE))
    return code.finish()


def fetch_ahead(
    code: Builder, members: Expr, at: Expr, end: Expr, offsets: Expr, neighbours: Expr
) -> None:
    """In a loop over the members, asks for the next few lists every so many iterations."""
    with code.when(((at & (_AHEAD - 1)).equals(0)) & (at < end)):
        count = minimum(end - at, Const(INT, _AHEAD))
        code.do(fetch_lists().signature(members + at, count, offsets, neighbours))
