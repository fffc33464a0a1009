"""Turns a tree of loops into schedules, one for each choice of the restrictions' directions."""

from dataclasses import replace
from functools import lru_cache
from math import prod

from gm.plan.schedule import Bounds, Lookup, Loop, Schedule
from gm.plan.shape import ANYWHERE, EDGE, Shape, all_others, mask_of, members
from gm.scheduler.membership import may_hold, must_hold
from gm.scheduler.prefix import with_prefix_sets
from gm.scheduler.restrictions import bounds_of, families, find_restrictions
from gm.scheduler.symmetry import Symmetry
from gm.scheduler.tree import LoopTree, boundary


class Outline:
    """All that follows from the tree alone, in the numbering of the shape as it was asked.

    With `split`, the loops keep two vertices apart only where that is free. `distinct` records
    where they do, so that gm.counting can take the other mappings back out. The outline of a table
    begins with its `keys`, which are given.
    """

    def __init__(
        self,
        shape: Shape,
        tree: LoopTree,
        *,
        leaves: bool,
        split: bool = False,
        keys: int = 0,
        restricting: bool = True,
    ) -> None:
        self.shape, self.tree, self.split, self._given = shape, tree, split, max(keys, 1)
        self.order: list[int] = []
        self.distinct = list(shape.joined)
        self._above: dict[int, int] = {}
        self._parents: dict[int, int | None] = {}
        self._leaves = 0
        self._tables: dict[int, tuple[Schedule, list[int]]] = {}
        self._taken: dict[int, int] = {}
        self._visit(tree, None, leaves)
        self._discount_leaves()
        self._reordered = shape.reordered(self.order)
        fixed = mask_of(self.order[:keys] if restricting else self.order)
        self._chain = find_restrictions(shape, self.order, fixed, self.distinct, self._restrictable)
        self.families = families(self._chain)
        self._schedules: dict[tuple[int, bool], Schedule] = {}

    @property
    def injective(self) -> bool:
        return all_others(self.distinct)

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(self.order.index(v) if v in self.order else -1 for v in range(len(self.shape)))

    def schedule(self, rising: int = 0, wedge_table: bool = False) -> Schedule:
        """Later vertices are smaller than those that restrict them, but larger if in `rising`."""
        if (rising, wedge_table) not in self._schedules:
            self._schedules[rising, wedge_table] = with_prefix_sets(self._bare(rising), wedge_table)
        return self._schedules[rising, wedge_table]

    def _bare(self, rising: int) -> Schedule:
        bounds = bounds_of(self._chain, len(self.shape), rising)
        return Schedule(
            self._reordered,
            tuple(self._loop(v, bounds) for v in self.order),
            sets=(),
            symmetry=prod(1 + restriction.others.bit_count() for restriction in self._chain),
            injective=self.injective and not self._tables,
            given=self._given,
        )

    def _visit(self, node: LoopTree, parent: int | None, leaves: bool) -> None:
        v = node.vertex
        self._parents[v] = parent
        self._above[v] = 0 if parent is None else self._above[parent] | 1 << parent
        counted = leaves and not node.branches and v != self.shape.anchor and parent is not None
        self._leaves |= counted << v
        if node.tabled:
            self._tabulate(node)
            return
        self.order.append(v)
        if not (counted and self.split):
            self._separate(v, self._above[v])
        for branch in node.branches:
            self._visit(branch, v, leaves)

    def _separate(self, vertex: int, others: int) -> None:
        self.distinct[vertex] |= others
        for v in members(others):
            self.distinct[v] |= 1 << vertex

    def _tabulate(self, branch: LoopTree) -> None:
        keys = [v for v in self.order if boundary(self.shape, branch.mask) >> v & 1]
        order = [*keys, *(node.vertex for node in branch.walk())]
        tree = branch._replace(tabled=False).renamed({v: i for i, v in enumerate(order)})
        for key in reversed(range(len(keys))):
            tree = LoopTree(key, (tree,))
        shape = _table_shape(replace(self.shape, anchor=None).reordered(order), len(keys))
        table, distinct = _table(shape, tree, len(keys))
        for i, v in enumerate(order):
            self._separate(v, mask_of(order[j] for j in members(distinct[i])))
        self._tables[branch.vertex] = table, keys

    def _discount_leaves(self) -> None:
        """Keep each leaf apart from the vertices that its candidates surely hold: a subtraction."""
        if not self.split:
            return
        shape = self.shape
        settled = mask_of(self.order) & ~self._leaves
        for leaf in sorted(members(self._leaves), key=lambda v: -shape.linked[v].bit_count()):
            taken = self.distinct[leaf] & ~shape.joined[leaf]  # by the leaf's own table
            already = taken
            for other in sorted(
                members(settled & ~taken), key=lambda v: not self._above[leaf] >> v & 1
            ):
                if must_hold(shape, leaf, other) and not taken & ~self.distinct[other]:
                    taken |= 1 << other
            self._separate(leaf, taken)
            self._taken[leaf] = taken & ~already
            settled |= 1 << leaf

    def _restrictable(self, vertex: int, orbit: int) -> int:
        part = mask_of(v for v in self.order if orbit >> v & 1 and self._above[v] >> vertex & 1)
        # A bound on a leaf must also hold for the vertices of other branches that it discounts.
        return mask_of(
            v for v in members(part) if not self._taken.get(v, 0) & ~self._above[v] & ~part
        )

    def _loop(self, vertex: int, bounds: list[Bounds]) -> Loop:
        shape, above, parent = self.shape, self._above[vertex], self._parents[vertex]
        leaf = bool(self._leaves >> vertex & 1)
        suspects = [
            v
            for v in members(above & self.distinct[vertex] & ~bounds[vertex].vertices)
            if may_hold(shape, vertex, v, above)
        ]
        known = mask_of(v for v in suspects if leaf and must_hold(shape, vertex, v, bounds))
        return Loop(
            parent=None if parent is None else self.order.index(parent),
            candidates=None,
            bounds=Bounds(*map(self._renamed, bounds[vertex])),
            avoids=self._renamed(mask_of(suspects) & ~known),
            leaf=leaf,
            known=self._renamed(known),
            discount=(known | self._taken.get(vertex, 0) & ~above).bit_count(),
            lookups=tuple(
                Lookup(table, tuple(map(self.order.index, keys)), self._taken.get(v, 0).bit_count())
                for v, (table, keys) in self._tables.items()
                if self._parents[v] == vertex
            ),
        )

    def _renamed(self, mask: int) -> int:
        return mask_of(self.order.index(v) for v in members(mask)) if mask else 0


outline_of = lru_cache(maxsize=4096)(Outline)
"""An outline depends on no graph, and its callers leave it as it is."""


@lru_cache(maxsize=1024)
def _table(shape: Shape, tree: LoopTree, keys: int) -> tuple[Schedule, list[int]]:
    """Its schedule, and which of its vertices that keeps apart."""
    inner = Outline(shape, tree, leaves=True, split=True, keys=keys)
    table = inner.schedule()
    if keys == 2 and inner.injective:
        # An automorphism that only takes the first key to the second is not enough.
        keyed = Symmetry(shape.links, [(d, v < 2) for v, d in enumerate(shape.domains)])
        table = replace(table, reversible=keyed.orbit(0) == 0b11)
    return table, inner.distinct


def _table_shape(shape: Shape, keys: int) -> Shape:
    """Forget all about the keys but that they are adjacent, so that more branches share a table."""
    links = tuple(
        tuple(EDGE if u != v and max(u, v) < keys else link for v, link in enumerate(row))
        for u, row in enumerate(shape.links)
    )
    return Shape(links, (ANYWHERE,) * keys + shape.domains[keys:])
