"""The scheduler's output: a tree of loops, their restrictions and their prefix sets.

Vertices are numbered in matching order, and a loop is known by the vertex that it matches. Plain
enumeration is a chain of loops. Where the unmatched vertices fall into independent parts, a loop
may have several branches, whose counts are multiplied.
"""

from enum import Enum
from functools import cached_property
from typing import NamedTuple

from gm.frozen import frozen
from gm.plan.shape import FREE, Link, Shape, members


class Bounds(NamedTuple):
    """Restrictions: a vertex is smaller than those in `below`, larger than those in `above`."""

    below: int = 0
    above: int = 0

    @property
    def vertices(self) -> int:
        return self.below | self.above

    def common(self, other: "Bounds") -> "Bounds":
        return Bounds(self.below & other.below, self.above & other.above)

    def without(self, other: "Bounds") -> "Bounds":
        return Bounds(self.below & ~other.below, self.above & ~other.above)

    def within(self, mask: int) -> "Bounds":
        return Bounds(self.below & mask, self.above & mask)


UNBOUNDED = Bounds()


class Step(Enum):
    """How a prefix set comes from its source."""

    NEIGHBOURS = "the operand's adjacency list"
    INTERSECT = "the source's members in the operand's list"
    SUBTRACT = "the source's members outside the operand's list"
    FILTER = "the source's members in the users' domain"
    REACH = "the vertices two steps from the root, in no order"
    WEDGES = "the number of the root's neighbours in the operand's list, from the wedge table"


@frozen
class PrefixSet:
    """The paper's C_h(v): what the loops down to h leave of the candidates of v."""

    loop: int
    step: Step
    source: int | None
    """An index into `Schedule.sets`."""
    operand: int
    relation: Link = FREE
    users: int = 0
    """The mask of the vertices whose candidates come from this set."""
    bounds: Bounds = UNBOUNDED
    """The restrictions that hold for every user."""
    counted: bool = False
    """Only its size is needed."""
    needs: int = 1
    """With fewer members than this, nothing below can match."""


@frozen
class Lookup:
    """A branch that depends on one vertex or one edge alone, so each value is computed once."""

    table: "Schedule"
    keys: tuple[int, ...]
    discount: int = 0


@frozen
class Loop:
    parent: int | None
    candidates: int | None
    """An index into `Schedule.sets`; None for a vertex that is given."""
    bounds: Bounds = UNBOUNDED
    avoids: int = 0
    """The mask of matched vertices that may be among the candidates, and must be skipped."""
    leaf: bool = False
    """The candidates are counted and never visited."""
    known: int = 0
    """For a leaf, the mask of matched vertices that are surely among the candidates."""
    discount: int = 0
    """For a leaf, how many candidates are surely taken: `known`, and those of other branches."""
    lookups: tuple[Lookup, ...] = ()


class Wedges(NamedTuple):
    """A table, filled for each root, of the number of two-step paths to each vertex."""

    middle: Bounds
    end: Bounds


@frozen
class Schedule:
    shape: Shape
    loops: tuple[Loop, ...]
    sets: tuple[PrefixSet, ...]
    symmetry: int
    """How many mappings each one that passes the restrictions stands for."""
    injective: bool
    """Whether the loops keep all vertices apart, with none left to a table."""
    given: int = 1
    """How many leading vertices are arguments: the root, or the keys of a table."""
    wedges: Wedges | None = None
    reversible: bool = False
    """For a table on edges, whether both directions have the same value."""

    def __hash__(self) -> int:
        """Schedules are keys of many tables, and those of one shape are few."""
        return hash((self.shape, self.given, len(self.sets), self.symmetry))

    @cached_property
    def children(self) -> tuple[tuple[int, ...], ...]:
        children: list[tuple[int, ...]] = [()] * len(self.loops)
        for v, loop in enumerate(self.loops):
            if loop.parent is not None:
                children[loop.parent] += (v,)
        return tuple(children)

    @cached_property
    def paths(self) -> tuple[int, ...]:
        """For each loop, the mask of the vertices matched inside it: itself and those above."""
        masks: list[int] = []
        for v, loop in enumerate(self.loops):
            masks.append(1 << v | (0 if loop.parent is None else masks[loop.parent]))
        return tuple(masks)

    @cached_property
    def multiplies(self) -> bool:
        """Whether its count has products, and so can grow faster than its loops run."""
        return any(loop.lookups for loop in self.loops) or max(map(len, self.children)) > 1

    def subtree(self, vertex: int) -> int:
        """The mask of the loop and of all those inside it."""
        return sum(1 << v for v, path in enumerate(self.paths) if path >> vertex & 1)

    def towards(self, outer: int, inner: int) -> int:
        """The loop directly inside `outer` on the way down to `inner`."""
        return next(v for v in members(self.paths[inner]) if v > outer)

    def sets_at(self, loop: int) -> list[int]:
        return [index for index, prefix in enumerate(self.sets) if prefix.loop == loop]

    def lineage(self, index: int | None) -> list[int]:
        """A set and the sets that it comes from, the latest first."""
        chain = []
        while index is not None:
            chain.append(index)
            index = self.sets[index].source
        return chain

    def version(self, index: int | None, loop: int) -> int | None:
        """The latest set in the lineage that is ready once `loop` has matched its vertex."""
        while index is not None and self.sets[index].loop > loop:
            index = self.sets[index].source
        return index

    def prefix_of(self, vertex: int, loop: int) -> int | None:
        """The paper's C_loop(vertex), or None if it is not materialised yet."""
        return self.version(self.loops[vertex].candidates, loop)

    def tables(self) -> list["Schedule"]:
        """The distinct tables that the loops read, inner ones first."""
        direct = [lookup.table for loop in self.loops for lookup in loop.lookups]
        return list(dict.fromkeys(t for table in direct for t in [*table.tables(), table]))
