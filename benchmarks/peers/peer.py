"""The one interface through which a harness times any peer."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.peers.adapter import Adapter, Job
from benchmarks.peers.inputs import Network, pattern_size
from benchmarks.peers.process import Child


class Status(StrEnum):
    OK = "ok"
    OVER_LIMIT = "over the limit"
    FAILED = "failed"
    UNSUPPORTED = "unsupported"


@dataclass(frozen=True)
class Outcome:
    """`count` is of subgraphs, as the peer reports it: the caller checks it."""

    status: Status
    setting: str = ""
    count: int | None = None
    run_seconds: float | None = None
    compile_seconds: float | None = None
    detail: str = ""


class Peer:
    """One peer with one graph, in a child process that is replaced if it hangs or dies.

    `graph` may be just the edges of an undirected `Network`. Loading and compiling each get
    `setup_limit` seconds, so that a count's limit is spent on matching alone.
    """

    def __init__(
        self, adapter: Adapter, graph: Network | ArrayLike, *, setup_limit: float = 600
    ) -> None:
        if not isinstance(graph, Network):
            edges = np.asarray(graph, dtype=np.int64)
            graph = Network(edges, int(edges.max(initial=-1)) + 1)
        self.name = adapter.name
        self._adapter = adapter
        self._graph = graph
        self._setup_limit = setup_limit
        self._child: Child | None = None

    def settings(self, pattern: str, *, induced: bool) -> tuple[str, ...]:
        """The settings worth timing, likeliest first; none if the peer cannot do this count."""
        return self._adapter.settings(pattern, induced)

    def count(
        self,
        pattern: str,
        *,
        induced: bool,
        threads: int = 1,
        limit: float = 60,
        setting: str | None = None,
    ) -> Outcome:
        """Count a flattened adjacency matrix."""
        pattern_size(pattern)  # A malformed pattern is the caller's error, not the peer's failure.
        return self.ask(Job(pattern, induced, threads, setting or ""), limit)

    def ask(self, job: Job, limit: float) -> Outcome:
        """Run any job; one without a setting gets the likeliest."""
        settings = self.settings(job.pattern, induced=job.induced)
        attributed = self._graph.directed or job.labels or job.mappings
        if not settings or (attributed and not self._adapter.attributes):
            return Outcome(Status.UNSUPPORTED)
        job = replace(job, setting=job.setting or settings[0])
        outcome = None
        try:
            outcome = self._run(job, limit)
        except (ChildProcessError, TimeoutError) as error:
            outcome = Outcome(Status.FAILED, job.setting, detail=str(error))
        finally:
            # Also on Ctrl-C: a child left at work would give its answer to the next job.
            if outcome is None or outcome.status is not Status.OK:
                self.close()
        return outcome

    def _run(self, job: Job, limit: float) -> Outcome:
        if self._child is None:
            self._child = Child()
            self._child.send((self._adapter, self._graph, self._child.scratch))
            self._child.receive(self._setup_limit)
        self._child.send(job)
        compile_seconds = self._child.receive(self._setup_limit)
        try:
            run_seconds = self._child.receive(limit)
        except TimeoutError:
            return Outcome(Status.OVER_LIMIT, job.setting, compile_seconds=compile_seconds)
        count = self._child.receive(self._setup_limit)
        return Outcome(Status.OK, job.setting, count, run_seconds, compile_seconds)

    def close(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
