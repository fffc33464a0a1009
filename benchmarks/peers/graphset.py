"""GraphSet (github.com/sth1997/GraphSet) on the CPU, through its `pm_test` program."""

import os
import re
import struct
import subprocess
from pathlib import Path
from time import perf_counter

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

_LOADED = re.compile(r"^Load data success")
_PLANNED = re.compile(r"^thread (count|num):")
_ANSWER = re.compile(r"^ans: (-?\d+) time: (\S+)$", re.IGNORECASE)
# Vertices, arcs, longest set, a word that makes the header's words sum to zero, triangles.
_HEADER = struct.Struct("=i4xqIIq")


class GraphSet(ProgramAdapter):
    """Edge-induced counts only. Cliques go to `clique_test` if it lies beside `program`.

    A setting is the numbering of the vertices, which GraphSet leaves to its user. Its planning
    lasts from the line that says that the graph is loaded to the next one.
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
        # Into a pipe, it would hold its lines back.
        process = subprocess.Popen(
            ["stdbuf", "-oL", *command], env=env, stdout=subprocess.PIPE, text=True
        )

        def await_line(wanted: re.Pattern[str]) -> re.Match[str]:
            for line in process.stdout or ():
                if found := wanted.match(line):
                    return found
            raise RuntimeError(f"GraphSet ended with status {process.wait()} and no count")

        def run() -> tuple[int, float]:
            with process:
                answer = await_line(_ANSWER)
                process.communicate()
            return int(answer[1]), float(answer[2])

        await_line(_LOADED)
        start = perf_counter()
        await_line(_PLANNED)
        return Prepared(run, perf_counter() - start)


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
