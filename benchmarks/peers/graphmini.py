"""GraphMini (github.com/juelinl/GraphMini), through its `pygraphmini` module."""

import fcntl
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from time import perf_counter, time
from typing import Any

from benchmarks.peers.adapter import Adapter, Job, Prepared
from benchmarks.peers.inputs import Network, to_csr

_INDUCED = (
    "vertex/eager/graphmini/nested_rt",
    "vertex/costmodel/graphpi/nested_rt",
    "vertex/eager/graphmini/tbb_top",
    # For the patterns whose code with auxiliary graphs does not compile.
    "vertex/none/graphmini/nested_rt",
    "vertex/none/graphpi/nested_rt",
)
# edge_iep is the faster mode but overcounts some patterns, so plain edge stays on the list.
_NOT_INDUCED = (
    "edge_iep/eager/graphmini/nested_rt",
    "edge_iep/costmodel/graphpi/nested_rt",
    "edge/eager/graphmini/nested_rt",
    "edge/costmodel/graphpi/nested_rt",
)


class GraphMini(Adapter):
    """A setting is `query_type/pruning_type/scheduler/parallel_type`, listed here or not.

    `folder` holds the module, if Python would not find it. A job is compiled once, in spite of
    GraphMini's cache, and each of its runs is charged that time.
    """

    name = "GraphMini"
    module = "pygraphmini"

    def __init__(self, folder: Path | None = None) -> None:
        self._folders = [str(folder.absolute())] if folder else []
        self._prepared: dict[Job, Prepared] = {}

    def available(self) -> bool:
        if self._folders:
            return PathFinder.find_spec(self.module, self._folders) is not None
        return super().available()

    def settings(self, pattern: str, induced: bool) -> tuple[str, ...]:
        return _INDUCED if induced else _NOT_INDUCED

    def load(self, graph: Network, scratch: Path) -> None:
        sys.path[:0] = self._folders
        import pygraphmini  # type: ignore[import-not-found]

        self._graph = pygraphmini.Graph.from_csr(*to_csr(graph.edges), reorder_by_degree=True)

    def prepare(self, job: Job) -> Prepared:
        if job not in self._prepared:
            self._prepared[job] = self._compile(job)
        return self._prepared[job]

    def _compile(self, job: Job) -> Prepared:
        import pygraphmini

        query, pruning, scheduler, parallel = job.setting.split("/")
        if (query == "vertex") != job.induced:
            raise ValueError(f"{job.setting} does not count with induced={job.induced}")
        if parallel == "openmp":
            raise ValueError("GraphMini's openmp mode ignores the number of threads")

        def compile_plan() -> tuple[Any, float]:
            start = perf_counter()
            plan = pygraphmini.compile_plan(
                self._graph,
                job.pattern,
                query_type=query,
                pruning_type=pruning,
                scheduler=scheduler,
                parallel_type=parallel,
            )
            return plan, perf_counter() - start

        # Every plan is built in the same place, so two at once would poison its cache.
        with Path(pygraphmini.__file__).open("rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            asked = time()
            plan, compile_seconds = compile_plan()
            # Only a plan can name its cache entry, so a hit is found after the fact.
            cached = Path(plan.module_path)
            if cached.stat().st_mtime < asked:
                cached.unlink()
                plan, compile_seconds = compile_plan()

        def run() -> tuple[int, float]:
            result = plan.run(self._graph, num_threads=job.threads)
            return result.number_of_matches, result.execution_time_seconds

        return Prepared(run, compile_seconds)
