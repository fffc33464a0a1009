"""Every threshold at which gm changes its method. None changes an answer.

They are set by judgement, and checked by `python -m benchmarks.schedules` and the benchmark suites.
Work is estimated nanoseconds on one thread. A margin multiplies the price that a technique has to
beat, so a larger one favours it.
"""

from typing import NamedTuple


class Thresholds(NamedTuple):
    # Searching for an order. Planning is work too, so the effort follows what is at stake.
    coarse_below: float = 1e8
    """With fewer walks of the pattern's size, statistics are rounded so that graphs share plans."""
    exhaustive_up_to: int = 8
    """Vertices. Larger patterns get greedy orders."""
    open_levels: int = 3
    """The outer loops for which all choices stay on the short list."""
    greedy_roots: int = 3
    worth_planning: float = 1e6
    """Less work than this keeps its greedy order, and gets no algebra."""
    work_per_order: float = 5e6
    """One more order is priced in full for each so much work."""
    worth_turning: float = 1e8
    """From this much work, no order takes the direction of its restrictions from a like one."""
    most_orders: int = 12
    large_pattern: int = 10
    """Vertices, from which only two orders are priced."""
    hopeless_order: float = 4.0
    """An order whose rough price is so many times the best is passed over ..."""
    high_stake: float = 1e9
    """... except from this much work, since rough prices ignore the restrictions."""

    # Algebra.
    algebra_margin: float = 1.0
    """Of a formula against plain loops."""
    table_margin: float = float("inf")
    """A branch stays on the short list beside its table while it costs under this times as much."""
    least_table_share: float = 0.2
    """However many patterns share a table, each is charged this part of filling it."""
    clearly_cheaper: float = 2.0
    """Many terms add up many errors of estimation, so a long formula has to win by this factor."""
    far_cheaper: float = 16.0
    """The greedy order is seldom so many times dearer than the best."""
    splits_tried: int = 3
    shape_planning: float = 1e7
    """A formula is drawn up only if it might save this much for each shape that has no plan yet."""
    most_effort: int = 4000
    """For one pattern, the summed squares of the sizes of the shapes that are planned."""
    largest_converted: int = 12
    most_conversion_terms: int = 256
    most_overlaps: int = 400
    most_overlaps_if_large: int = 30
    """Each needs a canonical form, which takes longer for a large pattern."""

    # Limits.
    worth_stopping: float = 1e7
    """Less work than this is finished, whatever the limit of the count."""
    stopping_margin: float = 2.0
    """Of loops that stop at the limit against a formula for the whole count."""
    counted_whole: float = 1e6
    """A collection's graph is counted in full if it cannot have so many times the limit."""
    listed_per_graph: int = 64
    """The others are searched one by one only if they have this many matches on average."""
    gathered_bytes: int = 128 << 20
    """Up to here, listing is about as quick as counting first to learn the size."""

    # The short path.
    small_graph: int = 5000
    """Vertices, plus twice the edges."""
    few_matches: int = 1001
    few_pins: int = 1000
    short_work: float = 2e6
    """It gives up after this much for each pattern, which is about what planning takes ..."""
    short_work_per_vertex: float = 10.0
    """... and this much for each data vertex, which statistics and masks take."""

    # Auxiliary graphs. Below some work, their code takes longer to compile than it could save.
    matrix_gain: float = 1e5
    """The work that bit matrices have to save."""
    negligible_iterations: float = 2000.0
    """A plan with fewer gets none, if it is one of many or ..."""
    slow_to_annotate: int = 7
    """... has this many vertices."""
    worth_probes: float = 1e5
    worth_specialising: float = 1e6
    most_sets_specialised: int = 40
    most_pruned_graphs: int = 16
    """A large pattern has thousands of candidates, and each one is code to compile."""
    most_probes: int = 6
    """Each holds a byte for each data vertex on each thread."""

    # Choices that a program makes as it runs.
    matrix_bias: float = 0.0
    """Added to the saving that a root expects from bits, for each neighbour and iteration."""
    words_saved_by_narrowing: int = 1
    least_retried: int = 8
    """Under a root without a matrix, fewer vertices than this are left to lists."""
    cached_vertices: int = 1 << 18
    """A table with a number for so many vertices fills a core's cache."""
    longest_unmarked: int = 32
    """Vectors merge with a list up to this long faster than marks are probed."""
    marked_per_iteration: int = 32
    """Marking a list pays if the loop inside has an iteration for so many of its members."""
    probe_skew: int = 16
    """A list so many times longer than the other is galloped through, not probed."""
    deferred_degree: float = 4.0
    """A list so many times longer than the mean is pruned when it is first read."""

    # Threads.
    fork_work: float = 2e5
    """A loop runs in parallel from about this much work ..."""
    fork_iterations: tuple[int, int] = (16, 512)
    """... within these bounds ..."""
    fork_depth: int = 2
    """... and down to this depth."""
    tasks_per_thread: int = 256
    piece_work: float = 5e7
    """Of one piece of a checkpointed or distributed count."""
    fewest_pieces: int = 8
    most_pieces: int = 16384
    most_pieces_with_arrays: int = 1024

    # How hard to compile.
    interpreting_share: float = 1.0
    """The interpreter is allowed this times the price of compiling quick code."""
    hopeless_interpreting: float = 4.0
    """It is left, or never entered, if the work looks like so many times that allowance."""
    slice_share: float = 0.125
    """Its progress is reviewed after each such share of that price."""
    longest_slice: float = 0.5
    """The share of the allowance after which it gives up the root that it is in."""
    refuting_factor: float = 4.0
    """An estimate was wrong if the interpreter needs so many times as long."""
    quick_interpreter_seconds: float = 0.02
    """After so much use, the interpreter is itself optimised."""
    optimising_gain: float = 0.3
    """The share of quick code's time that optimising saves. Most of it is spent in kernels."""
    evidence: float = 0.1
    """Progress is trusted after this share of the time that optimising takes."""
    reuse_share: float = 0.5
    """Code that is used again is optimised once it has run for this share of that time."""
    quick_below: float = 3e6
    """The work below which a backend that cannot change tier is asked for quick code."""
    starting_share: float = 0.05
    """Starting a backend may add half to the run, even if the estimate is ten times too high."""


THRESHOLDS = Thresholds()
