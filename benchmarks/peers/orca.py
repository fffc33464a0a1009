"""ORCA (github.com/thocevar/orca), through its program, on one thread."""

import re
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.peers.adapter import Job, Prepared, ProgramAdapter
from benchmarks.peers.inputs import Network, fingerprint

_TOTAL = re.compile(r"^total: ([\d.]+)", re.MULTILINE)


class Orca(ProgramAdapter):
    """The answer is the fingerprint of the orbits; the time is ORCA's own, without its files."""

    name = "ORCA"

    def load(self, graph: Network, scratch: Path) -> None:
        self._in, self._out = scratch / "graph.in", scratch / "orbits.out"
        sizes = f"{graph.num_vertices} {len(graph.edges)}"
        np.savetxt(self._in, graph.edges, fmt="%d", header=sizes, comments="")

    def prepare(self, job: Job) -> Prepared:
        command: list[Path | str] = [self._program, "node", str(job.size), self._in, self._out]

        def run() -> tuple[int, float]:
            done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
            total = _TOTAL.search(done.stdout)
            if total is None:
                raise RuntimeError(f"ORCA printed no time: {done.stdout[-200:]!r}")
            return fingerprint(np.loadtxt(self._out, dtype=np.int64, ndmin=2)), float(total[1])

        return Prepared(run)
