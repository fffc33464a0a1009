"""The one price list. `python -m benchmarks.prices` fits it to the times of real plans."""

from typing import NamedTuple


class Prices(NamedTuple):
    """Nanoseconds on one thread, in optimised code with the vector kernels."""

    iteration: float = 1.0
    loop: float = 5.0
    """Beginning one."""
    interpreted_iteration: float = 12.0
    """On top of the same iteration in compiled code."""

    list_operation: float = 10.0
    """The call, whatever the lengths."""
    merged: float = 0.2
    """Each member of both lists."""
    probed: float = 0.3
    """Each member that is tested against marks."""
    search: float = 6.0
    """For one vertex in a list."""
    pruned_row: float = 25.0
    """Its record in an auxiliary graph, without the merge."""

    bit_operation: float = 0.6
    word: float = 0.15
    fused_iteration: float = 0.25
    """Of a loop that runs inside one kernel call."""
    fused_word: float = 0.07
    narrowed_word: float = 0.5
    cold_row: float = 2.0
    """Reading a row of a rectangular matrix for the first time."""

    matrix_row: float = 12.0
    matrix_element: float = 0.7
    """Each neighbour that is scanned to fill a row."""
    matrix_word: float = 0.1
    wedge: float = 1.2
    """Following one path of two steps from the root."""

    vertex_lookup: float = 1.5
    edge_lookup: float = 12.0

    # What it takes to have code, and to start it. These are rough timings, not fitted.
    interpreter_step: float = 2.0
    compiled_run: float = 3e5
    """Allocating a run's memory, and waking its threads."""
    stored_program: float = 1.5e6
    """Loading the code that an earlier process has left."""
    quick_program: float = 4e6
    quick_set: float = 7e5
    """Each prefix set. Bit matrices make three copies of it."""
    optimised_program: float = 1e8
    optimised_statement: float = 8e5
    cppyy_program: float = 7e8
    cppyy_start: float = 2e9


PRICES = Prices()
