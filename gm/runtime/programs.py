"""Plans made ready to run on this machine."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from numpy.typing import NDArray

from gm.backends.auto import select_backend
from gm.backends.linking import linked
from gm.backends.protocol import Executable
from gm.backends.registry import backend_named
from gm.cost.cardinality import model_of
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.kernels.registry import kernel_set
from gm.lowering.program import lower
from gm.plan.layout import Job
from gm.plan.plan import Plan, Sink
from gm.runtime.options import Options
from gm.runtime.result import Stats
from gm.runtime.running import Running
from gm.runtime.stream import Batch, Stream
from gm.runtime.tasks import Tasks, cut_tasks
from gm.runtime.watch import Watch
from gm.runtime.workspace import Derived, Workspace, default_memory_limit

_TASKS_PER_THREAD, _WALKED_TASKS = 256, 4


class Counted(NamedTuple):
    totals: NDArray[Any]
    """One number, or one for each vertex."""
    stats: Stats


class Programs:
    """Lowers the plans and selects their backend. Each is compiled when it is first run."""

    def __init__(
        self, data: GraphData, plans: Sequence[Plan], options: Options, threads: int
    ) -> None:
        self.plans, self._options, self._threads = plans, options, threads
        views = self._views = views_of(data)
        self._kernels = kernel_set(options.kernels)
        settings = options.settings if threads > 1 else replace(options.settings, nested=False)
        self._lowered = views.remembered(
            ("lowered", *map(id, plans), settings, options.profile),
            lambda: [
                lower(plan, model_of(data).statistics, settings, options.profile) for plan in plans
            ],
            keeping=plans,
        )
        programs, seconds = (
            [each.program for each in self._lowered],
            sum(p.cost for p in plans) / 1e9,
        )
        sharing = threads if settings.nested else 1
        self.selection = select_backend(options.backend, programs, self._kernels, seconds, sharing)
        self._backend = backend_named(self.selection.backend)
        self._executables: dict[int, Executable] = {}
        self._derived = Derived(views, self._kernels)

    def source(self) -> str:
        return "\n".join(
            self._backend.source(*linked(each.program, self._backend, self._kernels))
            for each in self._lowered
        )

    def compile(self, index: int) -> Executable:
        if index not in self._executables:
            program = linked(self._lowered[index].program, self._backend, self._kernels)
            self._executables[index] = self._backend.compile(*program, self.selection.quick)
        return self._executables[index]

    def count(
        self,
        index: int,
        watch: Watch,
        goal: int = 0,
        tasks: Tasks | None = None,
        patience: float = inf,
    ) -> Counted:
        """Runs a plan over the tasks, or over the whole graph."""
        executable, workspace = self.compile(index), self._workspace(index, tasks)
        workspace.job[Job.GOAL] = goal
        with Running(executable, workspace) as running:
            running.wait(watch, patience)
        return Counted(workspace.totals(), workspace.stats(self._options.profile))

    def batches(
        self, written: NDArray[Any], limit: int | None, watch: Watch, tasks: Tasks | None = None
    ) -> Generator[Batch, None, None]:
        """The matches, with `written[v]` for the vertex v. The caller stops at the limit."""
        executable, workspace = self.compile(0), self._workspace(0, tasks)
        workspace.job[Job.IDS] = workspace.hold(written)
        return Stream(executable, workspace, len(self.plans[0].columns), limit).batches(watch)

    def _workspace(self, index: int, tasks: Tasks | None) -> Workspace:
        views, plan, threads = self._views, self.plans[index], self._threads
        if tasks is None:
            parts = self._options.settings.nested and threads > 1 and not self._backend.nests
            each = _WALKED_TASKS if plan.interpreted else _TASKS_PER_THREAD
            tasks = cut_tasks(views, plan.schedule, each * threads, parts)
        totals = views.data.csr.num_vertices if plan.sink == Sink.PER_VERTEX else 1
        limit = self._options.memory_limit
        limit = default_memory_limit(views, threads) if limit is None else limit
        return Workspace(self._lowered[index], views, tasks, threads, limit, self._derived, totals)
