"""SCOPE (github.com/magic62442/subgraph-counting), through its programs, on one thread."""

from itertools import combinations, product
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
from numpy.typing import NDArray

from benchmarks.peers.adapter import Job, Prepared, ProgramAdapter, process_seconds
from benchmarks.peers.inputs import Network, fingerprint_of_rows, write_edges

_SIZE, _ORBITS = 5, 73


class Scope(ProgramAdapter):
    """`program` is `5voc.out`, its fastest for 5-vertex orbits; `preprocess.out` lies beside it.

    The times are those of the two processes, with their files. The answer is as ORCA's.
    """

    name = "SCOPE"

    def load(self, graph: Network, scratch: Path) -> None:
        self._scratch, self._in = scratch, write_edges(graph, scratch / "graph.txt")

    def prepare(self, job: Job) -> Prepared:
        if job.size != _SIZE:
            raise ValueError(f"this program counts orbits on {_SIZE} vertices")
        folder = Path(mkdtemp(dir=self._scratch))
        ordered, triangles = folder / "ordered.txt", folder / "triangles.bin"
        preprocess = self._program.with_name("preprocess.out")
        preprocessing = process_seconds(preprocess, self._in, ordered, triangles)

        def run() -> tuple[Path, float]:
            words = "-d", ordered, "-t", triangles, "-r", folder
            return folder, process_seconds(self._program, *words)

        return Prepared(run, preprocessing, _answer)


def _answer(folder: Path) -> int:
    files = (folder / f"{orbit}.txt" for orbit in range(_ORBITS))
    columns = [np.loadtxt(file, dtype=np.int64, ndmin=1) for file in files]
    return fingerprint_of_rows(as_induced(np.stack(columns, axis=1)))


def as_induced(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """SCOPE's orbits allow further edges. Those within denser graphlets are taken off."""
    within = _containments()
    inverse = np.linalg.inv(within).round().astype(np.int64)
    return counts @ inverse


def _containments() -> NDArray[np.int64]:
    """For a vertex in the row's orbit, the spanning subgraphs that give it the column's."""
    from orca import orca_nodes  # type: ignore[import-untyped]

    within = np.zeros((_ORBITS, _ORBITS), dtype=np.int64)
    for size, first in (2, 0), (3, 1), (4, 4), (5, 15):
        pairs = np.array(list(combinations(range(size), 2)))
        graphs = np.array(list(product([False, True], repeat=len(pairs))))
        edges = np.concatenate([pairs[kept] + size * i for i, kept in enumerate(graphs)])
        # Vertex 0 of a connected graph is in one orbit of the graph's size, and otherwise in none.
        roles = orca_nodes(edges, size * len(graphs), _SIZE)[::size, first:].astype(np.int64)
        for graph, role in zip(graphs, roles, strict=True):
            if role.any():
                spanning = (graphs <= graph).all(axis=1)
                within[first + role.argmax(), first:] = roles[spanning].sum(axis=0)
    return within
