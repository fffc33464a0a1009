"""Threads share a heavy root: by nested loops on cppyy_tbb, and by parts of the root on llvm.

The query has one root and no end, so however the system schedules the threads, each finds work if
any is offered. The evidence is each worker's count of the elements that it scanned.
"""

import ctypes
import threading
import time
from functools import cache
from math import comb

import numpy as np
import pytest

import gm
from gm.backends.registry import backend_named
from gm.plan.layout import Job, Worker
from tests.using import BACKENDS, complete, query

THREADS = 3
# Only a failing test waits this long.
PATIENCE_SECONDS = 60

pytestmark = [
    pytest.mark.parametrize("backend", BACKENDS),
    pytest.mark.parametrize("bitsets", [True, False], ids=["bits", "lists"]),
]


@cache
def dense():
    """Each vertex is in some 10^12 cliques of 9."""
    joined = np.random.default_rng(0).random((300, 300)) < 0.9
    return gm.Graph.from_edges(np.argwhere(np.triu(joined, 1)))


def word(array, index):
    return ctypes.c_uint64.from_address(array + 8 * index)


def scanned_by_worker(job):
    first, stride = word(job, Job.WORKERS).value, 8 * word(job, Job.WORKER_WORDS).value
    counters = [counter for counter in Worker if counter.name.endswith("_SCANNED")]
    return [sum(word(first + i * stride, c).value for c in counters) for i in range(THREADS)]


def tasks_left(job):
    return word(job, Job.TASK_COUNT).value - word(job, Job.TASKS_DONE).value


@pytest.fixture
def run_until(monkeypatch, backend, bitsets):
    """Counts the cliques at one vertex until `enough(job)`. Also gives how many workers did."""
    compile_ = backend_named(backend).compile

    def run(graph, enough, **options):
        busy = []

        def watched(executable, job, threads):
            assert threads == THREADS
            ended, deadline = threading.Event(), time.monotonic() + PATIENCE_SECONDS

            def watch():
                while not ended.wait(0.005):
                    if enough(job) or time.monotonic() > deadline:
                        word(job, Job.CANCEL).value = 1

            (watcher := threading.Thread(target=watch)).start()
            try:
                executable(job, threads)
            finally:
                ended.set()
                watcher.join()
            busy.append(sum(map(bool, scanned_by_worker(job))))

        def compile_watched(*arguments):
            executable = compile_(*arguments)
            return lambda job, threads: watched(executable, job, threads)

        monkeypatch.setattr(backend_named(backend), "compile", compile_watched)
        options |= {"backend": backend, "bitsets": bitsets, "threads": THREADS}
        pinned = query(graph, "9-clique", algebra=False, profile=True, **options)
        return pinned.where(a=0).count(), busy[-1]

    return run


def test_every_thread_works_on_the_one_root(run_until):
    _, busy = run_until(dense(), lambda job: all(scanned_by_worker(job)))
    assert busy == THREADS


def test_without_nesting_the_other_threads_run_out_of_work(run_until):
    def others_have_had_their_chance(job):
        scanned = scanned_by_worker(job)
        return sum(map(bool, scanned)) > 1 or (tasks_left(job) == 1 and sum(scanned) > 10**8)

    _, busy = run_until(dense(), others_have_had_their_chance, nested=False)
    assert busy == 1


def test_without_nesting_one_thread_does_it_all(run_until):
    assert run_until(complete(36), lambda job: False, nested=False) == (comb(35, 8), 1)
