"""All the memory of one run. Compiled programs allocate nothing."""

import mmap
import struct
import threading
from contextlib import suppress
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gm.graph.views import Views
from gm.kernels.index import RowIndex
from gm.kernels.registry import KernelSet
from gm.machine import memory_bytes
from gm.plan.layout import (
    SLACK,
    THREAD_MEMORY,
    Extent,
    Input,
    Job,
    Lowered,
    Scratch,
    Source,
    Worker,
)
from gm.plan.plan import Candidates
from gm.plan.schedule import Schedule
from gm.plan.shape import Link
from gm.runtime.result import Scanned, Stats
from gm.runtime.tasks import Tasks

Words = NDArray[np.uint64]

_LINE = 64
_MAPPED_FROM, _HUGE_PAGE = 1 << 18, 2 << 20

_INDEXES: WeakKeyDictionary[Views, dict[tuple[int, Link], RowIndex]] = WeakKeyDictionary()
_INDEXING = threading.RLock()


def default_memory_limit(views: Views, threads: int) -> int:
    """64 MiB a thread or half the graph, whichever is more, but at most a quarter of memory."""
    return min(max(THREAD_MEMORY * threads, views.data.csr.nbytes // 2), memory_bytes() // 4)


def address(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])


def _aligned(size: int, zeroed: bool = True) -> Words:
    """Whole cache lines, which the system commits only as they are touched."""
    words = -(-size // _LINE) * _LINE // 8
    if size >= _MAPPED_FROM:
        return _mapped(words, dense=zeroed)
    block = (np.zeros if zeroed else np.empty)(words + _LINE // 8, dtype=np.uint64)
    start = -address(block) % _LINE // 8
    return block[start : start + words]


def _mapped(words: int, dense: bool) -> Words:
    """A huge page costs as much to get as some fifty small ones.

    Unless all of the buffer will be used, it begins with small pages, which is all that most need.
    """
    memory = mmap.mmap(-1, 8 * words + 3 * _HUGE_PAGE, flags=mmap.MAP_PRIVATE)
    block = np.frombuffer(memory, dtype=np.uint64)
    huge_from = _MAPPED_FROM + -(address(block) + _MAPPED_FROM) % _HUGE_PAGE
    with suppress(AttributeError, OSError):  # not every system has them
        memory.madvise(mmap.MADV_HUGEPAGE, huge_from)
    start = (huge_from if dense else huge_from - _MAPPED_FROM) // 8
    return block[start : start + words]


class Derived:
    """The arrays that a query derives from the graph, which all its programs share."""

    def __init__(self, views: Views, kernels: KernelSet) -> None:
        csr, self._views, self._kernels = views.data.csr, views, kernels
        self.relation = cache(views.relation)

        @cache
        def table(schedule: Schedule) -> Words:
            return _aligned(8 * (csr.num_vertices if schedule.given == 1 else len(csr.neighbours)))

        @cache
        def mask(candidates: Candidates) -> NDArray[np.bool_]:
            inside = views.domain(candidates.domain) & (csr.degrees >= candidates.least_degree)
            return np.concatenate([inside, np.zeros(SLACK, np.bool_)])

        self.table, self.mask = table, mask

    def index(self, relation: Link) -> RowIndex:
        """The user's index is built once for each graph and relation, and kept with the graph."""
        with _INDEXING:
            built, key = _INDEXES.setdefault(self._views, {}), (id(self._kernels.index), relation)
            if key not in built:
                rows = self.relation(relation)
                built[key] = RowIndex(self._kernels, rows.offsets, rows.neighbours)
            return built[key]


class Workspace:
    def __init__(
        self,
        lowered: Lowered,
        views: Views,
        tasks: Tasks,
        threads: int,
        memory_limit: int,
        derived: Derived,
        totals: int = 1,
    ) -> None:
        """`totals` is how many counts each thread keeps."""
        self.threads, self._lowered, self._views, self._derived = threads, lowered, views, derived
        self._limit = min(memory_limit, memory_bytes() // 2) // threads
        self._held: list[NDArray[Any]] = []
        stride = -(-(Worker.SCRATCH + 2 * len(lowered.scratch)) // 16) * 16
        self.workers = _aligned(8 * threads * stride).reshape(threads, stride)
        self._totals = [
            _aligned(8 * totals * lowered.limbs)[: totals * lowered.limbs] for _ in range(threads)
        ]
        for worker, total in zip(self.workers, self._totals, strict=True):
            worker[Worker.TOTALS] = address(total)
            buffers = [self.hold(self._buffer(scratch)) for scratch in lowered.scratch]
            worker[Worker.SCRATCH : Worker.SCRATCH + 2 * len(buffers) : 2] = buffers
        self.job = _aligned(8 * (Job.INPUTS + len(lowered.inputs)))
        self.job[Job.WORKERS], self.job[Job.WORKER_WORDS] = address(self.workers), stride
        self.job[Job.TASKS], self.job[Job.TASK_COUNT] = self.hold(tasks), len(tasks)
        inputs = [self._input(wanted) for wanted in lowered.inputs]
        self.job[Job.INPUTS : Job.INPUTS + len(inputs)] = np.array(inputs, dtype=np.uint64)

    def hold(self, array: NDArray[Any]) -> int:
        """The address of an array, which now lives as long as the workspace."""
        self._held.append(array)
        return address(array)

    def cancel(self) -> None:
        self.job[Job.CANCEL] = 1

    @property
    def fraction_done(self) -> float:
        return int(self.job[Job.TASKS_DONE]) / max(int(self.job[Job.TASK_COUNT]), 1)

    def totals(self) -> NDArray[Any]:
        """The threads' counts, added up: 64-bit words where they fit, else Python integers."""
        limbs = self._lowered.limbs
        if limbs == 1:
            return sum(self._totals[1:], self._totals[0])
        parts = (
            total[limb::limbs].astype(object) << 64 * limb
            for total in self._totals
            for limb in range(limbs)
        )
        return sum(parts, np.zeros(1, dtype=object))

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
            return _aligned(8 * self._capacity(scratch.size), zeroed=False)
        if scratch.extent == Extent.VERTICES:
            return _aligned(int(scratch.size * (csr.num_vertices + SLACK)))
        return _aligned(int(scratch.size * (csr.max_degree + SLACK)), zeroed=False)

    def _capacity(self, share: float) -> int:
        return int(self._limit * share) // 8

    def _input(self, wanted: Input) -> int:
        match wanted:
            case Source.NUMBER, int(number):
                return number
            case Source.OFFSETS, Link() as relation:
                return self.hold(self._derived.relation(relation).offsets)
            case Source.NEIGHBOURS, Link() as relation:
                return self.hold(self._derived.relation(relation).neighbours)
            case Source.LOWER_DEGREES, Link() as relation:
                return self.hold(self._derived.relation(relation).lower_degrees)
            case Source.INDEX, Link() as relation:
                return self.hold(self._derived.index(relation).addresses)
            case Source.DOMAIN, Candidates() as candidates:
                return self.hold(self._derived.mask(candidates))
            case Source.TABLE, Schedule() as table:
                return self.hold(self._derived.table(table))
            case Source.CAPACITY, float(share):
                return self._capacity(share)
            case Source.NUMBER, float(number):
                return int.from_bytes(struct.pack("<d", number), "little")
        raise TypeError(wanted)
