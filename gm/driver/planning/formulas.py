"""Finds the cheapest formulas for counts."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from gm.cost.cardinality import GraphModel
from gm.counting.conversion import relaxed, without_free_pairs, without_non_edges
from gm.counting.derivation import Derivation
from gm.counting.identities import Identities
from gm.counting.overlaps import quotients
from gm.driver.planning.loops import Choice, LoopPlanner
from gm.plan.plan import Formula, Plan, Sink
from gm.plan.shape import Shape, all_others
from gm.scheduler.symmetry import canonical
from gm.settings import Settings


class FormulaPlanner:
    """Remembers its derivation for each shape, so that formulas share their terms."""

    def __init__(
        self,
        sink: Sink,
        model: GraphModel,
        settings: Settings,
        check: Callable[[], None] = lambda: None,
        identities: Identities | None = None,
    ) -> None:
        """`check` is called now and then, and may raise."""
        self._check, self._identity = check, (identities or Identities()).of
        self._sink, self._model, self._settings = sink, model, settings
        self._thresholds = settings.thresholds
        self._algebra = settings.algebra and sink in (Sink.COUNT, Sink.PER_VERTEX)
        self._loop_planners: dict[Shape, LoopPlanner] = {}
        self._effort = 0
        self._enumerated: dict[Shape, Derivation] = {}
        self._decomposed: dict[Shape, Derivation] = {}
        self._solved: dict[Shape, Derivation] = {}
        self._paid: set[Derivation] = set()

    def formulas(self, wanted: Sequence[tuple[Shape, int]]) -> list[Formula]:
        """For each shape, its number of mappings over the divisor."""
        self._settings = replace(self._settings, patterns=len(wanted))
        shapes = [shape if len(wanted) == 1 else canonical(shape) for shape, _ in wanted]
        # Small and dense patterns first: the others may be derived from them.
        for shape in sorted(set(shapes), key=lambda s: (len(s), -_edges(s), shapes.index(s))):
            self._solved[shape] = self._best(shape) if self._algebra else self.enumerated(shape)
            self._paid.update(self._solved[shape].terms)
        return [
            self._solved[s].formula(divisor) for s, (_, divisor) in zip(shapes, wanted, strict=True)
        ]

    def enumerated(self, shape: Shape) -> Derivation:
        """One chain of loops."""
        if shape not in self._enumerated:
            plan = self._loop_planner(shape).best(split=False)[0].plan
            self._enumerated[shape] = Derivation(shape, plan)
        return self._enumerated[shape]

    def decomposed(self, shape: Shape) -> Derivation:
        """The cheapest of enumerating and of multiplying independent branches."""
        if shape not in self._decomposed:
            quick = self._quick(shape)
            best = self._cheapest(quick, self._splits(shape, quick))
            # No chain beats a split that has no overlap, or that is far cheaper.
            if best is quick or (best.others and not self._spares_search(best, quick)):
                best = self._cheapest(self.enumerated(shape), [best] * (best is not quick))
            self._decomposed[shape] = best
        return self._decomposed[shape]

    def alternatives(self, shape: Shape) -> Iterator[Derivation]:
        """The derivations that there are to choose from, good and bad: for tests and benchmarks."""
        for choice in self._loop_planner(shape).alternatives(split=False):
            yield Derivation(shape, choice.plan)
        if self._algebra:
            for choice in self._loop_planner(shape).alternatives(split=True):
                if (overlaps := self._overlaps(choice)) is not None:
                    yield self._less(choice, overlaps)
            yield from self._conversions(shape, float("inf"))

    def _less(self, choice: Choice, overlaps: Mapping[Shape, int]) -> Derivation:
        others = {self.decomposed(part): -times for part, times in overlaps.items()}
        return Derivation(
            choice.outline.shape, choice.plan, others, _method(choice.plan, bool(overlaps))
        )

    def _best(self, shape: Shape) -> Derivation:
        # In a census, the denser patterns mostly make a search for the shape's own loops needless.
        if self._solved and self._may_convert(shape, self._bar(quick := self._quick(shape))):
            derived = self._from_supergraphs(shape)
            if derived and self._spares_search(derived, quick):
                return derived
        direct = self.decomposed(shape)
        return self._cheapest(direct, self._conversions(shape, self._bar(direct)))

    def _quick(self, shape: Shape) -> Derivation:
        return Derivation(shape, self._loop_planner(shape).quick(split=False).plan)

    def _spares_search(self, derivation: Derivation, quick: Derivation) -> bool:
        """Whether a better order than the greedy one is too unlikely to win, or to win much."""
        thresholds, price = self._thresholds, self._price([derivation])
        little = price < thresholds.shape_planning
        factor = thresholds.clearly_cheaper if little else thresholds.far_cheaper
        return factor * price < self._bar(quick)

    def _may_convert(self, shape: Shape, budget: float) -> bool:
        thresholds = self._thresholds
        worthwhile = budget - thresholds.shape_planning > thresholds.worth_planning
        return (
            self._settings.converting and worthwhile and len(shape) <= thresholds.largest_converted
        )

    def _cheapest(self, plain: Derivation, others: Iterable[Derivation]) -> Derivation:
        best = min(others, key=lambda other: self._price([other]), default=None)
        return best if best and self._price([best]) < self._bar(plain) else plain

    def _bar(self, plain: Derivation) -> float:
        """The price that algebra has to beat."""
        return self._thresholds.algebra_margin * (self._price([plain]) + 1e-9)

    def _conversions(self, shape: Shape, budget: float) -> Iterator[Derivation]:
        """Ways through the other variant's counts, where they may cost less than the budget."""
        thresholds = self._thresholds
        if not self._may_convert(shape, budget):
            return
        if derivation := self._from_supergraphs(shape):
            yield derivation
            return
        budget /= thresholds.clearly_cheaper
        charge = thresholds.clearly_cheaper * thresholds.shape_planning + 1
        affordable = len(self._loop_planners) + max(self._effort_left, 0) // len(shape) ** 2
        most = int(min(budget / charge + len(self._solved), thresholds.most_conversion_terms))
        most = min(most, affordable)
        if most < 2:
            return
        if parts := self._identity(without_non_edges, shape, most):
            yield from self._sum(shape, parts, self.decomposed, budget, "non-induced")
        if parts := self._identity(without_free_pairs, shape, False, most):
            yield from self._sum(shape, parts, self._induced, budget, "induced")

    def _induced(self, shape: Shape) -> Derivation:
        return self._solved.get(shape) or self.enumerated(shape)

    def _sum(
        self,
        shape: Shape,
        parts: Mapping[Shape, int],
        solve: Callable[[Shape], Derivation],
        budget: float,
        variant: str,
    ) -> Iterator[Derivation]:
        if not self._affordable(parts):
            return
        others: dict[Derivation, int] = {}
        for part, times in parts.items():
            others[solve(part)] = times
            if self._price(others) + self._unplanned(parts) > budget:
                return
        yield Derivation(shape, None, others, f"conversion from {variant} counts")

    def _from_supergraphs(self, shape: Shape) -> Derivation | None:
        """An induced count as the non-induced one, less the denser patterns already counted."""
        if not self._solved or (loose := relaxed(shape)) == shape:
            return None
        parts = self._identity(without_free_pairs, loose, self._model.survey.directed)
        if not parts or parts.get(shape) != 1 or parts.keys() - self._solved.keys() - {shape}:
            return None
        others = {self._solved[part]: -times for part, times in parts.items() if part != shape}
        return Derivation(
            shape, None, {self.decomposed(loose): 1, **others}, "conversion from non-induced counts"
        )

    def _splits(self, shape: Shape, plain: Derivation) -> Iterator[Derivation]:
        loops, budget = self._loop_planner(shape), self._bar(plain)
        assert plain.plan is not None
        # Only a table that others fill too can help a pattern that has no independent parts.
        whole = all_others(shape.linked) and (self._settings.patterns == 1 or len(shape) > 3)
        if whole or plain.plan.cost < self._thresholds.worth_planning:
            return
        for choice in loops.best(split=True)[: self._thresholds.splits_tried]:
            own = choice.plan.cost
            if own >= budget:
                continue
            overlaps = self._overlaps(choice)
            if overlaps is None or not self._affordable(overlaps):
                continue
            if own + self._unplanned(overlaps) < budget:
                derivation = self._less(choice, overlaps)
                budget = min(budget, self._price([derivation]))
                yield derivation

    def _overlaps(self, choice: Choice) -> Mapping[Shape, int] | None:
        shape, thresholds = choice.outline.shape, self._thresholds
        large = len(shape) > thresholds.large_pattern
        most = thresholds.most_overlaps_if_large if large else thresholds.most_overlaps
        return self._identity(quotients, shape, tuple(choice.outline.distinct), most)

    def _loop_planner(self, shape: Shape) -> LoopPlanner:
        if shape not in self._loop_planners:
            self._loop_planners[shape] = LoopPlanner(
                shape, self._sink, self._model, self._settings, self._check
            )
            self._effort += len(shape) ** 2
        return self._loop_planners[shape]

    def _affordable(self, shapes: Iterable[Shape]) -> bool:
        """Whether these can still be planned. However much is at stake, planning must end."""
        more = sum(len(shape) ** 2 for shape in shapes if shape not in self._loop_planners)
        return more <= self._effort_left or not more

    @property
    def _effort_left(self) -> int:
        return self._thresholds.most_effort * self._settings.patterns - self._effort

    def _unplanned(self, shapes: Iterable[Shape]) -> float:
        """What planning the shapes that have no plan yet would take."""
        return self._thresholds.shape_planning * sum(
            shape not in self._loop_planners for shape in shapes
        )

    def _price(self, derivations: Iterable[Derivation]) -> float:
        needed = dict.fromkeys(
            term
            for derivation in derivations
            for term in derivation.terms
            if term not in self._paid
        )
        return sum(derivation.plan.cost for derivation in needed if derivation.plan)


def _edges(shape: Shape) -> int:
    return sum(mask.bit_count() for mask in shape.joined)


def _method(plan: Plan, overlaps: bool) -> str:
    schedule = plan.schedule
    loops = [sum(not schedule.loops[v].leaf for v in branches) for branches in schedule.children]
    if (
        not (overlaps or schedule.tables() or schedule.wedges)
        and max(map(len, schedule.children)) < 2
    ):
        return ""
    if schedule.tables() or schedule.wedges or max(loops) > 1:
        return "decomposition at a cut"
    return "inclusion-exclusion over independent vertices"
