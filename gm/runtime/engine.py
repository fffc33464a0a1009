"""Takes a query through planning, compiling and running, and times each stage."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from typing import Any

from numpy.typing import NDArray

from gm.auxplan.annotate import annotate
from gm.backends.auto import Selection
from gm.backends.canary import note_if_not_run
from gm.backends.registry import backend_named
from gm.cost.cardinality import model_of
from gm.counting.evaluate import evaluate
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.kernels.registry import kernel_set
from gm.kernels.techniques import switches_for
from gm.machine import usable_cores
from gm.plan.plan import Formula, Plan, Sink, plans_of
from gm.plan.shape import Shape
from gm.planner.solver import Solver
from gm.runtime.options import Options
from gm.runtime.programs import Counted, Programs
from gm.runtime.result import Result, Stats, combined
from gm.runtime.running import Overdue
from gm.runtime.watch import Watch

# A plan that is expected to take under so many nanoseconds gets little optimisation.
_SKIMPED_BELOW, _PATIENCE_SECONDS = 3e6, 0.4


class Engine:
    """One execution of a query."""

    def __init__(self, data: GraphData, options: Options) -> None:
        self._kernels, asked = kernel_set(options.kernels), options.settings
        # An interpreted plan reports no profile.
        asked = replace(asked, interpreting=False) if options.profile else asked
        self.settings = replace(asked, **switches_for(self._kernels))
        note_if_not_run(options.backend, self._kernels)
        self.data, self.options = data, replace(options, settings=self.settings)
        self.watch = Watch(options.timeout, options.progress)
        self._threads = options.threads or usable_cores()
        self._seconds = {"plan": 0.0, "compile": 0.0, "run": 0.0}
        self._wanted: Sequence[tuple[Shape, int]] = ()
        self._stats: Stats
        self._selection: Selection

    def plan(
        self, wanted: Sequence[tuple[Shape, int]], sink: Sink, restricting: bool = True
    ) -> list[Formula]:
        """For each shape, a formula for its number of mappings over the divisor."""
        self._wanted = wanted
        settings = self.settings if restricting else replace(self.settings, restricting=False)
        with self._timing("plan"):
            return views_of(self.data).remembered(
                ("formulas", *wanted, sink, settings),
                lambda: Solver(sink, model_of(self.data), settings).formulas(wanted),
            )

    def programs(self, plans: Sequence[Plan]) -> Programs:
        with self._timing("compile"):
            programs = Programs(self.data, plans, self.options, self._threads)
        self._selection = programs.selection
        return programs

    def describe(self) -> str:
        """How the programs that were last prepared would run."""
        nests = backend_named(self._selection.backend).nests
        nested = "nested parallelism" if nests else "heavy roots cut into parts"
        nested = nested if self.settings.nested else "root loop only"
        threads = "1 thread" if self._threads == 1 else f"{self._threads} threads ({nested})"
        return f"{threads}, {self._kernels.name} kernels, aux={self.settings.aux}"

    def evaluate(self, formulas: Sequence[Formula], goal: int = 0) -> list[NDArray[Any]]:
        """The value of each formula: one number, or one for each vertex. A plan runs only once."""
        with self.watch:
            if self.options.cluster is None and self.options.checkpoint is None:
                counted = self._whole(plans_of(formulas), goal)
            else:
                from gm.runtime.long.gather import count_in_pieces

                with self._timing("run"):
                    formulas, counted, self._stats, self._selection = count_in_pieces(
                        self.data, self._wanted, formulas, self.options, goal, self.watch
                    )
            totals = dict(zip(map(id, plans_of(formulas)), counted, strict=True))
            start = time.perf_counter()
            values = [evaluate(f, [totals[id(term.plan)] for term in f.terms]) for f in formulas]
            self._seconds["run"] += time.perf_counter() - start
        return values

    def result(self, count: int) -> Result:
        backend, reason, _ = self._selection
        plan, compile_, run = self._seconds.values()
        return Result(count, backend, plan, compile_, run, self._stats, reason)

    def _whole(self, plans: Sequence[Plan], goal: int) -> list[NDArray[Any]]:
        programs, runs = self.programs(plans), []
        cost = sum(plan.cost + 1 for plan in plans)
        for index, plan in enumerate(plans):
            with self._timing("compile"):
                programs.compile(index)
            self.watch.next_stage((plan.cost + 1) / cost)
            skimped = (plan.interpreted or plan.cost < _SKIMPED_BELOW) and self.settings.recovering
            try:
                with self._timing("run"):
                    patience = _PATIENCE_SECONDS if skimped else inf
                    runs.append(programs.count(index, self.watch, goal, patience=patience))
            except Overdue:
                runs.append(self._in_earnest(plan, goal))
        self._stats = combined([run.stats for run in runs])
        return [run.totals for run in runs]

    def _in_earnest(self, plan: Plan, goal: int) -> Counted:
        """Starts again with the same loops and all their aids, when an estimate was far too low."""
        with self._timing("plan"):
            settings = replace(
                self.settings,
                thresholds=self.settings.thresholds._replace(
                    matrix_gain=-inf, worth_probes=0, worth_specialising=0, negligible_iterations=0
                ),
            )
            full = annotate(plan.schedule, plan.sink, plan.columns, model_of(self.data), settings)
        programs = self.programs([replace(full, cost=1e9 * _PATIENCE_SECONDS)])
        with self._timing("compile"):
            programs.compile(0)
        with self._timing("run"):
            return programs.count(0, self.watch, goal)

    @contextmanager
    def _timing(self, stage: str) -> Iterator[None]:
        self.watch.check()
        start = time.perf_counter()
        try:
            yield
        finally:
            self._seconds[stage] += time.perf_counter() - start
