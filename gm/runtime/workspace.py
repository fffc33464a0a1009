"""All the memory of one run. Compiled programs allocate nothing."""

from functools import reduce
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from gm.graph.views import Views
from gm.lowering.interface import Interface
from gm.machine import memory_bytes
from gm.plan.layout import (
    SLACK,
    THREAD_MEMORY,
    Extent,
    Input,
    Job,
    Scratch,
    Source,
    Worker,
)
from gm.runtime.graph_inputs import Inputs
from gm.runtime.memory import Words, address, aligned
from gm.runtime.stats import Scanned, Stats
from gm.runtime.tasks import Tasks
from gm.runtime.totals import added, from_limbs


def default_memory_limit(views: Views, threads: int) -> int:
    """64 MiB a thread or half the graph, whichever is more, but at most a quarter of memory."""
    return min(max(THREAD_MEMORY * threads, views.data.csr.nbytes // 2), memory_bytes() // 4)


class Workspace:
    def __init__(
        self,
        interface: Interface,
        views: Views,
        tasks: Tasks,
        threads: int,
        memory_limit: int,
        inputs: Inputs,
        totals: int = 1,
    ) -> None:
        """`totals` is how many counts each thread keeps."""
        self.threads, self._interface, self._views, self._inputs = threads, interface, views, inputs
        self._limit = min(memory_limit, memory_bytes() // 2) // threads
        self._held: list[NDArray[Any]] = []
        stride = -(-(Worker.SCRATCH + 2 * len(interface.scratch)) // 16) * 16
        self.workers = aligned(8 * threads * stride).reshape(threads, stride)
        self._totals = [
            aligned(8 * totals * interface.limbs)[: totals * interface.limbs]
            for _ in range(threads)
        ]
        for worker, total in zip(self.workers, self._totals, strict=True):
            worker[Worker.TOTALS] = address(total)
            buffers = [self.hold(self._buffer(scratch)) for scratch in interface.scratch]
            worker[Worker.SCRATCH : Worker.SCRATCH + 2 * len(buffers) : 2] = buffers
        self.job = aligned(8 * (Job.INPUTS + len(interface.inputs)))
        self.job[Job.WORKERS], self.job[Job.WORKER_WORDS] = address(self.workers), stride
        self.job[Job.TASKS], self.job[Job.TASK_COUNT] = self.hold(tasks), len(tasks)
        words = [self._input(wanted) for wanted in interface.inputs]
        self.job[Job.INPUTS : Job.INPUTS + len(words)] = np.array(words, dtype=np.uint64)

    def hold(self, array: NDArray[Any]) -> int:
        """The address of an array, which now lives as long as the workspace."""
        self._held.append(array)
        return address(array)

    def cancel(self) -> None:
        self.job[Job.CANCEL] = 1

    @property
    def fraction_done(self) -> float:
        return int(self.job[Job.TASKS_DONE]) / max(int(self.job[Job.TASK_COUNT]), 1)

    @property
    def fraction_begun(self) -> float:
        """Never 0."""
        return min(max(int(self.job[Job.NEXT_TASK]), 1) / max(int(self.job[Job.TASK_COUNT]), 1), 1)

    def totals(self) -> NDArray[Any]:
        """The threads' counts, added up: 64-bit words where they fit, else Python integers."""
        return reduce(added, (from_limbs(total, self._interface.limbs) for total in self._totals))

    def stats(self, profile: bool) -> Stats:
        peaks = self.workers[:, Worker.SCRATCH + 1 :: 2].sum(axis=1) * 8
        scanned = self.workers[:, Worker.ADJACENCY_SCANNED : Worker.WORDS_SCANNED + 1].sum(axis=0)
        return Stats(
            tuple(peaks.tolist()),
            tuple((self.workers[:, Worker.NANOSECONDS] / 1e9).tolist()),
            Scanned(*scanned.tolist()) if profile else None,
        )

    def _buffer(self, scratch: Scratch) -> Words:
        csr = self._views.data.csr
        if scratch.extent == Extent.AUXILIARY:
            return aligned(8 * self._capacity(scratch.size), zeroed=False)
        if scratch.extent == Extent.VERTICES:
            return aligned(int(scratch.size * (csr.num_vertices + SLACK)))
        return aligned(int(scratch.size * (csr.max_degree + SLACK)), zeroed=False)

    def _capacity(self, share: float) -> int:
        return int(self._limit * share) // 8

    def _input(self, wanted: Input) -> int:
        if wanted.source == Source.CAPACITY:
            return self._capacity(cast(float, wanted.key))
        return self._inputs.word(wanted)
