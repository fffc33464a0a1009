"""Runs plans on this machine: first in the interpreter, and then, if it pays, as compiled code."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.backends.linking import linked
from gm.backends.registry import backend_named
from gm.cost.cardinality import model_of
from gm.driver.backend_choice import Selection, select_backend
from gm.driver.kernel_notes import note_if_unused
from gm.driver.options import Options
from gm.driver.tiered_plan import TieredPlan
from gm.driver.tiers import Code, interpreter_on
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.kernels.registry import kernel_set
from gm.plan.layout import Job
from gm.plan.plan import Plan, Sink
from gm.runtime.graph_inputs import Inputs
from gm.runtime.running import Running
from gm.runtime.stats import Stats, combined, on_one_thread
from gm.runtime.stream import Batch, Stream
from gm.runtime.tasks import Tasks, cut_tasks, from_root
from gm.runtime.totals import added
from gm.runtime.watch import Watch
from gm.runtime.workspace import Workspace, default_memory_limit
from gm.settings import Tier


class Counted(NamedTuple):
    totals: NDArray[Any]
    """One number, or one for each vertex."""
    stats: Stats


class Programs:
    """The plans of one query. Nothing is lowered or compiled until it is needed."""

    def __init__(
        self, data: GraphData, plans: Sequence[Plan], options: Options, threads: int
    ) -> None:
        self.plans, self._options, self._threads = plans, options, threads
        self._views, self._kernels = views_of(data), kernel_set(options.kernels)
        settings = options.settings if threads > 1 else replace(options.settings, nested=False)
        self._settings, work = settings, sum(plan.cost for plan in plans)
        if options.timeout is not None:  # A slow start cannot pay for work that will not be done.
            work = min(work, options.timeout * threads * 1e9)
        self._selection = select_backend(
            options.backend, self._kernels, settings.thresholds, work, threads, settings.nested
        )
        backend = self._backend = backend_named(self._selection.backend)
        model, profile = model_of(data), options.profile
        self._tiered = self._views.derived.get(
            ("code", *map(id, plans), settings, profile, id(backend), self._kernels),
            lambda: [TieredPlan(plan, model, settings, profile, backend) for plan in plans],
            keeping=(plans, backend),
        )
        self._inputs, self._tiers = Inputs(self._views, self._kernels), set[Tier]()
        self.compile_seconds = 0.0
        if self._kernels.custom:
            note_if_unused([each.program for each in self._tiered], self._kernels)

    @property
    def selection(self) -> Selection:
        """With the tiers that have run."""
        return self._selection._replace(tiers=tuple(tier for tier in Tier if tier in self._tiers))

    def starts_interpreted(self, index: int) -> bool:
        return self._tiered[index].starts_interpreted(limited=False)

    def source(self, loop_ir: bool = False) -> str:
        programs = [each.program for each in self._tiered]
        if loop_ir:
            from gm.plan.printing import program_text

            return "\n".join(map(program_text, programs))
        backend = self._backend
        return "\n".join(backend.source(*linked(p, backend, self._kernels)) for p in programs)

    def compile(self, index: int) -> Code:
        with self._compiling():
            return self._tiered[index].compiled(self._kernels)

    def count(self, index: int, watch: Watch, goal: int = 0, tasks: Tasks | None = None) -> Counted:
        """Runs a plan over the tasks, or over the whole graph."""
        runs, root = [], 0
        if tasks is None and self._tiered[index].starts_interpreted(limited=goal > 0):
            for totals, root, seconds in self._interpret(index, watch, goal):  # noqa: B007
                runs.append(Counted(totals[0], on_one_thread(seconds, self._threads)))
            goal = goal and goal - sum(int(run.totals[0]) for run in runs)
        if not runs or root < self._views.data.csr.num_vertices:
            code, workspace = self.compile(index), self._workspace(index, tasks, root)
            workspace.job[Job.GOAL] = goal
            with (
                self._reviewing(code, workspace, watch) as report,
                Running(code.executable, workspace) as running,
            ):
                running.wait(report)
            runs.append(Counted(workspace.totals(), workspace.stats(self._options.profile)))
        if len(runs) == 1:
            return runs[0]
        totals = reduce(added, (run.totals for run in runs))
        return Counted(totals, combined([run.stats for run in runs]))

    def batches(
        self, written: NDArray[Any], limit: int | None, watch: Watch, tasks: Tasks | None = None
    ) -> Generator[Batch, None, None]:
        """The matches, with `written[v]` for the vertex v. The caller stops at the limit."""
        root = 0
        if tasks is None and self._tiered[0].starts_interpreted(limited=limit is not None):
            for rows, root, _ in self._interpret(0, watch, limit or 0, written):  # noqa: B007
                limit = limit and limit - len(rows)
                yield from [rows] * bool(len(rows))
            if root == self._views.data.csr.num_vertices:
                return
        code, workspace = self.compile(0), self._workspace(0, tasks, root)
        workspace.job[Job.IDS] = workspace.hold(written)
        stream = Stream(code.executable, workspace, len(self.plans[0].columns), limit)
        with self._reviewing(code, workspace, watch) as report:
            yield from stream.batches(report)

    def _interpret(
        self, index: int, watch: Watch, goal: int, written: NDArray[np.int64] | None = None
    ) -> Iterator[tuple[NDArray[Any], int, float]]:
        plan, thresholds = self._tiered[index], self._settings.thresholds
        with self._compiling():
            code = interpreter_on(self._backend, self._kernels, plan.bytecode.limbs, thresholds)
        for output, root, seconds in plan.interpret(code, self._inputs, goal, written):
            self._tiers.add(Tier.INTERPRETED)
            watch.check()
            yield output, root, seconds

    @contextmanager
    def _reviewing(
        self, code: Code, workspace: Workspace, watch: Watch
    ) -> Iterator[Callable[[], None]]:
        """Yields what a run calls now and then, to show its progress and to change tier."""
        start = time.perf_counter()

        def report() -> None:
            watch.report(workspace.fraction_done)
            code.review(time.perf_counter() - start, workspace.fraction_begun, self._threads)

        self._tiers.add(code.tier)
        yield report
        self._tiers.add(code.tier)
        code.ran(sum(workspace.stats(profile=False).thread_seconds))

    @contextmanager
    def _compiling(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.compile_seconds += time.perf_counter() - start

    def _workspace(self, index: int, tasks: Tasks | None, root: int) -> Workspace:
        views, plan, threads = self._views, self.plans[index], self._threads
        if tasks is None:
            parts = self._settings.nested and not self._backend.nests
            count = self._settings.thresholds.tasks_per_thread * threads
            tasks = from_root(cut_tasks(views, plan.schedule, count, parts), root)
        totals = views.data.csr.num_vertices if plan.sink == Sink.PER_VERTEX else 1
        limit = self._options.memory_limit
        limit = default_memory_limit(views, threads) if limit is None else limit
        interface = self._tiered[index].interface
        return Workspace(interface, views, tasks, threads, limit, self._inputs, totals)
