"""The operations on lists.

A list is an ascending array of distinct 32-bit vertices with its length. An output list has room
for its result and for `layout.SLACK` more.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from gm.kernels.arrays import Vertices, held_by
from gm.kernels.idioms import one_if
from gm.kernels.record import Family, operation
from gm.kernels.trial_cases import Case, Cases, Draw, list_sizes, moved_up
from gm.plan.builder import Builder
from gm.plan.ir import BYTES, INT, VERTICES, Expr, select

_A, _B, _OUT = {"a": VERTICES, "na": INT}, {"b": VERTICES, "nb": INT}, {"out": VERTICES}


def _merge(
    code: Builder, a: Expr, na: Expr, b: Expr, nb: Expr, out: Expr | None = None, *, common: bool
) -> Expr:
    size, i, j = (code.variable(name, 0) for name in ("size", "i", "j"))

    def keep(member: Expr, kept: Expr | int) -> None:
        if out is not None:
            code.store(out, size, member)
        code.assign(size, size + kept)

    with code.repeat_while((i < na) & (j < nb)):
        left, right = code.let("left", a[i]), code.let("right", b[j])
        keep(left, one_if(left.equals(right) if common else left < right))
        code.assign(i, i + one_if(left <= right))
        code.assign(j, j + one_if(right <= left))
    if not common:
        with code.loop("rest", i, na) as rest:
            keep(a[rest], 1)
    return size


def _two_lists(draw: Draw) -> Case:
    return {"a": draw.subset(draw.few), "b": draw.subset(draw.many)}


_merging = partial(
    operation,
    family=Family.MERGE,
    cases=Cases(list_sizes, _two_lists, moved_up),
    # A merge, or a search for each member of the shorter list.
    price=lambda prices, na, nb: min((na + nb) * prices.merged, min(na, nb) * 2 * prices.search),
    core=True,
)


@_merging(INT, _A | _B | _OUT, body=partial(_merge, common=True))
def intersect(a: Vertices, b: Vertices) -> Vertices:
    """Writes the members of both lists, and returns how many."""
    return a[held_by(a, b)]


@_merging(INT, _A | _B, body=partial(_merge, common=True))
def intersect_count(a: Vertices, b: Vertices) -> int:
    """How many members both lists have."""
    return len(intersect.reference(a, b))


@_merging(INT, _A | _B | _OUT, body=partial(_merge, common=False))
def subtract(a: Vertices, b: Vertices) -> Vertices:
    """Writes the members of a that b lacks, and returns how many."""
    return a[~held_by(a, b)]


@_merging(INT, _A | _B, body=partial(_merge, common=False))
def subtract_count(a: Vertices, b: Vertices) -> int:
    """How many members of a that b lacks."""
    return len(subtract.reference(a, b))


def _bisect(code: Builder, a: Expr, na: Expr, bound: Expr) -> Expr:
    low, high = code.variable("low", 0), code.variable("high", na)
    with code.repeat_while(low < high):
        middle = code.let("middle", (low + high) >> 1)
        member = code.let("member", a[middle])
        code.assign(low, select(member < bound, middle + 1, low))
        code.assign(high, select(member < bound, high, middle))
    return low


def _list_and_bound(draw: Draw) -> Case:
    return {"a": draw.subset(draw.few), "bound": int(draw.rng.integers(draw.vertices + 1))}


@operation(
    INT,
    _A | {"bound": INT},
    family=Family.SEARCH,
    cases=Cases(list_sizes, _list_and_bound, moved_up),
    price=lambda prices: prices.search,
    body=_bisect,
    inline=True,
    core=True,
)
def rank(a: Vertices, bound: int) -> int:
    """How many members are below the bound. A bounded operation is one on a list cut at a rank."""
    return int(np.count_nonzero(a < bound))


def _probe(
    code: Builder, a: Expr, na: Expr, marks: Expr, mark: Expr, out: Expr | None = None
) -> Expr:
    size = code.variable("size", 0)
    with code.loop("i", 0, na) as i:
        member = code.let("member", a[i])
        if out is not None:
            code.store(out, size, member)
        code.assign(size, size + one_if(marks[member].equals(mark)))
    return size


def _list_and_marks(draw: Draw) -> Case:
    marks = np.zeros(draw.vertices + 3, np.uint8)
    marks[draw.subset(draw.many)] = draw.rng.choice([1, 1, 255], draw.many)
    return {"a": draw.subset(draw.few), "marks": marks, "mark": draw.one_of(0, 1, 255)}


_MARKS = {"marks": BYTES, "mark": INT}
_probing = partial(
    operation,
    family=Family.PROBE,
    cases=Cases(list_sizes, _list_and_marks),
    price=lambda prices, na: na * prices.probed,
    body=_probe,
    core=True,
)


@_probing(INT, _A | _MARKS | _OUT)
def keep_marked(a: Vertices, marks: NDArray[np.uint8], mark: int) -> Vertices:
    """Writes the members v with `marks[v] == mark`. a may be unsorted; marks has 3 spare bytes."""
    return a[np.equal(marks[a], mark)]


@_probing(INT, _A | _MARKS)
def count_marked(a: Vertices, marks: NDArray[np.uint8], mark: int) -> int:
    """How many members v have `marks[v] == mark`."""
    return len(keep_marked.reference(a, marks, mark))
