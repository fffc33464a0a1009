"""`gm orbits` as a whole process, from a text file to a text file, against ORCA and SCOPE."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.harness.bench import Bench
from benchmarks.harness.command import COLD, WARM, cold_and_warm, importing_numpy
from benchmarks.harness.figures import geometric_mean
from benchmarks.harness.inputs import CITESEER, ENRON, EU_CORE, GITHUB, HPRD, WIKI, Source
from benchmarks.harness.race import Patience, Rival, race
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Headline, Suite, Table, Target, ratio, seconds, times
from benchmarks.peers import Adapter, Job, Orca, Scope
from benchmarks.peers.inputs import fingerprint_of_rows

_SPARSE, _SMALL, _DENSE, _BOTH, _FOUR = "sparse", "small", "dense", "both peers", "four"
_WITH_ORCA, _WITH_SCOPE = (_FOUR, _SPARSE, _BOTH), (_DENSE, _BOTH)
_RIVALS: dict[type[Adapter], tuple[str, ...]] = {
    Orca: (_SMALL, *_WITH_ORCA),
    Scope: (_SPARSE, *_WITH_SCOPE),
}
# ORCA would take many minutes on the dense graphs. SCOPE finishes, and so checks gm's answers.
_PATIENCE: dict[type[Adapter], Patience] = {Orca: Patience(3.3, 10, 20), Scope: Patience(0, 60)}
_GENERATED_EDGES = 25_000


class Orbits(NamedTuple):
    group: str
    size: int
    source: Source | None
    """None for a generated graph."""


_WORKS = (
    Orbits(_FOUR, 4, WIKI),
    Orbits(_FOUR, 4, ENRON),
    Orbits(_SMALL, 5, CITESEER),
    Orbits(_SPARSE, 5, None),
    Orbits(_SPARSE, 5, HPRD),
    Orbits(_BOTH, 5, WIKI),
    *(Orbits(_DENSE, 5, source) for source in (EU_CORE, ENRON, GITHUB)),
)


def _measure(bench: Bench, work: Orbits, row: Row) -> None:
    source = work.source or bench.as_text(bench.power_law(bench.scaled(_GENERATED_EDGES)))
    located, out = bench.located(source), bench.scratch / "orbits.csv"

    def written(printed: str) -> int:
        columns = np.loadtxt(out, np.int64, delimiter=",", skiprows=1, ndmin=2)
        out.unlink()
        return fingerprint_of_rows(columns[:, 1:])

    words = "orbits", located.file, "-k", str(work.size), "-o", str(out)
    ours = cold_and_warm(bench, *words, answer=written)
    kinds = [kind for kind, groups in _RIVALS.items() if work.group in groups]
    numpy = min(importing_numpy().seconds for _ in range(3))
    rivals = [
        Rival(peer, Job(size=work.size), _PATIENCE[kind], start_seconds=numpy)
        for kind in kinds
        for peer in bench.peers([kind], source)
    ]
    race(row, ours, rivals, cap=bench.limit)


def _cases(bench: Bench) -> Iterator[Case]:
    for work in _WORKS:
        graph = work.source.title if work.source else f"power law, {_GENERATED_EDGES:,} edges"
        yield Case(work.group, f"{work.size} vertices, {graph}", partial(_measure, bench, work))


def _table(peer: str, *groups: str) -> Table:
    speed_ups = [times(f"speed-up, {state}", peer, state) for state in (COLD, WARM)]
    return Table("orbits", [*seconds(peer, COLD, WARM), *speed_ups], groups)


_ORCA, _SCOPE = ratio("ORCA", WARM), ratio("SCOPE", WARM)

SUITE = Suite(
    "orbits",
    "the command `gm orbits`, cold and warm, against ORCA and SCOPE",
    _cases,
    [_table("ORCA", _SMALL, *_WITH_ORCA), _table("SCOPE", _SPARSE, *_WITH_SCOPE)],
    [
        Target(
            "Orbits of graphs from 25,000 edges, cold, against ORCA: worst case",
            ratio("ORCA", COLD),
            least=1,
            groups=_WITH_ORCA,
        ),
        Target("the same, warm", _ORCA, least=3, groups=_WITH_ORCA),
        Target(
            "5-vertex orbits of citeseer, warm, against ORCA", _ORCA, least=0.5, groups=[_SMALL]
        ),
        Target(
            "5-vertex orbits, warm, against SCOPE: geometric mean",
            _SCOPE,
            geometric_mean,
            least=4,
            groups=_WITH_SCOPE,
        ),
        Target("the same: worst case", _SCOPE, least=1, groups=_WITH_SCOPE),
    ],
    [
        Headline("4- and 5-vertex orbits, whole process, warm", "ORCA", _ORCA, groups=_WITH_ORCA),
        Headline("5-vertex orbits, whole process, warm", "SCOPE", _SCOPE, groups=_WITH_SCOPE),
    ],
)
