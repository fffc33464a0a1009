"""Runs serial code on Python's threads. Each takes root tasks until none is left."""

import ctypes
import time
from contextlib import suppress
from functools import partial

from gm.plan.layout import Job, Worker
from gm.threads import start

# ctypes releases the GIL for the length of the call.
_Entry = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


def _word(array: int, index: int) -> ctypes.c_uint64:
    return ctypes.c_uint64.from_address(array + 8 * index)


class Threaded:
    """The `Executable` of a program whose `run` is at an address. `owner` keeps the code loaded."""

    def __init__(self, address: int, owner: object = None) -> None:
        self._owner, self._entry = owner, _Entry(address)
        self.seconds = 0.0
        """The work of all its runs, over all threads."""

    def __call__(self, job: int, threads: int) -> None:
        first, stride = _word(job, Job.WORKERS).value, 8 * _word(job, Job.WORKER_WORDS).value
        spent: list[int] = []

        def work(worker: int) -> None:
            began = time.perf_counter_ns()
            self._entry(job, worker)
            spent.append(nanoseconds := time.perf_counter_ns() - began)
            _word(worker, Worker.NANOSECONDS).value += nanoseconds

        helpers = []
        with suppress(RuntimeError):  # where the system refuses more threads, fewer do the work
            for index in range(1, threads):
                helpers.append(start(partial(work, first + index * stride)))
        try:
            work(first)
        finally:
            for helper in helpers:
                helper.wait()
        self.seconds += sum(spent) / 1e9
