"""What a graph holds, in its internal numbering."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.frozen import frozen
from gm.graph.csr import Csr

ARC_OUT, ARC_IN = 1, 2
NO_LABEL = -1


@frozen(eq=False)
class Labels:
    """Labels as small numbers: a code indexes `names`, or is NO_LABEL."""

    names: tuple[str, ...]
    codes: NDArray[np.int32]


@frozen(eq=False)
class GraphData:
    """A simple graph whose vertices are numbered by falling degree, so that 0 is the top hub.

    A slot is an index into `csr.neighbours`: slot (u, v) is where row u holds v.
    """

    csr: Csr
    """Every adjacent pair in both rows, whatever the direction of its arcs."""
    ids: NDArray[Any]
    """The user's ids, in the order of per-vertex results."""
    positions: NDArray[np.uint32]
    """For each vertex, its place in `ids`."""
    arcs: NDArray[np.uint8] | None = None
    """For each slot (u, v) of a directed graph: ARC_OUT if u->v, plus ARC_IN if v->u."""
    vertex_labels: Labels | None = None
    edge_labels: Labels | None = None
    """For each slot (u, v), the label of the edge, or of the arc u->v."""
    dropped_loops: int = 0
    dropped_repeats: int = 0
    looped: NDArray[Any] | None = None
    """The ids of the vertices that had self-loops in a container."""
    doubled: NDArray[Any] | None = None
    """The ids of the vertices that had parallel edges in another library's multigraph."""
    origin: Path | None = None
    """The saved file that the arrays are mapped from."""

    @property
    def directed(self) -> bool:
        return self.arcs is not None
