"""Counts by adding up pieces."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.cost.cardinality import model_of
from gm.driver.backend_choice import Selection
from gm.driver.long.checkpoint import Checkpoint
from gm.driver.long.pieces import Done, Piece, PieceRunner, cut_pieces, graph_digest, shares_of
from gm.driver.long.pools import completed
from gm.driver.long.recipes import formulas_from, from_shape, recipe_of
from gm.driver.options import Options
from gm.graph.data import GraphData
from gm.plan.plan import Formula, Sink, plans_of
from gm.plan.shape import Shape
from gm.runtime.stats import Stats, combined, side_by_side
from gm.runtime.watch import Watch


class Gathered(NamedTuple):
    formulas: Sequence[Formula]
    """Those of the checkpoint, if one was resumed."""
    totals: list[NDArray[Any]]
    stats: Stats
    selection: Selection


class _Sums:
    def __init__(
        self, data: GraphData, formulas: Sequence[Formula], pieces: Sequence[Piece]
    ) -> None:
        self._formulas, self.plans = formulas, plans_of(formulas)
        self.waiting, self.fraction = shares_of(pieces, self.plans), 0.0
        size = data.csr.num_vertices if self.plans[0].sink == Sink.PER_VERTEX else 1
        self._totals = [np.zeros(size, dtype=object) for _ in self.plans]
        self._selection = Selection("none", "no piece was left to run")
        self._threads: dict[str, Stats] = {}

    def add(self, piece: Piece, done: Done) -> None:
        self.fraction += self.waiting.pop(piece)
        self._totals[piece.plan][done.places] += np.array(done.totals, dtype=object)
        self._selection = done.selection or self._selection
        if done.stats:
            earlier = self._threads.get(done.thread)
            self._threads[done.thread] = combined([earlier, done.stats]) if earlier else done.stats

    def complete(self, goal: int) -> bool:
        return not self.waiting or bool(goal and self._totals[0][0] >= goal)

    def gathered(self) -> Gathered:
        stats = side_by_side(list(self._threads.values()))
        return Gathered(self._formulas, self._totals, stats, self._selection)


def count_in_pieces(
    data: GraphData,
    wanted: Sequence[tuple[Shape, int]],
    formulas: Sequence[Formula],
    options: Options,
    goal: int,
    watch: Watch,
) -> Gathered:
    """What each plan counts. `wanted` is what the formulas were planned for."""
    pieces, checkpoint = cut_pieces(data, plans_of(formulas)), None
    watch.next_stage(1.0)
    with ExitStack() as stack:
        if options.checkpoint is not None:
            header = _header(data, wanted, formulas, options, goal) | {"pieces": pieces}
            checkpoint = stack.enter_context(Checkpoint(options.checkpoint, header))
            sink, kept = formulas[0].terms[0].plan.sink, checkpoint.header
            formulas = formulas_from(kept["recipe"], sink, model_of(data), options.settings)
            pieces = [Piece(plan, tuple(task)) for plan, task in kept["pieces"]]
        sums = _Sums(data, formulas, pieces)
        for number, done in checkpoint.done.items() if checkpoint else ():
            sums.add(pieces[number], done)
        if sums.complete(goal):
            return sums.gathered()
        numbers = {piece: number for number, piece in enumerate(pieces)}
        work, left = partial(PieceRunner.count, goal=goal), list(sums.waiting)
        results = completed(
            data, sums.plans, options, work, left, lambda: watch.report(sums.fraction)
        )
        for piece, done in stack.enter_context(results):
            if checkpoint:
                checkpoint.record(numbers[piece], done)
            sums.add(piece, done)
            if sums.complete(goal):
                break
    return sums.gathered()


def _header(
    data: GraphData,
    wanted: Sequence[tuple[Shape, int]],
    formulas: Sequence[Formula],
    options: Options,
    goal: int,
) -> dict[str, Any]:
    patterns = [from_shape(shape) | {"divisor": divisor} for shape, divisor in wanted]
    settings, question = options.settings, {"patterns": patterns, "goal": goal}
    if formulas[0].terms[0].plan.sink == Sink.PER_VERTEX and wanted[0][0].anchor is None:
        question["by"] = "root"  # the patterns are those of a plain count
    return {
        "graph": graph_digest(data),
        "question": question,
        "options": {"aux": settings.aux, "bitsets": settings.bitsets, "algebra": settings.algebra},
        "recipe": recipe_of(formulas),
    }
