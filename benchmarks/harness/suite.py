"""What a suite declares: its cases, and the tables and targets made of their figures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from benchmarks.harness.bench import GM, GM_RUN, Bench
from benchmarks.harness.figures import Figure, lowest
from benchmarks.harness.race import run_of
from benchmarks.harness.records import Row

Reading = Callable[[Row], Figure | None]


class Case(NamedTuple):
    group: str
    name: str
    measure: Callable[[Row], None]


class Column(NamedTuple):
    heading: str
    read: Reading
    unit: str = ""


@dataclass(frozen=True)
class Table:
    corner: str
    columns: Sequence[Column]
    groups: Sequence[str] = ()
    """All, if none is named."""


@dataclass(frozen=True)
class Target:
    what: str
    read: Reading
    combine: Callable[[Sequence[Figure]], Figure] = lowest
    least: float | None = None
    most: float | None = None
    unit: str = "x"
    groups: Sequence[str] = ()
    applies: Callable[[Row], bool] = lambda row: True


@dataclass(frozen=True)
class Headline:
    """A line of the README's table, with the geometric means of speed-ups."""

    what: str
    peer: str
    clock: Reading
    run: Reading | None = None
    groups: Sequence[str] = ()


@dataclass(frozen=True)
class Suite:
    name: str
    about: str
    cases: Callable[[Bench], Iterable[Case]]
    """Only lists them: the work is in each one's `measure`."""
    tables: Sequence[Table]
    targets: Sequence[Target] = ()
    headlines: Sequence[Headline] = ()


def figure(name: str) -> Reading:
    return lambda row: row.figures.get(name)


def ratio(above: str | Sequence[str], below: str | Sequence[str]) -> Reading:
    """Of several figures on one side it takes the lowest, and needs them all."""
    sides = [[side] if isinstance(side, str) else side for side in (above, below)]

    def read(row: Row) -> Figure | None:
        if not {*sides[0], *sides[1]} <= row.figures.keys():
            return None
        top, bottom = (lowest([row.figures[name] for name in side]) for side in sides)
        return top / bottom

    return read


def seconds(*names: str) -> list[Column]:
    return [Column(f"{name}, s", figure(name)) for name in names]


def times(heading: str, above: str | Sequence[str], below: str) -> Column:
    return Column(heading, ratio(above, below), "x")


def by_clock(*peers: str) -> Reading:
    """gm's speed-up over the fastest of the peers, on whole calls."""
    return ratio(peers, GM)


def by_run(*peers: str) -> Reading:
    """The same without anyone's planning and compiling."""
    return ratio([run_of(peer) for peer in peers], GM_RUN)


def against(peer: str) -> list[Column]:
    return [
        *seconds(peer, GM),
        Column("speed-up", by_clock(peer), "x"),
        *seconds(run_of(peer), GM_RUN),
        Column("speed-up", by_run(peer), "x"),
    ]
