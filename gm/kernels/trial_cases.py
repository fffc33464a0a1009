"""Random arguments, for checking and timing operations.

Two numbers shape a case. For lists they are the lengths of a and of the others. For bitsets they
are the members of a set, and the bits that it has room for.
"""

from __future__ import annotations  # or they would import numpy.random, which is slow

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gm.kernels.arrays import Vertices
from gm.plan.ir import Signature

Case = dict[str, Any]
"""The arguments by name. It has `out` only if the kernel also reads that array."""
Random: TypeAlias = "np.random.Generator"

LAST_VERTEX = 2**32 - 2

_AROUND_VECTORS = (*range(35), 47, 48, 49, 63, 64, 65)
_LONG = (127, 128, 129, 255, 256, 257, 600, 5000)
_ROOMS = (1, 5, 11, 12, 33, 63, 64, 65, 100, 128, 129, 192, 256, 257, 512, 513, 1024, 1100, 2049)
_SKEWED = (0, 1, 2, 3, 9, 16, 17, 100, 600)


class Draw(NamedTuple):
    """What one case is made from."""

    rng: Random
    few: int
    many: int
    vertices: int
    """The members of lists are below this."""

    def subset(self, size: int, among: int | None = None) -> Vertices:
        chosen = self.rng.choice(self.vertices if among is None else among, size, replace=False)
        return np.sort(chosen).astype(np.uint32)

    def one_of(self, *numbers: int) -> int:
        return int(numbers[self.rng.integers(len(numbers))])


class Cases(NamedTuple):
    sizes: Callable[[], list[tuple[int, int]]]
    """The pairs of numbers to check."""
    arguments: Callable[[Draw], Case]
    """It may leave out the lengths of lists, and give more than the kernel takes."""
    variant: Callable[[Draw, Case], Case] | None = None
    """A harder form of a case, which is checked too."""

    def random(self, kernel: Signature, rng: Random, few: int, many: int, spread: int) -> Case:
        """The members of lists are drawn from `spread` times as many vertices."""
        draw = Draw(rng, few, many, spread * max(few, many) + 1)
        return _fitted(self.arguments(draw), dict(kernel.parameters))

    def to_check(self, kernel: Signature) -> list[Case]:
        return _drawn(self, tuple(name for name, _ in kernel.parameters if name != "out"))


@lru_cache(maxsize=8)
def _drawn(cases: Cases, names: tuple[str, ...]) -> list[Case]:
    """Operations that differ only in their result share these."""
    rng, drawn = np.random.default_rng(0), []
    for few, many in cases.sizes():
        draw = Draw(rng, few, many, (1, 2, 5)[rng.integers(3)] * max(few, many) + 1)
        drawn.append(case := _fitted(cases.arguments(draw), names))
        if cases.variant:
            drawn.append(_fitted(cases.variant(draw, case), names))
    return drawn


def _fitted(case: Case, names: Iterable[str]) -> Case:
    case = case | {f"n{name}": len(x) for name, x in case.items() if isinstance(x, np.ndarray)}
    return {name: case[name] for name in (*names, "out") if name in case}


def list_sizes() -> list[tuple[int, int]]:
    """Every pair of lengths around the widths of vectors, and skewed lengths."""
    pairs = [*product(_AROUND_VECTORS, _AROUND_VECTORS), *product(_SKEWED, _LONG)]
    return [*pairs, *product(_LONG, _SKEWED + _LONG)]


def bitset_sizes() -> list[tuple[int, int]]:
    """Every width of row, from empty to full."""
    shares = (0, 0.02, 0.1, 0.5, 0.9, 1)
    sizes = [(round(room * share), room) for room in _ROOMS for share in shares]
    return sizes + [
        (min(few, room), room) for few in _AROUND_VECTORS for room in (64, 128, 256, 512)
    ]


def moved_up(draw: Draw, case: Case) -> Case:
    """The same lists with high vertices, which show up a signed comparison."""
    last = draw.one_of(LAST_VERTEX, 2**31 + min(draw.few, draw.many))
    lists = {name: value for name, value in case.items() if isinstance(value, np.ndarray)}
    shift = last - max(int(members.max(initial=0)) for members in lists.values())
    bound = {"bound": min(case["bound"] + shift, LAST_VERTEX + 1)} if "bound" in case else {}
    return case | bound | {name: members + np.uint32(shift) for name, members in lists.items()}


def in_place(draw: Draw, case: Case) -> Case:
    """The same bitsets, with one of them as the output."""
    return case | {"out": case["b" if "b" in case and draw.rng.random() < 0.5 else "a"]}
