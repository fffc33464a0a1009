"""Prices a plan: nanoseconds on one thread, for the representation that will run."""

from functools import partial

import numpy as np

from gm.cost.cardinality import Estimator, GraphModel
from gm.cost.prices import PRICES, Prices
from gm.cost.statistics import Statistics
from gm.kernels import operations as kernels
from gm.kernels.derived import operation_for
from gm.plan.layout import ROOT_MATRIX_SHARE, THREAD_MEMORY
from gm.plan.plan import BitMatrix, Plan
from gm.plan.schedule import PrefixSet, Schedule, Step, Wedges
from gm.plan.shape import members


def estimator_of(schedule: Schedule, model: GraphModel) -> Estimator:
    return Estimator(model, schedule.shape, [loop.bounds for loop in schedule.loops])


def row_cost(statistics: Statistics, prices: Prices = PRICES) -> float:
    """Of filling one row of a square matrix."""
    return kernels.bits_place.price(prices, statistics.lower_degree)


class Pricer:
    def __init__(
        self,
        schedule: Schedule,
        model: GraphModel,
        table_share: float = 1.0,
        prices: Prices = PRICES,
    ) -> None:
        self._schedule, self._model, self._table_share = schedule, model, table_share
        self._prices = prices
        self._estimator = estimator_of(schedule, model)
        self._count = self._estimator.count
        self.iterations = [self._count(path) for path in schedule.paths]
        for v in schedule.children[0]:
            if schedule.wedges and not schedule.shape.joined[v] & 1:
                reached = model.distinct_ends * self._wedges(schedule.wedges)
                self.iterations[v] = min(self.iterations[v], reached)
        self._tables, self._plain_loops = self._lookups(), self._loops(0)
        self._plain_steps = [self._list_step(index, None) for index in range(len(schedule.sets))]

    def with_lists(self, plan: Plan | None) -> float:
        steps = sum(self._step(index, plan) for index in range(len(self._schedule.sets)))
        return self._plain_loops + steps + self._tables

    def with_bits(self, plan: Plan, matrix: BitMatrix) -> float:
        """The cost of the loops once the matrix is there."""
        prices = self._prices
        cost = self._loops(matrix.fused) + self._tables
        for index, prefix in enumerate(self._schedule.sets):
            if not prefix.users & matrix.inside or prefix.loop == 0:
                cost += self._step(index, plan, pruning=False)
                continue
            kernel = kernels.bits_pairs if matrix.fused >> prefix.loop & 1 else kernels.bits_and
            step = kernel.price(prices, self._words(matrix, prefix.loop))
            if not matrix.inside >> prefix.operand & 1:
                # Rectangular rows are read in no order, and few are read twice in a sparse graph.
                step += prices.cold_row * self._model.distinct_ends
            cost += self.iterations[prefix.loop] * step
        if (v := matrix.narrow) is not None:
            outer = self._schedule.loops[v].parent or 0
            cost += self.iterations[v] * kernels.bits_narrow.price(
                prices, self._words(matrix, outer)
            )
        return cost

    def dispatching(self) -> float:
        """What the interpreter adds to the same loops on lists."""
        visits = zip(self.iterations, self._schedule.loops, strict=True)
        return self._prices.interpreted_iteration * sum(n for n, loop in visits if not loop.leaf)

    def building(self, matrix: BitMatrix) -> float:
        prices, first = self._prices, next(members(matrix.inside))
        rows = 2 * self._model.statistics.edges * (0.5 if matrix.bounds.vertices else 1)
        each = row_cost(self._model.statistics, self._prices)
        words = self._words(matrix, first if self._schedule.loops[first].parent == 0 else 0)
        cost = rows * (each + kernels.bits_mirror.price(prices, words)) * len(matrix.square)
        reached = self._two_steps(matrix.bounds.above)
        return cost + reached * (2 * prices.wedge + prices.matrix_word * words) * len(
            matrix.rectangular
        )

    def rebuilding(self, matrix: BitMatrix) -> float:
        """The cost of a new matrix each time that the narrowing loop begins."""
        rows = self.iterations[matrix.narrow or 0] * len(matrix.square)
        return rows * row_cost(self._model.statistics, self._prices)

    def unfit_share(self, matrix: BitMatrix) -> float:
        """The share of the work under hubs whose matrices do not fit the default memory limit."""
        stats, schedule = self._model.statistics, self._schedule
        columns, room = stats.degrees, 8 * ROOT_MATRIX_SHARE * THREAD_MEMORY
        tallest = stats.max_degree * len(matrix.square) + stats.vertices * len(matrix.rectangular)
        if tallest * stats.max_degree <= room:
            return 0.0
        if matrix.bounds.below:
            columns = np.minimum(columns, 2 * stats.lower_degree)
        reached = np.minimum(
            columns * stats.squared_degrees / max(2 * stats.edges, 1), stats.vertices
        )
        rows = columns * len(matrix.square) + reached * len(matrix.rectangular)
        too_large = rows * columns > room
        if not too_large.any():
            return 0.0
        visited = (v for v, loop in enumerate(schedule.loops) if not loop.leaf)
        busiest = max(visited, key=self.iterations.__getitem__)
        return float(self._estimator.by_root(schedule.paths[busiest]) @ too_large)

    def neighbour_iterations(self) -> float:
        """The sum, over the iterations of the root's main loop, of the root's degree."""
        return self._count(self._schedule.paths[self._schedule.children[0][-1]], 0)

    def _wedges(self, wedges: Wedges) -> float:
        return self._two_steps(wedges.middle.above) / (1 + wedges.end.vertices)

    def _two_steps(self, downhill: int) -> float:
        """The paths of two steps from all roots; `downhill` if the first goes to a lower degree."""
        stats = self._model.statistics
        return 2 * stats.edges * stats.lower_degree if downhill else stats.squared_degrees

    def _loops(self, fused: int) -> float:
        prices = self._prices
        cost = self.iterations[0] * prices.iteration
        for v, loop in enumerate(self._schedule.loops):
            if loop.parent is None or v < self._schedule.given:
                continue
            entries = self.iterations[loop.parent]
            if not loop.leaf:
                cost += entries * prices.loop + (
                    0 if fused >> v & 1 else self.iterations[v] * prices.iteration
                )
            elif not fused >> loop.parent & 1:
                cost += entries * (
                    prices.iteration + kernels.rank.price(prices) * loop.avoids.bit_count()
                )
        if wedges := self._schedule.wedges:
            cost += prices.wedge * self._wedges(wedges)
        return cost

    def _lookups(self) -> float:
        prices, cost = self._prices, 0.0
        for iterations, loop in zip(self.iterations, self._schedule.loops, strict=True):
            for lookup in loop.lookups:
                table = self._model.derived.get(
                    (lookup.table, prices), partial(Pricer, lookup.table, self._model, 1.0, prices)
                )
                entries = table.iterations[len(lookup.keys) - 1] + 1e-9
                filled = min(iterations, entries / (1 + lookup.table.reversible))
                cost += iterations * (
                    prices.vertex_lookup if len(lookup.keys) == 1 else prices.edge_lookup
                )
                cost += self._table_share * filled / entries * table.with_lists(None)
        return cost

    def _step(self, index: int, plan: Plan | None, pruning: bool = True) -> float:
        aided = plan and (plan.kernel_calls or index in plan.probe_for or index in plan.pruned_for)
        return self._list_step(index, plan, pruning) if aided else self._plain_steps[index]

    def _list_step(self, index: int, plan: Plan | None, pruning: bool = True) -> float:
        schedule, prices = self._schedule, self._prices
        prefix = schedule.sets[index]
        iterations = self.iterations[prefix.loop]
        if plan and index in plan.skipped:
            return 0.0
        if prefix.step == Step.WEDGES:
            return iterations * prices.probed
        if prefix.source is None:
            return iterations * (
                prices.iteration
                + kernels.rank.price(prices) * bool(prefix.bounds.vertices & ~(1 << prefix.loop))
            )
        source = self._source_total(prefix)
        if prefix.step == Step.FILTER:
            return iterations * prices.list_operation + kernels.keep_marked.price(prices, source)
        if plan and (call := plan.call_for.get(index)):
            read = (schedule.sets[i].operand for i in call.operands if i != call.start)
            rows = (self._row_total(prefix, vertex) for vertex in read)
            cost = operation_for(call.expression).price(prices, source, *rows)
            return iterations * prices.list_operation + cost
        row = self._row_total(prefix, prefix.operand)
        merge = kernels.intersect if prefix.step == Step.INTERSECT else kernels.subtract
        cost = merge.price(prices, source, row)
        if plan and index in plan.probe_for:
            scanned = source if prefix.operand < prefix.loop else row
            cost = min(cost, kernels.keep_marked.price(prices, scanned))
        if plan and pruning and index in plan.pruned_for:
            built = schedule.paths[plan.pruned[plan.pruned_for[index]].loop] | 1 << prefix.loop
            scanned = self._count(built, prefix.loop)
            if plan.pruned[plan.pruned_for[index]].lower:
                scanned = min(scanned, self._count(built) * self._model.statistics.lower_degree)
            building = self._count(built) * prices.pruned_row + 2 * prices.merged * scanned
            cost = min(cost, building + iterations * prices.search + 2 * source * prices.merged)
        return iterations * prices.list_operation + cost

    def _row_total(self, prefix: PrefixSet, vertex: int) -> float:
        """The summed length of the vertex's list, as cut by the set's bounds."""
        total = self._count(self._schedule.paths[prefix.loop], vertex)
        if prefix.bounds.below >> vertex:  # by the vertex itself, or by a later and smaller one
            return min(total, self.iterations[prefix.loop] * self._model.statistics.lower_degree)
        return total * (0.7 if prefix.bounds.vertices else 1)

    def _source_total(self, prefix: PrefixSet) -> float:
        sets = [self._schedule.sets[i] for i in self._schedule.lineage(prefix.source)]
        whole = self._row_total(prefix, sets[-1].operand)
        if all(earlier.step not in (Step.INTERSECT, Step.FILTER) for earlier in sets):
            return whole
        result = self._count(self._schedule.paths[prefix.loop] | prefix.users & -prefix.users)
        kept = (
            self._model.closing[2] if prefix.step == Step.INTERSECT else 1 - self._model.closing[2]
        )
        return min(whole, result / max(kept, 0.01))

    def _words(self, matrix: BitMatrix, loop: int) -> float:
        """The mean row width that the iterations of a loop see."""
        size = self._count(self._schedule.paths[loop], 0) / max(self.iterations[loop], 1e-9)
        if matrix.bounds.below:
            size = min(size, 2 * self._model.statistics.lower_degree)
        if matrix.narrow is not None and self._schedule.paths[loop] >> matrix.narrow & 1:
            size *= 2 * self._model.closing[1]
        return 1 + size / 48
