"""What the cases of a run share: the options, the graphs and the peers' processes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import numpy as np

import gm
from benchmarks.harness.best_settings import BestSettings
from benchmarks.harness.expected import Expected
from benchmarks.harness.inputs import Ask, Source, job_of, network_of
from benchmarks.harness.race import Contender, Patience, Rival, race, run_of
from benchmarks.harness.records import Row
from benchmarks.harness.recount import recount
from benchmarks.harness.timing import in_live_process, run_seconds
from benchmarks.peers import Adapter, Peer

GM = "gm"
GM_RUN = run_of(GM)

_EDGES_PER_VERTEX = 10


class MissingInputError(Exception):
    """The case is skipped."""


@dataclass
class Bench:
    scratch: Path
    graphs: Path = Path()
    tables: Path | None = None
    adapters: Sequence[Adapter] = ()
    """The peers that take part, if they are installed."""
    settings_file: Path | None = None
    search: bool = False
    """Whether to try the peers' settings anew, and keep the best."""
    threads: int = 2
    limit: float = 300
    scale: float = 1
    own_graphs: Sequence[Path] = ()
    own_patterns: Sequence[str] = ()
    _loaded: dict[Source, gm.Graph] = field(default_factory=dict)
    _peers: dict[tuple[Adapter, Source], Peer] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.expected = Expected(self.tables)
        self._best = BestSettings(self.settings_file)

    def scaled(self, size: int) -> int:
        return max(round(size * self.scale), 10)

    def fresh_folder(self) -> Path:
        return Path(mkdtemp(dir=self.scratch))

    def located(self, source: Source) -> Source:
        """The source with whole paths, for another process to load."""
        file, labels = (name and str(self.graphs / name) for name in (source.file, source.labels))
        for name in filter(None, (file, labels)):
            if not Path(name).exists():
                raise MissingInputError(f"there is no {name}; name its folder with --graphs")
        return source._replace(file=file, labels=labels)

    def graph(self, source: Source) -> gm.Graph:
        if source not in self._loaded:
            self._loaded[source] = load(self.located(source))
        return self._loaded[source]

    def power_law(self, num_edges: int) -> Source:
        """A seeded graph, generated and saved once in a run."""
        path = self.scratch / f"power-law-{num_edges}.gmg"
        if not path.exists():
            vertices = max(num_edges // _EDGES_PER_VERTEX, 2 * math.isqrt(num_edges) + 2)
            gm.datasets.power_law(vertices, num_edges).save(path)
        return Source(f"{num_edges:,} edges", str(path))

    def as_text(self, source: Source) -> Source:
        path = self.fresh_folder() / "edges.txt"
        np.savetxt(path, network_of(self.graph(source)).edges, fmt="%d")
        return source._replace(file=str(path))

    def query(self, ask: Ask, **options: Any) -> gm.Query:
        return ask.on(self.graph(ask.source)).using(**{"threads": self.threads} | options)

    def running(self, ask: Ask, limit: float = math.inf, **options: Any) -> Contender:
        """`run_seconds` of fully optimised code."""
        return partial(run_seconds, self.query(ask, **options), min(limit, self.limit))

    def first_call(self, ask: Ask) -> Contender:
        """The whole call in a live process, whose cache has never seen the pattern."""
        located = ask._replace(source=self.located(ask.source))
        call = partial(in_live_process, located, self.threads, self.limit)
        return lambda: call(cache=self.fresh_folder())["first"][0]

    def both_times(self, ask: Ask) -> dict[str, Contender]:
        return {GM: self.first_call(ask), GM_RUN: self.running(ask)}

    def peers(self, kinds: Iterable[type[Adapter]], source: Source) -> list[Peer]:
        """Those that take part and are installed."""
        chosen = [a for kind in kinds for a in self.adapters if type(a) is kind and a.available()]
        for adapter in chosen:
            if (adapter, source) not in self._peers:
                self._peers[adapter, source] = Peer(adapter, network_of(self.graph(source)))
        return [self._peers[adapter, source] for adapter in chosen]

    def rivals(
        self, ask: Ask, kinds: Iterable[type[Adapter]], patience: Patience, **how: Any
    ) -> list[Rival]:
        job, rivals = job_of(ask, self.graph(ask.source), self.threads), []
        for peer in self.peers(kinds, ask.source):
            best = self._best.of(peer.name, ask)
            tries = {"thorough": True} if self.search else {"tries": 1} if best else {}
            rivals.append(Rival(peer, replace(job, setting=best), patience, **how | tries))
        return rivals

    def race(
        self, row: Row, ask: Ask, ours: Mapping[str, Contender], rivals: Sequence[Rival] = ()
    ) -> None:
        race(row, ours, rivals, self.expected.count(ask), self.limit)
        if row.answer is not None and not (row.checked_by or row.problem):
            row.check(row.answer, *recount(self.query(ask)) or ("", None))
        for name in (rival.peer.name for rival in rivals if self.search):
            if name in row.checked_by:
                self._best.keep(name, ask, row.settings[name])

    def dismiss_peers(self) -> None:
        while self._peers:
            self._peers.popitem()[1].close()


def load(source: Source) -> gm.Graph:
    return gm.read(source.file, directed=source.directed, labels=source.labels or None)
