"""A plan as data, for the interpreter: instructions on whole sets, and registers for them.

A register is a word of the job, and an operand is its index. A vertex takes one word. A list takes
three: its address, its size, and the address of its own buffer. A number takes `limbs` words.
"""

from enum import IntEnum, auto

import numpy as np
from numpy.typing import NDArray

from gm.frozen import frozen
from gm.plan.layout import Input, Job

INSTRUCTION_WORDS = 5
"""The operation, and its operands a, b, c and d. An instruction that can jump does so to d."""
DATA, SIZE, BUFFER = range(3)


class Op(IntEnum):
    """The commonest come first, as unoptimised code tries them in this order."""

    NEXT = auto()
    """Takes the vertex a off the list b, or jumps if that is empty."""
    JUMP = auto()
    IF_LESS = auto()
    IF_EQUAL = auto()
    ROW = auto()
    """a is the list of the vertex b, in the offsets and neighbours at c."""
    BELOW = auto()
    """a is the part of the list b that is below the vertex c."""
    ABOVE = auto()
    INTERSECT = auto()
    SUBTRACT = auto()
    FILTER = auto()
    """a is the members of the list b that the mask c holds."""
    COPY = auto()
    DIFFERENCE = auto()
    """The word a is b - c."""
    WITHOUT = auto()
    """The word a falls by one if the list b holds the vertex c."""
    ADD = auto()
    """The number a grows by b."""
    MULTIPLY = auto()
    DEPOSIT = auto()
    """Adds the number a to the total of the vertex b for plan number c, and stops at the goal."""
    EMIT = auto()
    """Writes the b vertices from a as a row, and stops if it is the last that fits."""
    NEXT_ROOT = auto()
    """a is the next root, among the list b unless b is 0. Jumps after the last."""
    IF_UNMARKED = auto()
    """Jumps unless the mask b holds the vertex a."""
    EDGE_SLOT = auto()
    """a is the place of the edge from b to c in the adjacency d."""
    RECALL = auto()
    """If entry b of the table c is known, it becomes the number a, and this jumps."""
    REMEMBER = auto()
    COUNT_WEDGES = auto()
    """Fills the table d for the middles b, between the ends at d + 1 and d + 2. a is its keys."""
    READ_WEDGES = auto()
    """The size of the list a is the entry of the vertex b in the wedge table c."""
    CLEAR_WEDGES = auto()
    STOP = auto()


class Control(IntEnum):
    """The words of the job that come before the registers."""

    CODE = Job.INPUTS
    VERTICES = auto()
    ROOT = auto()
    """The first root that is still to do."""
    PAUSE_AFTER = auto()
    """Steps, after which no further root is begun. A step is about one instruction."""
    ABORT_AFTER = auto()
    OUTPUT = auto()
    """The totals, or the next row."""
    OUTPUT_END = auto()
    TOTALS_PER_PLAN = auto()
    ENDING = auto()
    REGISTERS = auto()


class Ending(IntEnum):
    FINISHED = auto()
    PAUSED = auto()
    SATISFIED = auto()
    """The goal was reached, or the rows are full."""
    ABORTED = auto()


@frozen(eq=False)
class Bytecode:
    code: NDArray[np.uint64]
    job: NDArray[np.uint64]
    """As it begins, with the constants in their registers."""
    inputs: tuple[tuple[int, Input], ...]
    """Registers for the graph's arrays."""
    pins: tuple[tuple[int, tuple[int, ...]], ...]
    """Lists of pinned vertices."""
    buffers: NDArray[np.intp]
    """Registers that need room for the top hub's neighbours ..."""
    buffer_numbers: NDArray[np.uint64]
    """... and which buffer each gets. Plans run one after another, and so share them."""
    buffer_count: int
    vertex_tables: tuple[int, ...]
    """Registers that need a zeroed 32-bit word for each data vertex."""
    plans: int
    columns: int
    """Of the rows that it emits; 0 if it counts."""
    per_vertex: bool
    limbs: int
