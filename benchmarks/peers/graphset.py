"""GraphSet (github.com/sth1997/GraphSet) on the CPU, through its `pm_test` program."""

import os
import re
import struct
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.peers.adapter import Job, Prepared, ProgramAdapter
from benchmarks.peers.inputs import (
    Edges,
    Network,
    by_falling_degree,
    pattern_edges,
    pattern_size,
    to_csr,
)

_ANSWER = re.compile(r"^ans: (-?\d+) time: (\S+)$", re.IGNORECASE | re.MULTILINE)
# Vertices, arcs, longest set, a word that makes the header's words sum to zero, triangles.
_HEADER = struct.Struct("=i4xqIIq")


class GraphSet(ProgramAdapter):
    """Edge-induced counts only. Cliques go to `clique_test` if it lies beside `program`.

    A setting is the numbering of the vertices, which GraphSet leaves to its user.
    """

    name = "GraphSet"

    def settings(self, pattern: str, induced: bool) -> tuple[str, ...]:
        return () if induced else ("hubs-first", "hubs-last")

    def load(self, graph: Network, scratch: Path) -> None:
        edges = by_falling_degree(graph.edges)
        self._files = {
            "hubs-first": _write_graph(edges, scratch / "first.g"),
            "hubs-last": _write_graph(edges.max() - edges, scratch / "last.g"),
        }

    def prepare(self, job: Job) -> Prepared:
        graph, size = self._files[job.setting], pattern_size(job.pattern)
        command: list[Path | str] = [self._program, graph, str(size), job.pattern]
        for_cliques = self._program.with_name("clique_test")
        if len(pattern_edges(job.pattern)) == size * (size - 1) // 2 and for_cliques.exists():
            command = [for_cliques, graph, str(size)]
        env = os.environ | {"OMP_NUM_THREADS": str(job.threads)}

        def run() -> tuple[int, float]:
            done = subprocess.run(command, env=env, stdout=subprocess.PIPE, text=True, check=True)
            answer = _ANSWER.search(done.stdout)
            if answer is None:
                raise RuntimeError(f"GraphSet printed no count: {done.stdout[-200:]!r}")
            return int(answer[1]), float(answer[2])

        return Prepared(run)


def _write_graph(edges: Edges, path: Path) -> Path:
    starts, neighbours = to_csr(edges)
    sizes = len(starts) - 1, len(neighbours), int(np.diff(starts).max())
    # Neither program uses the number of triangles.
    words = np.frombuffer(_HEADER.pack(*sizes, 0, 0), dtype=np.uint32)
    with path.open("wb") as file:
        file.write(_HEADER.pack(*sizes, -int(words.sum()) % 2**32, 0))
        starts.tofile(file)
        neighbours.tofile(file)
    return path
