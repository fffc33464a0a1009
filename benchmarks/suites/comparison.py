"""Counting a pattern for the first time in a live process, beside other systems."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness.bench import GM, GM_RUN, Bench
from benchmarks.harness.figures import geometric_mean
from benchmarks.harness.inputs import (
    CITESEER,
    ENRON,
    EU_CORE,
    FACEBOOK,
    GITHUB,
    PAPER,
    WIKI,
    Ask,
    Source,
)
from benchmarks.harness.race import Patience, Rival, run_of
from benchmarks.harness.records import Row
from benchmarks.harness.suite import (
    Case,
    Column,
    Headline,
    Reading,
    Suite,
    Table,
    Target,
    against,
    by_clock,
    by_run,
    ratio,
    seconds,
)
from benchmarks.peers import GraphMini, GraphSet, IGraph, NetworkX, Rustworkx

_INDUCED, _PLAIN = "vertex-induced", "edge-induced"
_ENUMERATING = "gm run without algebra"
_LIBRARIES = ("igraph", "rustworkx", "NetworkX")
_LONG, _SHORT = Patience(0, 40), Patience(0, 6)

_MORE = (
    Ask(EU_CORE, "5-cycle"),
    Ask(EU_CORE, "house"),
    Ask(EU_CORE, "a-b-c-a, a-d, b-e"),
    Ask(GITHUB, "P3"),
    Ask(GITHUB, "P8"),
    Ask(FACEBOOK, "P2"),
    Ask(FACEBOOK, "P4"),
    Ask(EU_CORE, "house", induced=False),
    Ask(WIKI, "square", induced=False),
    Ask(GITHUB, "P3", induced=False),
    Ask(FACEBOOK, "P3", induced=False),
)


def _libraries(bench: Bench, ask: Ask) -> list[Rival]:
    return bench.rivals(ask, [IGraph, Rustworkx, NetworkX], Patience(0, 3), thorough=True)


def _paper(bench: Bench, ask: Ask, row: Row) -> None:
    if ask.induced:
        ours = bench.both_times(ask) | {_ENUMERATING: bench.running(ask, algebra=False)}
        bench.race(row, ask, ours, bench.rivals(ask, [GraphMini], _LONG))
    else:
        rivals = bench.rivals(ask, [GraphMini, GraphSet], _SHORT)
        bench.race(row, ask, bench.both_times(ask), rivals)


def _against_the_stronger(bench: Bench, ask: Ask, row: Row) -> None:
    rivals = bench.rivals(ask, [GraphMini if ask.induced else GraphSet], _SHORT)
    bench.race(row, ask, bench.both_times(ask), rivals)


def _against_libraries(bench: Bench, ask: Ask, row: Row) -> None:
    bench.race(row, ask, bench.both_times(ask), _libraries(bench, ask))


def _against_all(bench: Bench, ask: Ask, row: Row) -> None:
    rivals = bench.rivals(ask, [GraphMini, GraphSet], _LONG) + _libraries(bench, ask)
    bench.race(row, ask, bench.both_times(ask), rivals)


def _group(ask: Ask) -> str:
    return _INDUCED if ask.induced else _PLAIN


def _paper_cases(induced: bool, bench: Bench) -> Iterator[Case]:
    for ask in (Ask(source, pattern, induced) for source in (WIKI, ENRON) for pattern in PAPER):
        yield Case(_group(ask), ask.title, partial(_paper, bench, ask))


def _more_cases(bench: Bench) -> Iterator[Case]:
    for ask in _MORE:
        yield Case(_group(ask), ask.title, partial(_against_the_stronger, bench, ask))


def _library_cases(bench: Bench) -> Iterator[Case]:
    for source, pattern in (CITESEER, "diamond"), (CITESEER, "house"), (EU_CORE, "triangle"):
        ask = Ask(source, pattern, induced=False)
        yield Case(_PLAIN, ask.title, partial(_against_libraries, bench, ask))


def _custom_cases(bench: Bench) -> Iterator[Case]:
    for induced in True, False:
        for path in bench.own_graphs:
            for pattern in bench.own_patterns or PAPER:
                ask = Ask(Source(path.name, str(path.absolute())), pattern, induced)
                yield Case(_group(ask), ask.title, partial(_against_all, bench, ask))


def _targets(what: str, speed_up: Reading, mean: float, worst: float, *groups: str) -> list[Target]:
    return [
        Target(f"{what}: geometric mean", speed_up, geometric_mean, least=mean, groups=groups),
        Target("the same: worst case", speed_up, least=worst, groups=groups),
    ]


def _headline(what: str, peer: str, *groups: str) -> Headline:
    return Headline(what, peer, by_clock(peer), by_run(peer), groups)


_WITHOUT_ALGEBRA = ratio(run_of("GraphMini"), _ENUMERATING)

INDUCED = Suite(
    "induced",
    "vertex-induced P1 to P8 against GraphMini",
    partial(_paper_cases, True),
    [Table(_INDUCED, [*against("GraphMini"), Column("without algebra", _WITHOUT_ALGEBRA, "x")])],
    [
        *_targets("New vertex-induced P1 to P8, against GraphMini", by_clock("GraphMini"), 30, 5),
        *_targets("Their runs alone", by_run("GraphMini"), 20, 2),
        *_targets("Their runs without algebra", _WITHOUT_ALGEBRA, 10, 1.5),
    ],
    [_headline("the GraphMini paper's 8 patterns on 2 graphs, vertex-induced", "GraphMini")],
)

EDGE_INDUCED = Suite(
    "edge-induced",
    "edge-induced P1 to P8 against GraphMini and GraphSet",
    partial(_paper_cases, False),
    [Table(_PLAIN, against(peer)) for peer in ("GraphSet", "GraphMini")],
    [
        *_targets("New edge-induced P1 to P8, against GraphSet", by_clock("GraphSet"), 3, 0.5),
        *_targets("Their runs alone, against GraphSet", by_run("GraphSet"), 4, 1),
        *_targets("Their runs alone, against GraphMini", by_run("GraphMini"), 10, 2),
    ],
    [_headline("those patterns, edge-induced", peer) for peer in ("GraphMini", "GraphSet")],
)

MORE_GRAPHS = Suite(
    "more-graphs",
    "other patterns, a graph with hubs and a dense one, against GraphMini and GraphSet",
    _more_cases,
    [
        Table(_INDUCED, against("GraphMini"), [_INDUCED]),
        Table(_PLAIN, against("GraphSet"), [_PLAIN]),
    ],
    [
        *_targets("Other new patterns, against GraphMini", by_clock("GraphMini"), 30, 5, _INDUCED),
        *_targets("Other new patterns, against GraphSet", by_clock("GraphSet"), 3, 0.5, _PLAIN),
    ],
)

LIBRARIES = Suite(
    "libraries",
    "small counts against igraph, rustworkx and NetworkX",
    _library_cases,
    [
        Table(
            _PLAIN,
            [
                *seconds(*_LIBRARIES, GM),
                Column("speed-up", by_clock(*_LIBRARIES), "x"),
                *seconds(GM_RUN),
                Column("speed-up", by_run(*_LIBRARIES), "x"),
            ],
        )
    ],
)

_ENGINES = [name for each in (GM, "GraphMini", "GraphSet") for name in (each, run_of(each))]

CUSTOM = Suite(
    "custom",
    "your --graph and --pattern, both variants, against every peer at hand",
    _custom_cases,
    [Table(group, seconds(*_ENGINES, *_LIBRARIES), [group]) for group in (_INDUCED, _PLAIN)],
)
