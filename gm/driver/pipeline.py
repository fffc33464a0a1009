"""Takes a query through the passes, from a shape to its answer.

`Query.run` resolves its pattern to a `Target`, makes a `Driver`, and calls `count`:

1. Small work ends on the short path, which needs no statistics and no search.
2. `plan`: `cost` samples the graph. The planner tries `counting`, `scheduler` and `auxplan` on
   alternatives, and keeps the cheapest formula, which is a sum of plans. The cache may have it.
3. `_run`: `Programs` picks the backend and runs each plan. `lowering` encodes it for the
   interpreter. If that takes too long, `lowering` writes loop IR, the backend compiles it, and
   `runtime` shares the remaining roots among threads. `tiers` decides when to optimise.
4. `evaluate`: `counting` adds up the terms in exact integers.
"""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.counting.evaluate import evaluate_all
from gm.driver.backend_choice import Selection
from gm.driver.description import describe
from gm.driver.kernel_notes import note_side_effects
from gm.driver.options import Options
from gm.driver.planning.cached import formulas_for
from gm.driver.programs import Programs
from gm.driver.result import Result
from gm.driver.short_path import ShortPath
from gm.driver.target import Target
from gm.errors import QueryError
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.plan.plan import Formula, Plan, Sink, plans_of
from gm.runtime.stats import Stats, combined
from gm.runtime.stream import Batch
from gm.runtime.totals import as_columns
from gm.runtime.watch import Watch

Values = Sequence[NDArray[Any]] | NDArray[Any]
"""For each target, one number, or one for each vertex in the internal numbering."""
Sums = Callable[[NDArray[Any]], NDArray[Any]]
"""Adds up a number for each vertex into one for each graph of a collection."""

# A program that stops at a goal counts in one word. Under a larger limit, the whole is counted.
_LARGEST_GOAL, _LARGEST_CHECKPOINTED_GOAL = 1 << 62, 1 << 32


class Driver:
    """One execution of a query. It records its times and what ran, for `result`."""

    def __init__(self, data: GraphData, options: Options) -> None:
        if options.kernels is not None:
            note_side_effects(options)
        self.data, self.options = data, options.in_effect()
        self.watch = Watch(options.timeout, options.progress)
        self._views = views_of(data)
        self._seconds = {"plan": 0.0, "compile": 0.0, "run": 0.0}
        self._targets: Sequence[Target] = ()
        """Those planned last, which a checkpoint records."""
        self._stats: Stats
        self._selection: Selection

    def count(self, target: Target, limit: int | None = None) -> Result:
        values = self._on_short_path((target,), Sink.COUNT, limit)
        if values is None:
            formula = self.formula(target, limit)
            values = self.evaluate([formula], formula.goal_for(limit))
        total = int(values[0].item())
        return self.result(total if limit is None else min(total, limit))

    def count_together(self, targets: tuple[Target, ...]) -> list[int]:
        """They share their sub-counts."""
        totals: list[int] = np.ravel(self._values(targets, Sink.COUNT)).tolist()
        return totals

    def count_by(self, targets: tuple[Target, ...]) -> NDArray[Any]:
        """A row for each of the graph's ids, with a column for each anchored target."""
        return as_columns(self._values(targets, Sink.PER_VERTEX), self._views.by_position)

    def count_each(self, targets: tuple[Target, ...], sums: Sums) -> NDArray[Any]:
        """For each target, a row with a count for each graph. A match lies in its root's graph."""
        return np.asarray(self.evaluate(self.plan(targets, Sink.PER_VERTEX), sums=sums))

    def batches(
        self, target: Target, limit: int | None, *, positions: bool = False, for_user: bool = False
    ) -> Generator[Batch, None, None]:
        """Rows of ids if those are int64 and `positions` is false; else of places in the ids.

        The time that a user takes over a batch does not count towards the timeout.
        """
        written, left = self._views.positions if positions else self._views.written, limit
        with self.watch as watch:
            if left == 0:
                return
            short = self._short_path((target,), Sink.EMIT, limit)
            if short and (rows := short.matches(written)) is not None:
                yield from [rows] * bool(len(rows))
                return
            programs = self.programs([self.listing_plan(target, limit)])
            watch.next_stage(1.0)
            with closing(programs.batches(written, left, watch)) as batches:
                for batch in batches:
                    if left is not None and (left := left - len(batch)) <= 0:
                        batches.close()  # the search stops before the caller has the last batch
                        batch = batch[: len(batch) + left]
                    with watch.paused() if for_user else nullcontext():
                        yield batch

    def formula(self, target: Target, limit: int | None) -> Formula:
        """Under a limit, loops that stop at it may beat the formula for the whole count."""
        if limit is not None and self.options.checkpoint is not None:
            # A checkpoint must meet the same question again, so no estimate may decide.
            stops = limit < _LARGEST_CHECKPOINTED_GOAL
            return self.plan((target,), Sink.COUNT_UP_TO if stops else Sink.COUNT)[0]
        (whole,), thresholds = self.plan((target,), Sink.COUNT), self.options.settings.thresholds
        if limit is None or limit > _LARGEST_GOAL or whole.cost < thresholds.worth_stopping:
            return whole
        (stopping,) = self.plan((target,), Sink.COUNT_UP_TO)
        term = stopping.terms[0]
        share = min(1.0, limit / term.coefficient / max(term.plan.iterations[-1], 1.0))
        pays = share * stopping.cost <= thresholds.stopping_margin * whole.cost
        return stopping if pays else whole

    def listing_plan(self, target: Target, limit: int | None = None) -> Plan:
        if self.options.checkpoint is not None and limit is None:
            raise QueryError("a checkpoint keeps counts, not matches; list them without it")
        return self.plan((target,), Sink.EMIT)[0].terms[0].plan

    def plan(self, targets: tuple[Target, ...], sink: Sink) -> Sequence[Formula]:
        """A formula for each target."""
        self._targets, settings = targets, self.options.settings
        if sink == Sink.EMIT and targets[0].mappings:
            settings = replace(settings, restricting=False)

        def planned() -> Sequence[Formula]:
            return formulas_for(self.data, targets, sink, settings, self.watch.check)

        with self._timing("plan"):
            return self._views.derived.get(self._key(targets, sink), planned)

    def programs(self, plans: Sequence[Plan]) -> Programs:
        with self._timing("compile"):
            return Programs(self.data, plans, self.options, self.options.thread_count)

    def evaluate(
        self, formulas: Sequence[Formula], goal: int = 0, sums: Sums = np.asarray
    ) -> list[NDArray[Any]]:
        """The value of each formula. A plan that several of them have runs only once."""
        with self.watch:
            if self.options.cluster is None and self.options.checkpoint is None:
                counted = self._run(plans_of(formulas), goal, sums)
            else:
                from gm.driver.long.gather import count_in_pieces

                wanted = [(target.shape, target.divisor) for target in self._targets]
                with self._timing("run"):
                    formulas, counted, self._stats, self._selection = count_in_pieces(
                        self.data, wanted, formulas, self.options, goal, self.watch
                    )
                counted = list(map(sums, counted))
            start = time.perf_counter()
            values = evaluate_all(formulas, counted)
            self._seconds["run"] += time.perf_counter() - start
        return values

    def result(self, count: int) -> Result:
        backend, reason, tiers = self._selection
        plan, compile_, run = (self._seconds[stage] for stage in ("plan", "compile", "run"))
        return Result(count, backend, plan, compile_, run, self._stats, reason, ", ".join(tiers))

    def describe(self, target: Target, limit: int | None, formula: Formula) -> list[str]:
        short = ShortPath.may_serve(self.data, (target,), limit, self.options)
        return describe(self.programs([t.plan for t in formula.terms]), self.options, short)

    def _values(self, targets: tuple[Target, ...], sink: Sink) -> Values:
        values = self._on_short_path(targets, sink)
        return self.evaluate(self.plan(targets, sink)) if values is None else values

    def _run(self, plans: Sequence[Plan], goal: int, sums: Sums) -> list[NDArray[Any]]:
        programs, runs = self.programs(plans), []
        cost = sum(plan.cost + 1 for plan in plans)
        for index, plan in enumerate(plans):
            self.watch.next_stage((plan.cost + 1) / cost)
            with self._timing("run"):
                run = programs.count(index, self.watch, goal)
                runs.append(run._replace(totals=sums(run.totals)))
        self._report(programs, combined([run.stats for run in runs]))
        return [run.totals for run in runs]

    def _on_short_path(
        self, targets: tuple[Target, ...], sink: Sink, limit: int | None = None
    ) -> Values | None:
        if limit is not None and limit <= _LARGEST_GOAL:
            sink = Sink.COUNT_UP_TO
        if not (short := self._short_path(targets, sink, limit)):
            return None
        with self._timing("run"):
            values = short.values()
        self._report(short, short.stats)
        if values is not None:
            self.watch.finish()
        return values

    def _short_path(
        self, targets: tuple[Target, ...], sink: Sink, limit: int | None
    ) -> ShortPath | None:
        """Targets that have been planned in full were too much for it before."""
        if not ShortPath.may_serve(self.data, targets, limit, self.options):
            return None
        planned_as = Sink.COUNT if sink == Sink.COUNT_UP_TO else sink
        if limit is None and self._key(targets, planned_as) in self._views.derived:
            return None
        with self._timing("plan"):
            return ShortPath(self._views, targets, sink, limit, self.options)

    def _key(self, targets: tuple[Target, ...], sink: Sink) -> tuple[object, ...]:
        return "formulas", targets, sink, self.options.settings

    def _report(self, ran: Programs | ShortPath, stats: Stats) -> None:
        """Code is compiled in the middle of a run, and that time is moved to its own account."""
        self._seconds["run"] -= ran.compile_seconds
        self._seconds["compile"] += ran.compile_seconds
        self._selection, self._stats = ran.selection, stats

    @contextmanager
    def _timing(self, stage: str) -> Iterator[None]:
        self.watch.check()
        start = time.perf_counter()
        try:
            yield
        finally:
            self._seconds[stage] += time.perf_counter() - start
