"""`gm count` as a whole process, with an empty cache and with a filled one."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness.bench import Bench
from benchmarks.harness.command import COLD, WARM, counting, importing_numpy
from benchmarks.harness.figures import highest
from benchmarks.harness.inputs import CITESEER, ENRON, GITHUB, WIKI, Ask
from benchmarks.harness.race import alternate
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Case, Suite, Table, Target, ratio, seconds, times

_NUMPY = "import numpy"


def _measure(bench: Bench, ask: Ask, row: Row) -> None:
    bench.race(row, ask, counting(bench, ask))


def _beside_numpy(bench: Bench, ask: Ask, row: Row) -> None:
    _measure(bench, ask, row)
    alternate(row, {_NUMPY: importing_numpy})


def _cases(bench: Bench) -> Iterator[Case]:
    asks = [Ask(WIKI, pattern) for pattern in ("triangle", "house", "P3", "square", "P5")]
    for ask in *asks, Ask(ENRON, "P2"), Ask(GITHUB, "P4"):
        group = "wiki-Vote" if ask.source == WIKI else "other"
        yield Case(group, ask.title, partial(_measure, bench, ask))
    small = Ask(CITESEER, "4-clique")
    yield Case("small", small.title, partial(_beside_numpy, bench, small))


SUITE = Suite(
    "startup",
    "the command `gm count`, cold and warm",
    _cases,
    [
        Table(
            "`gm count --induced`",
            [*seconds(COLD, WARM), times("cold over warm", COLD, WARM), *seconds(_NUMPY)],
        )
    ],
    [
        Target(what, read, highest, most=most, groups=groups)
        for what, read, most, *groups in (
            ("`gm count` on wiki-Vote, cold over warm: worst", ratio(COLD, WARM), 2, "wiki-Vote"),
            ("the same on other graphs", ratio(COLD, WARM), 2, "other", "small"),
            ("`gm count` on citeseer, warm, over `import numpy`", ratio(WARM, _NUMPY), 4, "small"),
        )
    ],
)
