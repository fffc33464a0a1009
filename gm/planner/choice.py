"""Chooses the order and the restrictions of one program together, by the whole plan's price."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import combinations
from math import sqrt

from gm.auxplan.annotate import annotate
from gm.plan.plan import Plan, Sink
from gm.plan.settings import Settings
from gm.plan.shape import Shape, mask_of
from gm.scheduler.draft import Draft
from gm.scheduler.estimate import GraphModel
from gm.scheduler.search import Freedom, Priced, promising_trees
from gm.scheduler.tree import Tree

# Planning is work too: one more tree is priced for each so many nanoseconds at stake.
_STAKE_PER_TREE = 1e6
_MOST_TREES = 12
_HOPELESS, _HIGH_STAKE = 8, 1e10
_LARGE = 10


@dataclass(frozen=True)
class Choice:
    plan: Plan
    draft: Draft


class Chooser:
    def __init__(self, shape: Shape, sink: Sink, model: GraphModel, settings: Settings) -> None:
        self._shape, self._sink, self._model, self._settings = shape, sink, model, settings
        self._stake = _STAKE_PER_TREE * sqrt(settings.patterns)
        self._quick: dict[bool, Choice] = {}
        self._rising: dict[Hashable, int] = {}
        self.trifle = 0 if settings.forced else self._stake / 4
        """The nanoseconds below which a plan is not worth improving."""

    def quick(self, split: bool) -> Choice:
        """The plan for the greedy order."""
        if split not in self._quick:
            self._quick[split] = self._best_directions(self._trees(split, greedy=True)[0][1], split)
        return self._quick[split]

    def best(self, split: bool) -> list[Choice]:
        """The best plan for each tree that was worth pricing, the cheapest first."""
        choices = [self.quick(split)]
        if choices[0].plan.cost > self.trifle and self._settings.searching:
            trees = self._trees(split, greedy=False)[
                : _MOST_TREES if len(self._shape) < _LARGE else 2
            ]
            for rough, tree in trees:
                stake = min(choice.plan.cost for choice in choices)
                # Rough prices ignore restrictions, so with much at stake no tree is passed over.
                hopeless = rough > _HOPELESS * trees[0][0] and stake < _HIGH_STAKE
                if len(choices) > 2 + stake / self._stake or hopeless:
                    break
                if tree != choices[0].draft.tree:
                    choices.append(self._best_directions(tree, split))
            # The winner may have taken its direction from another tree.
            choices.sort(key=lambda choice: choice.plan.cost)
            self._rising.clear()
            choices[0] = self._best_directions(choices[0].draft.tree, split)
        return choices

    def alternatives(self, split: bool) -> Iterator[Choice]:
        """Every plan on the scheduler's list, in every direction: for tests and benchmarks."""
        for _, tree in self._trees(split, greedy=False):
            draft = self._draft(tree, split)
            for size in range(len(draft.families) + 1):
                for rising in combinations(draft.families, size):
                    yield self._priced(draft, sum(rising))

    def _trees(self, split: bool, greedy: bool) -> list[Priced]:
        settings = self._settings
        freedom = Freedom(
            leaves=self._sink != Sink.EMIT,
            bits=settings.bitsets and settings.aux != "none",
            split=split,
            tables=split and settings.tables,
            table_share=settings.table_share,
            always_tabled=settings.forced,
        )
        return promising_trees(self._shape, self._model, freedom, greedy)

    def _draft(self, tree: Tree, split: bool) -> Draft:
        leaves, restricting = self._sink != Sink.EMIT, self._settings.restricting
        return Draft(self._shape, tree, leaves=leaves, split=split, restricting=restricting)

    def _best_directions(self, tree: Tree, split: bool) -> Choice:
        """Only the outermost restrictions are turned: further in, degrees are much alike."""
        draft = self._draft(tree, split)
        outer = [family for family in draft.families if family & mask_of(draft.order[:2])]
        # Trees that begin and branch alike are best in the same direction.
        start = (*draft.order[:2], tuple(outer), *(len(node.branches) for node in tree.walk()))
        if start in self._rising:
            return self._priced(draft, self._rising[start])
        best, rising = self._priced(draft, 0), 0
        for family in outer if best.plan.cost > self.trifle else ():
            turned = self._priced(draft, rising | family)
            if turned.plan.cost < best.plan.cost:
                best, rising = turned, rising | family
            self._rising[start] = rising
        return best

    def _priced(self, draft: Draft, rising: int) -> Choice:
        schedule = draft.schedule(rising, wedge_table=draft.split and self._settings.tables)
        return Choice(
            annotate(schedule, self._sink, draft.columns, self._model, self._settings), draft
        )
