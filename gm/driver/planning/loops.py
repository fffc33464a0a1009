"""Chooses the order and the restrictions of one program together, by the whole plan's price."""

from collections.abc import Callable, Hashable, Iterator
from itertools import combinations

from gm.auxplan.annotate import annotate
from gm.cost.cardinality import GraphModel
from gm.frozen import frozen
from gm.plan.plan import Plan, Sink
from gm.plan.shape import Shape, mask_of
from gm.scheduler.outline import Outline, outline_of
from gm.scheduler.search import Priced, SearchSpace, promising_trees
from gm.scheduler.tree import LoopTree, chain
from gm.settings import Settings


@frozen
class Choice:
    plan: Plan
    outline: Outline


class LoopPlanner:
    def __init__(
        self,
        shape: Shape,
        sink: Sink,
        model: GraphModel,
        settings: Settings,
        check: Callable[[], None],
    ) -> None:
        self._check = check
        self._shape, self._sink, self._model, self._settings = shape, sink, model, settings
        self._thresholds = settings.thresholds
        self._quick: dict[bool, Choice] = {}
        self._choices: dict[tuple[LoopTree, bool, int], Choice] = {}
        self._rising: dict[Hashable, int] = {}

    def quick(self, split: bool) -> Choice:
        """The plan for the greedy order."""
        if split not in self._quick:
            self._quick[split] = self._best_directions(self._trees(split, greedy=True)[0][1], split)
        return self._quick[split]

    def best(self, split: bool) -> list[Choice]:
        """The best plan for each tree that was worth pricing, the cheapest first."""
        choices, thresholds = [self.quick(split)], self._thresholds
        if choices[0].plan.cost > self._thresholds.worth_planning and self._settings.searching:
            trees = self._trees(split, greedy=False)[
                : thresholds.most_orders if len(self._shape) < thresholds.large_pattern else 2
            ]
            for rough, tree in trees:
                stake = min(choice.plan.cost for choice in choices)
                # Rough prices ignore restrictions, so with much at stake no tree is passed over.
                hopeless = (
                    rough > thresholds.hopeless_order * trees[0][0]
                    and stake < thresholds.high_stake
                )
                if len(choices) > 2 + stake / thresholds.work_per_order or hopeless:
                    break
                if stake > thresholds.worth_turning:
                    self._rising.clear()
                if tree != choices[0].outline.tree:
                    choices.append(self._best_directions(tree, split))
            # The winner may have taken its direction from another tree.
            choices.sort(key=lambda choice: choice.plan.cost)
            self._rising.clear()
            choices[0] = self._best_directions(choices[0].outline.tree, split)
        return choices

    def alternatives(self, split: bool) -> Iterator[Choice]:
        """Every plan on the scheduler's list, in every direction: for tests and benchmarks."""
        for _, tree in self._trees(split, greedy=False):
            outline = self._outline(tree, split)
            for size in range(len(outline.families) + 1):
                for rising in combinations(outline.families, size):
                    yield self._priced(outline, sum(rising))

    def _trees(self, split: bool, greedy: bool) -> list[Priced]:
        settings = self._settings
        if settings.order:
            return [(0.0, chain(settings.order))]
        space = SearchSpace(
            leaves=self._sink != Sink.EMIT,
            bits=settings.bitsets and settings.aux != "none",
            split=split,
            tables=split and settings.tables,
            table_share=settings.table_share,
            thresholds=settings.thresholds,
            check=self._check,
        )
        return promising_trees(self._shape, self._model, space, greedy)

    def _outline(self, tree: LoopTree, split: bool) -> Outline:
        leaves, restricting = self._sink != Sink.EMIT, self._settings.restricting
        return outline_of(self._shape, tree, leaves=leaves, split=split, restricting=restricting)

    def _best_directions(self, tree: LoopTree, split: bool) -> Choice:
        """Only the outermost restrictions are turned: further in, degrees are much alike."""
        outline = self._outline(tree, split)
        outer = [family for family in outline.families if family & mask_of(outline.order[:2])]
        # Trees that begin and branch alike are best in the same direction.
        start = (*outline.order[:2], tuple(outer), *(len(node.branches) for node in tree.walk()))
        if start in self._rising:
            return self._priced(outline, self._rising[start])
        best, rising = self._priced(outline, 0), 0
        for family in outer if best.plan.cost > self._thresholds.worth_planning else ():
            turned = self._priced(outline, rising | family)
            if turned.plan.cost < best.plan.cost:
                best, rising = turned, rising | family
            self._rising[start] = rising
        return best

    def _priced(self, outline: Outline, rising: int) -> Choice:
        key = outline.tree, outline.split, rising
        if key not in self._choices:
            self._check()
            settings = self._settings
            schedule = outline.schedule(rising, wedge_table=outline.split and settings.tables)
            plan = annotate(schedule, self._sink, outline.columns, self._model, settings)
            self._choices[key] = Choice(plan, outline)
        return self._choices[key]
