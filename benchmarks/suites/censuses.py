"""Censuses as whole calls, against igraph and against counting the patterns one by one."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import gm
from benchmarks.harness.bench import Bench, load
from benchmarks.harness.inputs import EU_CORE, WIKI, Ask, Source
from benchmarks.harness.isolated import in_child
from benchmarks.harness.race import Patience, Rival, Timed, race
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Suite, Table, Target, ratio, seconds, times
from benchmarks.harness.timing import clocked
from benchmarks.peers import IGraphCensus, Job
from benchmarks.peers.inputs import fingerprint

_COLD, _WARM, _AGAIN = "gm, cold", "gm, warm", "gm, called again"
_SINGLY = "runs one by one"
_LATER_CALLS = 3


def _calls(source: Source, size: int, later: int, options: dict[str, Any]) -> list[Timed]:
    graph = load(source)
    calls = [clocked(lambda: gm.motifs(graph, size, **options)) for _ in range(1 + later)]
    return [Timed(time, _answer(list(census.values()))) for time, census in calls]


def _answer(counts: list[int]) -> int:
    return fingerprint(sorted(filter(None, counts)))


def _measure(bench: Bench, source: Source, size: int, row: Row) -> None:
    options = {"threads": bench.threads, "timeout": bench.limit}

    def calls(later: int, cache: Path) -> list[Timed]:
        return in_child(_calls, bench.located(source), size, later, options, cache=cache)

    cache = bench.fresh_folder()
    cold, *later = calls(_LATER_CALLS, cache)
    (warm,) = calls(0, cache)
    peers = bench.peers([IGraphCensus], source) if source.directed else []
    rivals = [Rival(peer, Job(size=size), Patience(0, 40)) for peer in peers]
    ours = {_COLD: lambda: cold, _WARM: lambda: warm, _AGAIN: lambda: min(later)}
    race(row, ours, rivals, cap=bench.limit)
    if any(run.answer != cold.answer for run in later):
        row.problem = "gm's own runs disagree"
    if not source.directed:
        _one_by_one(bench, source, size, row)


def _one_by_one(bench: Bench, source: Source, size: int, row: Row) -> None:
    asks = [Ask(source, str(pattern)) for pattern in gm.patterns.connected(size)]
    runs = [bench.running(ask, algebra=False)() for ask in asks]
    if row.answer is not None and all(run.answer is not None for run in runs):
        row.put(**{_SINGLY: sum(run.seconds for run in runs)})
        row.check(row.answer, _SINGLY, _answer([run.answer or 0 for run in runs]))


def _cases(bench: Bench) -> Iterator[Case]:
    yield Case(_SINGLY, "5 vertices, wiki-Vote", partial(_measure, bench, WIKI, 5))
    directed = EU_CORE._replace(directed=True)
    yield Case(
        "igraph", "4 vertices, directed email-eu-core", partial(_measure, bench, directed, 4)
    )


SUITE = Suite(
    "censuses",
    "censuses against igraph and against single counts",
    _cases,
    [
        Table(
            "census",
            [*seconds(other, _COLD, _WARM, _AGAIN), times("speed-up, warm", other, _WARM)],
            [other],
        )
        for other in (_SINGLY, "igraph")
    ],
    [
        Target(
            f"{what}, called again, against {other}", ratio(other, _AGAIN), least=n, groups=[other]
        )
        for what, other, n in (
            ("5-vertex census of wiki-Vote", _SINGLY, 5),
            ("4-vertex directed census of email-eu-core", "igraph", 20),
        )
    ],
)
