"""A matching order, before restrictions and prefix sets are worked out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gm.plan.shape import Shape, mask_of, members


class LoopTree(NamedTuple):
    """A loop over `vertex`, with the independent branches inside it. The last is the main one."""

    vertex: int
    branches: tuple["LoopTree", ...] = ()
    tabled: bool = False
    """The count of this branch is kept in a table."""

    def walk(self) -> Iterator["LoopTree"]:
        yield self
        for branch in self.branches:
            yield from branch.walk()

    @property
    def mask(self) -> int:
        return mask_of(node.vertex for node in self.walk())

    def renamed(self, names: dict[int, int]) -> "LoopTree":
        branches = tuple(branch.renamed(names) for branch in self.branches)
        return LoopTree(names[self.vertex], branches, self.tabled)


def chain(order: Sequence[int]) -> LoopTree:
    """Plain nested loops."""
    return LoopTree(order[0], (chain(order[1:]),) if order[1:] else ())


def boundary(shape: Shape, part: int) -> int:
    """The mask of the vertices outside `part` that constrain it."""
    around = 0
    for v in members(part):
        around |= shape.linked[v]
    return around & ~part
