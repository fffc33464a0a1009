"""Finds promising matching orders, by dynamic programming over the sets of matched vertices.

Its prices are rough and ignore the restrictions. They only draw up a short list, which the planner
then prices in full.
"""

from collections.abc import Callable
from operator import itemgetter

from gm.cost.cardinality import Estimator, GraphModel
from gm.cost.pricer import row_cost
from gm.cost.prices import PRICES
from gm.cost.thresholds import THRESHOLDS, Thresholds
from gm.frozen import frozen
from gm.plan.shape import ANYWHERE, FREE, Shape, components, members
from gm.scheduler.prefix import closes_wedges
from gm.scheduler.symmetry import symmetry_of
from gm.scheduler.tree import LoopTree, boundary

Priced = tuple[float, LoopTree]

# Sizes are not known yet, so a step is priced with loops of 10 iterations and rows of 6 words.
_ITERATION = PRICES.iteration + PRICES.loop / 10
_BIT_STEP = PRICES.bit_operation + 6 * PRICES.word
_LIST_STEP = PRICES.list_operation + PRICES.loop
_ELEMENT = (PRICES.merged + PRICES.probed) / 2


@frozen
class SearchSpace:
    """What the orders may rely on."""

    leaves: bool
    """The last vertices are counted, not visited."""
    bits: bool
    split: bool = False
    """Independent parts become branches."""
    tables: bool = False
    table_share: float = 1.0
    thresholds: Thresholds = THRESHOLDS
    check: Callable[[], None] = lambda: None
    """It is called now and then, and may raise."""


def promising_trees(
    shape: Shape, model: GraphModel, space: SearchSpace, greedy: bool
) -> list[Priced]:
    """Connected orders, the most promising first. A greedy search takes time polynomial in size."""
    estimator = model.derived.get((shape, "estimator"), lambda: Estimator(model, shape))
    comparing = not greedy
    roots = symmetry_of(shape).representatives(shape.everything)
    if greedy or len(shape) > space.thresholds.exhaustive_up_to:
        roots.sort(key=lambda v: (estimator.count(1 << v), -shape.joined[v].bit_count()))
        roots, greedy = roots[: 1 if greedy else space.thresholds.greedy_roots], True
    found = [
        priced
        for root in roots
        for priced in _Search(shape, estimator, space, root, greedy, comparing).at(
            0, shape.everything, root
        )
    ]
    return sorted(found, key=itemgetter(0))


class _Search:
    def __init__(
        self,
        shape: Shape,
        estimator: Estimator,
        space: SearchSpace,
        root: int,
        greedy: bool,
        comparing: bool,
    ) -> None:
        self._shape, self._space, self._root, self._greedy = shape, space, root, greedy
        self._comparing = comparing or space.tables
        self._count = estimator.count
        self._statistics = estimator.model.statistics
        self._matrix_row = row_cost(self._statistics)
        self._open_levels = space.thresholds.open_levels
        self._anchor = 0 if shape.anchor is None else 1 << shape.anchor
        self._known: dict[tuple[int, int, bool], list[Priced]] = {}

    def at(self, matched: int, part: int, vertex: int, top: bool = True) -> list[Priced]:
        """Ways to match `part` that begin with `vertex`. `top` is false inside a table."""
        rest, inside = part ^ 1 << vertex, matched | 1 << vertex
        if not rest:
            visited = not self._space.leaves or part == self._anchor
            return [(self._count(inside) * _ITERATION * visited, LoopTree(vertex))]
        parts = components(self._shape.linked, rest) if self._space.split else [rest]
        parts.sort(key=lambda p: (p & self._anchor, p.bit_count()))
        *others, main = (self._branch(inside, p, vertex, top) for p in parts)
        cost = self._count(inside) * _ITERATION + sum(ways[0][0] for ways in others)
        side = tuple(ways[0][1] for ways in others)
        return [(cost + price, LoopTree(vertex, (*side, tree))) for price, tree in main]

    def _branch(self, matched: int, part: int, latest: int, top: bool) -> list[Priced]:
        steps = self._steps(matched, part, latest, top) if self._comparing else 0
        ways = [(steps + price, tree) for price, tree in self._ways(matched, part, top)]
        if tabled := self._tabled(matched, part):
            bar = self._space.thresholds.table_margin * (tabled[0] + 1)
            ways = sorted([*(way for way in ways if way[0] < bar), tabled], key=itemgetter(0))
        return ways if top and matched.bit_count() < self._open_levels else ways[:1]

    def _ways(self, matched: int, part: int, top: bool) -> list[Priced]:
        if (matched, part, top) not in self._known:
            self._space.check()
            ways = [
                (price + self._reach_cost(matched, v), tree)
                for v in self._next(matched, part, top)
                for price, tree in self.at(matched, part, v, top)
            ]
            self._known[matched, part, top] = sorted(ways, key=itemgetter(0))
        return self._known[matched, part, top]

    def _next(self, matched: int, part: int, top: bool) -> list[int]:
        joined = self._shape.joined
        choices = [v for v in members(part) if joined[v] & matched]
        if self._greedy:
            return [min(choices, key=lambda v: self._urgency(matched, part, v))]
        if top and self._space.tables and matched == 1 << self._root:
            choices += [v for v in members(part) if self._within_reach(v, part)]
        if len(choices) > 1 and matched.bit_count() < self._open_levels:
            return symmetry_of(self._shape).representatives(sum(1 << v for v in choices), matched)
        return choices

    def _urgency(self, matched: int, part: int, vertex: int) -> tuple[bool, float, int]:
        """Vertices that nothing waits for go last; otherwise the fewest partial matches win."""
        waiting = (self._shape.joined[vertex] & part).bit_count()
        return not waiting, self._count(matched | 1 << vertex), -waiting

    def _within_reach(self, vertex: int, part: int) -> bool:
        shape, root = self._shape, self._root
        between = shape.joined[root] & shape.joined[vertex] & part
        return bool(between) and shape.links[root][vertex] == FREE

    def _reach_cost(self, matched: int, vertex: int) -> float:
        return 0 if self._shape.joined[vertex] & matched else self._statistics.squared_degrees

    def _steps(self, matched: int, part: int, latest: int, top: bool) -> float:
        """The set operations that matching `latest` sets off for the vertices of `part`."""
        shape, iterations = self._shape, self._count(matched)
        cost, seen = 0.0, set()
        for v in members(part & shape.linked[latest]):
            joined, linked = shape.joined[v] & matched, shape.linked[v] & matched
            plain = linked == 1 << latest and shape.domains[v] == ANYWHERE
            if not joined or plain or (joined, linked) in seen:
                continue
            seen.add((joined, linked))
            if top and self._space.tables and closes_wedges(shape, self._root, v, latest):
                cost += iterations * PRICES.vertex_lookup
            elif top and joined >> self._root & 1 and self._space.bits:
                # The second loop stands for building the matrix.
                cost += iterations * (self._matrix_row if matched.bit_count() == 2 else _BIT_STEP)
            else:
                steps = linked.bit_count() - 1 if joined == 1 << latest else 1
                scanned = self._count(matched, latest) + self._count(matched | 1 << v)
                cost += max(steps, 1) * (iterations * _LIST_STEP + scanned * _ELEMENT)
        return cost

    def _tabled(self, matched: int, part: int) -> Priced | None:
        """The branch as a table, if it hangs on one vertex or one edge of those matched."""
        if not self._space.tables or part & self._anchor:
            return None
        shape, keys = self._shape, boundary(self._shape, part)
        first, last = next(members(keys)), keys.bit_length() - 1
        on_edge = keys.bit_count() == 2 and shape.joined[first] >> last & 1
        # With nothing else matched, no entry is read twice, unless by another pattern.
        shared = self._space.table_share < 1 and part.bit_count() == 1
        if (keys == matched and not shared) or not (first == last or on_edge):
            return None
        if (
            first == last
            and part.bit_count() == 1
            and shape.domains[part.bit_length() - 1] == ANYWHERE
        ):
            return None  # a degree is at hand already
        if max(self._statistics.max_degree, 2) ** part.bit_count() >= 1 << 63:
            return None  # an entry is one machine word
        price, tree = self._ways(keys, part, False)[0]
        price += self._steps(keys, part, last, False)
        iterations = self._count(matched)
        filled = min(1.0, iterations / max(self._count(keys), 1e-9))
        lookups = iterations * (PRICES.edge_lookup if on_edge else PRICES.vertex_lookup)
        return lookups + filled * price * self._space.table_share, tree._replace(tabled=True)
