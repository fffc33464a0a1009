"""Power-law graphs of 3 and 30 million edges: speed against GraphMini, and memory."""

from collections.abc import Iterator
from functools import partial

import gm
from benchmarks.harness.bench import GM, GM_RUN, Bench, load
from benchmarks.harness.call import optimised
from benchmarks.harness.figures import highest
from benchmarks.harness.inputs import Ask
from benchmarks.harness.isolated import in_child, peak_bytes, restart_peak
from benchmarks.harness.race import Patience, Timed
from benchmarks.harness.records import Row
from benchmarks.harness.suite import (
    Case,
    Column,
    Suite,
    Table,
    Target,
    against,
    by_clock,
    figure,
    ratio,
)
from benchmarks.harness.timing import run_seconds
from benchmarks.peers import GraphMini
from gm.graph.graph import data_of

_LIMIT_SECONDS = 60
_SHORT_SECONDS = 3


def _match(ask: Ask, threads: int, limit: float) -> tuple[Timed, int]:
    query = ask.on(load(ask.source)).using(threads=threads)
    restart_peak()
    runs = [run_seconds(query, limit)]
    peak = peak_bytes()
    if runs[0].answer is not None and runs[0].seconds < _SHORT_SECONDS:
        runs.append(run_seconds(query, limit))
    return min(runs, key=lambda run: run.seconds), peak


def _fixed_cost(ask: Ask, threads: int, backend: str) -> int:
    """The size of a process that has run the same pattern on a graph of no size to speak of."""
    optimised(ask.on(gm.datasets.karate()).using(threads=threads, backend=backend)).count()
    return peak_bytes()


def _measure(bench: Bench, num_edges: int, pattern: str, row: Row) -> None:
    ask, limit = Ask(bench.power_law(num_edges), pattern), min(_LIMIT_SECONDS, bench.limit)
    # Both children compile, so the compiler's own memory is in both peaks.
    run, peak = in_child(_match, ask, bench.threads, limit, cache=bench.fresh_folder())
    backend = run.setting or "auto"
    fixed = in_child(_fixed_cost, ask, bench.threads, backend, cache=bench.fresh_folder())
    rivals = bench.rivals(ask, [GraphMini], Patience(1.5, 10, _LIMIT_SECONDS), tries=1)
    bench.race(row, ask, {GM: bench.first_call(ask), GM_RUN: lambda: run}, rivals)
    csr = data_of(bench.graph(ask.source)).csr.nbytes
    row.put(peak=peak / 1e6, fixed=fixed / 1e6, csr=csr / 1e6, grown=max(peak - fixed, 0) / 1e6)


def _cases(bench: Bench) -> Iterator[Case]:
    # P3 comes last, since a peer that is stopped has to load the graph again.
    for full_size, patterns in (3_000_000, ("P1", "P4", "P3")), (30_000_000, ("P1",)):
        size = bench.scaled(full_size)
        for pattern in patterns:
            measure = partial(_measure, bench, size, pattern)
            yield Case("power law", f"{size:,} edges, {pattern}", measure)


SUITE = Suite(
    "scale",
    "power-law graphs of 3 and 30 million edges: speed and memory",
    _cases,
    [
        Table(
            "vertex-induced",
            [
                *against("GraphMini"),
                Column("peak, MB", figure("peak")),
                Column("fixed cost, MB", figure("fixed")),
                Column("CSR, MB", figure("csr")),
            ],
        )
    ],
    [
        Target("Power-law graphs, against GraphMini: worst", by_clock("GraphMini"), least=1),
        Target(
            "the same: memory above the fixed cost, over the CSR",
            ratio("grown", "csr"),
            highest,
            most=2,
        ),
    ],
)
