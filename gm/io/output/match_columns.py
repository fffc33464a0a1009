"""What the columns of a batch of matches stand for."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import QueryError
from gm.graph.union import Membership

GRAPH = "graph"


@dataclass(frozen=True, eq=False)
class MatchColumns:
    """A batch holds int64 ids, or, if the ids are anything else, places in the array of ids."""

    vertices: tuple[str, ...]
    ids: NDArray[Any] | None = None
    """None if the batch holds the ids."""
    layout: Membership | None = None
    """A collection's. The number of each match's graph goes before its vertices."""

    @classmethod
    def of(
        cls, vertices: tuple[str, ...], ids: NDArray[Any], layout: Membership | None = None
    ) -> "MatchColumns":
        if layout and GRAPH in vertices:
            raise QueryError(
                f"a collection's matches have a column called {GRAPH}, and so has a vertex of "
                "the pattern; give that vertex another name"
            )
        ids = layout.ids if layout else ids
        return cls(vertices, None if ids.dtype == np.int64 else ids, layout)

    @property
    def names(self) -> tuple[str, ...]:
        return (GRAPH, *self.vertices) if self.layout else self.vertices

    @property
    def first_vertex(self) -> int:
        return len(self.names) - len(self.vertices)

    def batch(self, found: NDArray[np.int64]) -> NDArray[np.int64]:
        """From the rows that the engine wrote."""
        if not self.layout:
            return found
        vertices = self.layout.ids[found] if self.ids is None else found
        return np.column_stack([self.layout.graphs_at(found[:, 0]), vertices])

    def values(self, found: NDArray[np.int64]) -> NDArray[Any]:
        """The same rows with the ids themselves."""
        batch = self.batch(found)
        if self.ids is None:
            return batch
        vertices = self.ids[found]
        return np.column_stack([batch[:, 0], vertices]) if self.layout else vertices
