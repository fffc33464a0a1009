"""gm against itself: its baseline, the paper's ablations, and its two backends."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.harness.bench import Bench
from benchmarks.harness.command import COLD, WARM, counting
from benchmarks.harness.figures import geometric_mean, highest
from benchmarks.harness.inputs import CITESEER, PAPER, WIKI, Ask
from benchmarks.harness.records import Row
from benchmarks.harness.suite import (
    Case,
    Column,
    Suite,
    Table,
    Target,
    figure,
    ratio,
    seconds,
    times,
)
from benchmarks.harness.timing import optimised_result

_SLOW_VARIANT_SECONDS = 15
_ONLINE: dict[str, Any] = {"bitsets": False, "algebra": False, "kernels": "scalar"}
_TIMED = {
    "Base": _ONLINE | {"aux": "none", "nested": False},
    "Base+N": _ONLINE | {"aux": "none"},
    "Online": _ONLINE | {"nested": False},
    "Online+N": _ONLINE,
    "Eager+N": _ONLINE | {"aux": "eager"},
    "Online+N, no reuse": _ONLINE | {"reuse": False},
    "default": {},
}
_PROFILED: dict[str, dict[str, Any]] = {
    "none": {"aux": "none"},
    "eager": {"aux": "eager"},
    "online": {},
    "online, no reuse": {"reuse": False},
}
_BACKENDS = ("llvm", "cppyy_tbb")
_AUTO = ratio("auto", _BACKENDS)


def _baseline(bench: Bench, ask: Ask, row: Row) -> None:
    plain = bench.running(ask, _SLOW_VARIANT_SECONDS, aux="none", nested=False, kernels="scalar")
    ours = {
        "default": bench.running(ask),
        "baseline": plain,
        "one thread": bench.running(ask, threads=1),
    }
    bench.race(row, ask, ours)


def _baseline_cases(bench: Bench) -> Iterator[Case]:
    for ask in Ask(WIKI, "P3"), Ask(WIKI, "P5"):
        yield Case("baseline", ask.title, partial(_baseline, bench, ask))


def _ablation_times(bench: Bench, ask: Ask, row: Row) -> None:
    # Left to choose, gm might give the variants different backends, and only this one nests.
    ours = {
        name: bench.running(ask, _SLOW_VARIANT_SECONDS, backend="cppyy_tbb", **options)
        for name, options in _TIMED.items()
    }
    bench.race(row, ask, ours)


def _ablation_profiles(bench: Bench, ask: Ask, row: Row) -> None:
    for name, options in _PROFILED.items():
        query = bench.query(ask, profile=True, **_ONLINE | options)
        result = optimised_result(query, min(2 * _SLOW_VARIANT_SECONDS, bench.limit))
        if result and (scanned := result.stats.scanned):
            row.check(result.count, "the expected counts", bench.expected.count(ask))
            elements = scanned.adjacency + scanned.pruned + scanned.prefix
            row.put(**{name: elements / 1e6, f"{name} kB": max(result.stats.aux_bytes) / 1e3})


def _ablation_cases(bench: Bench) -> Iterator[Case]:
    for group, measure in ("time", _ablation_times), ("profile", _ablation_profiles):
        for ask in (Ask(WIKI, pattern) for pattern in ("P3", "P4", "P8")):
            yield Case(group, ask.title, partial(measure, bench, ask))


def _both_backends(bench: Bench, ask: Ask, row: Row) -> None:
    bench.race(row, ask, {name: bench.running(ask, backend=name, threads=1) for name in _BACKENDS})


def _choice(bench: Bench, ask: Ask, row: Row) -> None:
    commands = {name: counting(bench, ask, f"--backend={name}") for name in ("auto", *_BACKENDS)}
    for command in commands.values():
        command[COLD]()
    bench.race(row, ask, {name: command[WARM] for name, command in commands.items()})


def _backend_cases(bench: Bench) -> Iterator[Case]:
    for ask in (Ask(WIKI, pattern) for pattern in PAPER if pattern != "P7"):
        yield Case("one thread", ask.title, partial(_both_backends, bench, ask))
    for ask in Ask(CITESEER, "P5"), Ask(WIKI, "P5"):
        yield Case("choice", ask.title, partial(_choice, bench, ask))


BASELINE = Suite(
    "baseline",
    "the defaults against plain merges with no auxiliary graphs or nesting",
    _baseline_cases,
    [
        Table(
            "vertex-induced",
            [
                *seconds("default", "baseline"),
                times("speed-up", "baseline", "default"),
                *seconds("one thread"),
            ],
        )
    ],
    [
        Target("Induced P3 and P5, against the baseline", ratio("baseline", "default"), least=2),
        Target("the same, against one thread", ratio("one thread", "default"), least=1.8),
    ],
)

ABLATIONS = Suite(
    "ablations",
    "the paper's variants: times, elements scanned and memory",
    _ablation_cases,
    [
        Table("vertex-induced, seconds", [Column(n, figure(n)) for n in _TIMED], ["time"]),
        Table(
            "millions of elements scanned",
            [
                *(Column(name, figure(name)) for name in _PROFILED),
                *(Column(f"{n}: kB a thread", figure(f"{n} kB")) for n in ("eager", "online")),
            ],
            ["profile"],
        ),
    ],
)

BACKENDS = Suite(
    "backends",
    "llvm against cppyy_tbb, and the choice between them",
    _backend_cases,
    [
        Table(
            "`run_seconds` on one thread",
            [*seconds(*_BACKENDS), times("llvm over cppyy_tbb", *_BACKENDS)],
            ["one thread"],
        ),
        Table(
            "`gm count`, warm",
            [*seconds("auto", *_BACKENDS), Column("auto over the better", _AUTO, "x")],
            ["choice"],
        ),
    ],
    [
        Target(
            "Time of llvm over cppyy_tbb on one thread: geometric mean",
            ratio(*_BACKENDS),
            geometric_mean,
            most=1.25,
            groups=["one thread"],
        ),
        Target(
            "Time of auto over the better backend: worst case",
            _AUTO,
            highest,
            most=1.5,
            groups=["choice"],
        ),
    ],
)
