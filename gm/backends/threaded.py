"""Runs serial code on Python's threads. Each takes root tasks until none is left."""

import ctypes
import os
import threading
import time
from contextlib import suppress
from functools import partial

from gm.plan.layout import Job, Worker
from gm.threads import start

# ctypes releases the GIL for the length of the call.
_Entry = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
# A worker's memory may be freed as soon as its thread has left.
_lock = threading.RLock()
os.register_at_fork(
    before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
)


def _word(array: int, index: int) -> ctypes.c_uint64:
    return ctypes.c_uint64.from_address(array + 8 * index)


class Threaded:
    """The `Executable` of a program whose `run` is at an address. `owner` keeps the code loaded."""

    def __init__(self, address: int, owner: object = None) -> None:
        self._owner, self._entry = owner, _Entry(address)
        self._successor: Threaded | None = None
        self._workers: set[int] = set()

    def __call__(self, job: int, threads: int) -> None:
        first, stride = _word(job, Job.WORKERS).value, 8 * _word(job, Job.WORKER_WORDS).value
        helpers = []
        with suppress(RuntimeError):  # where the system refuses more threads, fewer do the work
            for index in range(1, threads):
                helpers.append(start(partial(self._work, job, first + index * stride)))
        try:
            self._work(job, first)
        finally:
            for helper in helpers:
                helper.wait()

    def hand_over(self, successor: "Threaded") -> None:
        """Each thread goes on in other code for the same program, after the task that it is in."""
        with _lock:
            self._successor = successor
            for worker in self._workers:
                _word(worker, Worker.HANDOVER).value = 1

    def _work(self, job: int, worker: int) -> None:
        began, handover = time.perf_counter_ns(), _word(worker, Worker.HANDOVER)
        try:
            with _lock:
                self._workers.add(worker)
                handover.value = self._successor is not None
            self._entry(job, worker)
        finally:
            with _lock:
                self._workers.discard(worker)
        if self._successor and handover.value:
            handover.value = 0
            self._successor._entry(job, worker)
        _word(worker, Worker.NANOSECONDS).value += time.perf_counter_ns() - began
