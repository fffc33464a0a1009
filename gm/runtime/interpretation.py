"""Bytecode at work on the calling thread. Each call ends within a given number of steps."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.backends.protocol import Executable
from gm.plan.bytecode import DATA, SIZE, Bytecode, Control, Ending
from gm.plan.layout import SLACK, Job, Worker
from gm.runtime.graph_inputs import Inputs
from gm.runtime.memory import address
from gm.runtime.totals import from_limbs

Pins = Mapping[tuple[int, ...], tuple[int, ...]]
"""The data vertices that some of the bytecode's lists of pins stand for."""

_NEVER = 1 << 62
_MOST_WORDS_OF_ROWS = 1 << 18


class Slice(NamedTuple):
    ending: Ending
    output: NDArray[Any]
    """The rows, or for each plan its totals. Of no use if it was aborted."""
    root: int
    """The first that is left, if it paused."""
    seconds: float


class Interpretation:
    def __init__(
        self,
        bytecode: Bytecode,
        inputs: Inputs,
        pins: Pins | None = None,
        written: NDArray[np.int64] | None = None,
    ) -> None:
        """`written[v]` stands for the vertex v in a row."""
        csr = inputs.views.data.csr
        self._bytecode, self._inputs = bytecode, inputs
        self._places = csr.num_vertices if bytecode.per_vertex else 1
        self._held: list[NDArray[Any]] = []
        job = self._job = bytecode.job.copy()
        job[Job.WORKERS] = self._hold(np.zeros(Worker.SCRATCH, np.uint64))
        job[Job.WORKER_WORDS], job[Control.CODE] = Worker.SCRATCH, address(bytecode.code)
        job[Control.VERTICES], job[Control.TOTALS_PER_PLAN] = csr.num_vertices, self._places
        if written is not None:
            job[Job.IDS] = self._hold(written)
        for register, wanted in bytecode.inputs:
            job[register] = inputs.word(wanted)
        for register, named in bytecode.pins:
            listed = np.array(pins[named] if pins else named, np.uint32)
            job[register + DATA], job[register + SIZE] = self._hold(listed), len(listed)
        for register in bytecode.vertex_tables:
            job[register] = self._hold(np.zeros(csr.num_vertices + SLACK, np.uint32))
        room = csr.max_degree + SLACK
        buffers = self._hold(np.empty((bytecode.buffer_count, room), np.uint32))
        job[bytecode.buffers] = bytecode.buffer_numbers * (4 * room) + buffers

    def run(
        self,
        interpreter: Executable,
        abort_after: int,
        goal: int = 0,
        root: int = 0,
        pause_after: int = _NEVER,
    ) -> Slice:
        """Goes on from a root. A goal that is not 0 is the count, or the rows, to stop at."""
        job, bytecode, columns = self._job, self._bytecode, self._bytecode.columns
        if columns:
            rows = min(goal or _NEVER, _MOST_WORDS_OF_ROWS // columns)
            output: NDArray[Any] = np.empty((rows, columns), np.int64)
        else:
            output = np.zeros((bytecode.plans, self._places * bytecode.limbs), np.uint64)
            job[Job.GOAL] = goal
        first = job[Control.OUTPUT] = address(output)
        job[Control.OUTPUT_END], job[Control.ROOT] = first + output.nbytes, root
        job[Control.PAUSE_AFTER], job[Control.ABORT_AFTER] = pause_after, abort_after
        start = time.perf_counter()
        interpreter(address(job), 1)
        seconds, ending = time.perf_counter() - start, Ending(job[Control.ENDING] or Ending.ABORTED)
        if columns:
            ending = Ending.ABORTED if ending == Ending.SATISFIED and rows != goal else ending
            output = output[: (int(job[Control.OUTPUT]) - first) // (8 * columns)].copy()
        else:
            output = from_limbs(output, bytecode.limbs)
        return Slice(ending, output, int(job[Control.ROOT]), seconds)

    def _hold(self, array: NDArray[Any]) -> int:
        self._held.append(array)
        return address(array)
