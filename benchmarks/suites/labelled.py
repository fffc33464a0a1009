"""Labels and direction, against igraph and rustworkx."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random

import gm
from benchmarks.harness.bench import GM, GM_RUN, Bench, MissingInputError, load
from benchmarks.harness.expected import read_table
from benchmarks.harness.figures import Figure, exactly, lowest, over
from benchmarks.harness.inputs import EU_CORE, GITHUB, WIKI, Ask, Source, edges_of, job_of
from benchmarks.harness.isolated import in_child
from benchmarks.harness.race import Patience, to_settle
from benchmarks.harness.records import Row
from benchmarks.harness.suite import (
    Case,
    Column,
    Headline,
    Suite,
    Table,
    Target,
    by_clock,
    by_run,
    seconds,
)
from benchmarks.harness.timing import clocked
from benchmarks.peers import IGraph, Job, Peer, Rustworkx, Status

_PEERS = ("igraph", "rustworkx")
_TABLE = "large-labelled.tsv"
_SAMPLE = 2


def _count_all(asks: Sequence[Ask], threads: int) -> tuple[float, list[int]]:
    graph = load(asks[0].source)
    return clocked(lambda: [ask.on(graph).using(threads=threads).count() for ask in asks])


def _peer_total(row: Row, peer: Peer, known: dict[Job, int], limit: float) -> Figure | None:
    spent = 0.0
    for job, count in known.items():
        outcome = peer.ask(job, max(limit - spent, 0))
        if outcome.status is Status.OVER_LIMIT:
            return over(limit)
        if outcome.run_seconds is None or outcome.count != count:
            why = outcome.detail or f"counts {outcome.count} for {count}"
            row.remarks.append(f"{peer.name} with `{job.setting}`: {why}; not used")
            return None
        spent += outcome.run_seconds
    return exactly(spent)


def _large_queries(bench: Bench, row: Row) -> None:
    if bench.tables is None or not (bench.tables / _TABLE).exists():
        raise MissingInputError(f"the queries are those of {_TABLE}, in the --expected folder")
    asks, counts = zip(*read_table(bench.tables / _TABLE), strict=True)
    source = asks[0].source
    located = [ask._replace(source=bench.located(source)) for ask in asks]
    time, found = in_child(_count_all, located, bench.threads, cache=bench.fresh_folder())
    row.put(gm=time)
    row.check(sum(found), "the expected counts", sum(counts))
    if wrong := sum(a != b for a, b in zip(found, counts, strict=True)):
        row.problem = f"{wrong} of gm's counts differ from the expected ones"
    jobs = [job_of(ask, bench.graph(source), 1) for ask in asks]
    for peer in bench.peers([IGraph, Rustworkx], source):
        limit, totals = to_settle(1, 4).limit(time, bench.limit), {}
        for setting in peer.settings(jobs[0].pattern, induced=jobs[0].induced):
            known = {replace(j, setting=setting): n for j, n in zip(jobs, counts, strict=True)}
            if total := _peer_total(row, peer, known, limit):
                totals[setting] = total
        if totals:
            row.figures[peer.name] = lowest(list(totals.values()))
            row.settings[peer.name] = min(totals, key=lambda setting: totals[setting].low)


def _small_query(bench: Bench, ask: Ask, row: Row) -> None:
    rivals = bench.rivals(ask, [IGraph, Rustworkx], Patience(0, 3), thorough=True)
    bench.race(row, ask, bench.both_times(ask), rivals)


def _sample(source: Source) -> Iterator[Ask]:
    """Shapes, arcs and labels drawn from a seed; the two variants take turns."""
    random = Random(source.title)
    for number, shape in enumerate(random.sample(gm.patterns.connected(4), _SAMPLE)):
        names = shape.vertices
        parts = [f"{name}:{random.choice('01')}" for name in names if source.labels]
        for u, v in edges_of(str(shape)):
            link = random.choice(["->", "<-", "<->"]) if source.directed else "-"
            parts.append(names[u] + link + names[v])
        yield Ask(source, str(gm.Pattern.parse(", ".join(parts))), induced=number % 2 == 1)


def _cases(bench: Bench) -> Iterator[Case]:
    title = "HPRD, 100 patterns of 16 vertices, cold"
    yield Case("large", title, partial(_large_queries, bench))
    sources = [source._replace(directed=True) for source in (EU_CORE, WIKI)]
    for source in *sources, GITHUB._replace(labels="github.labels.csv"):
        for ask in _sample(source):
            title = f"{source.title} `{ask.pattern}`" + ", induced" * ask.induced
            group = "directed" if source.directed else "labelled"
            yield Case(group, title, partial(_small_query, bench, ask))


SUITE = Suite(
    "labelled",
    "labelled and directed patterns against igraph and rustworkx",
    _cases,
    [
        Table(
            "query",
            [
                *seconds(*_PEERS, GM),
                Column("speed-up", by_clock(*_PEERS), "x"),
                *seconds(GM_RUN),
                Column("speed-up", by_run(*_PEERS), "x"),
            ],
        )
    ],
    [
        Target(
            "100 labelled queries, cold, against the faster of igraph and rustworkx",
            by_clock(*_PEERS),
            least=1,
            groups=["large"],
        ),
        *(
            Target(
                f"Runs of {group} 4-vertex patterns, against the same: worst case",
                by_run(*_PEERS),
                least=100,
                groups=[group],
            )
            for group in ("directed", "labelled")
        ),
    ],
    [
        Headline(
            "directed and labelled 4-vertex patterns",
            "igraph and rustworkx",
            by_clock(*_PEERS),
            by_run(*_PEERS),
            ["directed", "labelled"],
        )
    ],
)
