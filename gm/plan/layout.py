"""How a program meets the runtime: two arrays of 64-bit words, one shared and one for each thread.

All that varies between graphs and runs is passed in them, and never becomes source text.
"""

from enum import Enum, IntEnum, auto
from typing import NamedTuple

from gm.plan.plan import Candidates
from gm.plan.schedule import Schedule
from gm.plan.shape import Link


class Job(IntEnum):
    """The words that all threads share. Those that change often have a cache line to themselves."""

    CANCEL = 0
    WORKERS = 1
    WORKER_WORDS = 2
    TASKS = 3
    TASK_COUNT = 4
    FLUSH = 5
    GOAL = 6
    IDS = 7
    NEXT_TASK = 16
    TASKS_DONE = 17
    INPUTS = 32


class Worker(IntEnum):
    """The words of one thread."""

    NANOSECONDS = 0
    BUSY = 1
    ADJACENCY_SCANNED = 2
    PRUNED_SCANNED = 3
    PREFIX_SCANNED = 4
    WORDS_SCANNED = 5
    BATCH = 6
    BATCH_END = 7
    TOTALS = 8
    SPARE_ROW = 9
    MATRIX_ROOT = 12
    """One more than the root whose bit matrices this thread filled last."""
    HANDOVER = 13
    """If it is set, the program returns before its next task, for better code to go on."""
    SCRATCH = 14


TASK_WORDS = 4
"""A task is a range of roots and a range of the root's main loop, in parts of WHOLE."""
WHOLE_BITS = 16
WHOLE = 1 << WHOLE_BITS

SLACK = 80
"""Vector kernels may write this many elements past the end of a result."""

THREAD_MEMORY = 64 << 20
"""The bytes that a thread's auxiliary graphs get by default, unless the graph is very large."""
ROOT_MATRIX_SHARE, NARROWED_MATRIX_SHARE = 0.4, 0.1
"""Shares of a thread's limit. Pruned lists, which hubs fall back on, have the other half."""


class Source(Enum):
    OFFSETS = auto()
    NEIGHBOURS = auto()
    LOWER_DEGREES = auto()
    INDEX = auto()
    """The addresses of the arrays that a user's kernel set builds for a relation."""
    DOMAIN = auto()
    TABLE = auto()
    NUMBER = auto()
    CAPACITY = auto()
    """The words that an auxiliary graph may use, given its share of the memory limit."""


class Input(NamedTuple):
    source: Source
    key: Link | Candidates | Schedule | int | float


class Extent(Enum):
    NEIGHBOURS = auto()
    """`size` bytes for each neighbour of the top hub."""
    VERTICES = auto()
    """`size` bytes for each data vertex, all zero at first."""
    AUXILIARY = auto()
    """The share `size` of a thread's memory limit."""


class Scratch(NamedTuple):
    """A buffer of each thread. It has two words: its address, and the most words ever in use."""

    extent: Extent
    size: float
