"""ORCA (github.com/thocevar/orca), through its program, on one thread."""

from pathlib import Path

import numpy as np

from benchmarks.peers.adapter import Job, Prepared, ProgramAdapter, process_seconds
from benchmarks.peers.inputs import Network, fingerprint_of_rows, write_edges


class Orca(ProgramAdapter):
    """The answer is the fingerprint of the orbits. The time is the process's, with its files."""

    name = "ORCA"

    def load(self, graph: Network, scratch: Path) -> None:
        self._in, self._out = write_edges(graph, scratch / "graph.in"), scratch / "orbits.out"

    def prepare(self, job: Job) -> Prepared:
        def run() -> tuple[Path, float]:
            words = "node", str(job.size), self._in, self._out
            return self._out, process_seconds(self._program, *words)

        return Prepared(run, answer=_answer)


def _answer(path: Path) -> int:
    return fingerprint_of_rows(np.loadtxt(path, dtype=np.int64, ndmin=2))
