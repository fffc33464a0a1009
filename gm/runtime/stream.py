"""Matches in batches, with back-pressure: a thread whose batch finds no room waits."""

import ctypes
import queue
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from gm.backends.protocol import Executable
from gm.plan.layout import Job, Worker
from gm.runtime.memory import address
from gm.runtime.running import POLL_SECONDS, Running
from gm.runtime.workspace import Workspace

Batch = NDArray[np.int64]

_Flush = ctypes.CFUNCTYPE(None, ctypes.c_size_t)
_BATCH_BYTES = 2 << 20
_WAITING_BATCHES = 4


_spare: deque[memoryview] = deque(maxlen=2 * _WAITING_BATCHES)


def _recycled_words() -> NDArray[np.int64]:
    """Memory from a batch that nobody holds any more: fresh pages cost more than the matches do."""
    try:
        memory = _spare.pop()
    except IndexError:
        memory = np.empty(_BATCH_BYTES, np.uint8).data
    words = np.frombuffer(memory, np.int64)
    # Every view of a batch keeps `words` alive, as its base.
    weakref.finalize(words, _spare.append, memory).atexit = False
    return words


class Stream:
    def __init__(
        self, executable: Executable, workspace: Workspace, columns: int, limit: int | None
    ) -> None:
        self._executable, self._workspace, self._columns = executable, workspace, columns
        self._wanted = sys.maxsize if limit is None else limit
        self._ready = queue.SimpleQueue[Batch | None]()
        self._room = threading.Semaphore(_WAITING_BATCHES)
        self._filling: dict[int, Batch] = {}
        self._error: BaseException | None = None

    def batches(self, report: Callable[[], None]) -> Generator[Batch, None, None]:
        """Closing the generator stops the work."""
        workspace, flush = self._workspace, _Flush(self._flush)
        workspace.job[Job.FLUSH] = ctypes.cast(flush, ctypes.c_void_p).value or 0
        for thread in range(workspace.threads):
            self._start_batch(thread, self._new_batch(1))

        def ended(_alive_until_now: object = flush) -> None:
            self._ready.put(None)

        with Running(self._executable, workspace, ended) as running:
            while (batch := self._next(running, report)) is not None:
                self._room.release()
                yield batch
        if self._error:
            raise self._error
        for thread, batch in self._filling.items():
            filled = int(workspace.workers[thread, Worker.BATCH]) - address(batch)
            if filled:
                yield batch[: filled // (8 * self._columns)]

    def _next(self, running: Running, report: Callable[[], None]) -> Batch | None:
        while True:
            running.check_process()
            report()
            with suppress(queue.Empty):
                return self._ready.get(timeout=POLL_SECONDS)

    def _flush(self, worker: int) -> None:
        """Called by native code, which needs a batch to write to whatever happens here."""
        workers = self._workspace.workers
        thread = (worker - address(workers)) // workers.strides[0]
        batch = self._filling[thread]
        try:
            while not self._workspace.job[Job.CANCEL]:
                if self._room.acquire(timeout=POLL_SECONDS):
                    self._wanted -= len(batch)
                    # Batches start small, so that the first matches arrive at once.
                    full, batch = batch, self._new_batch(8 * len(batch))
                    self._ready.put(full)
                    break
        except BaseException as error:
            self._error = error
            self._workspace.cancel()
        self._start_batch(thread, batch)

    def _new_batch(self, rows: int) -> Batch:
        # They shrink again near a limit, so that the last matches do not wait for others.
        share = max(self._wanted // self._workspace.threads, 1)
        most = _BATCH_BYTES // (8 * self._columns)
        if (rows := min(rows, share)) < most:
            return np.empty((rows, self._columns), np.int64)
        return _recycled_words()[: most * self._columns].reshape(most, self._columns)

    def _start_batch(self, thread: int, batch: Batch) -> None:
        self._filling[thread] = batch
        worker = self._workspace.workers[thread]
        worker[Worker.BATCH] = address(batch)
        worker[Worker.BATCH_END] = address(batch) + batch.nbytes
