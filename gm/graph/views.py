"""A graph as the engine sees it: one adjacency for each relation, one mask for each domain."""

from functools import cached_property
from weakref import WeakKeyDictionary, proxy

import numpy as np
from numpy.typing import NDArray

from gm.graph.csr import Csr
from gm.graph.data import GraphData, Labels
from gm.graph.ids import inverse_of
from gm.plan.shape import EDGE, MUTUAL, Domain, Link
from gm.recent import Recent

Mask = NDArray[np.bool_]


class Views:
    """Built on demand and kept for as long as the graph lives."""

    def __init__(self, data: GraphData) -> None:
        self.data: GraphData = proxy(data)
        self._relations = {EDGE: data.csr}
        self._labelled_relations = Recent(4)
        self.masks = Recent(64)
        self.derived = Recent(64)
        """What else was derived from this graph lately, such as plans. Never a count."""

    @cached_property
    def positions(self) -> NDArray[np.int64]:
        """For each vertex, its place in the user's ids."""
        return self.data.positions.astype(np.int64)

    @cached_property
    def by_position(self) -> NDArray[np.uint32]:
        """For each place in the user's ids, its vertex."""
        return inverse_of(self.data.positions)

    @cached_property
    def written(self) -> NDArray[np.int64]:
        """What stands for each vertex in a batch: its id if ids are int64, else its position."""
        ids = self.data.ids
        return ids[self.data.positions] if ids.dtype == np.int64 else self.positions

    def relation(self, link: Link) -> Csr:
        """For each vertex u, the neighbours v for which (u, v) passes the link.

        The six kinds of arc are kept with the graph. Of those with labels, only the last few are.
        """
        if link.labelled:
            return self._labelled_relations.get(link, lambda: self._filtered(link))
        return self._relations.get(link) or self._relations.setdefault(link, self._filtered(link))

    def pairs_in(self, link: Link) -> int:
        return int(np.count_nonzero(self._passing(link)))

    def domain(self, domain: Domain) -> Mask:
        """Which vertices lie in the domain."""
        size = self.data.csr.num_vertices
        inside = _having(self.data.vertex_labels, domain.labels, size)
        if domain.pins:
            pinned = np.zeros(size, dtype=np.bool_)
            pinned[list(domain.pins)] = True
            inside &= pinned
        return inside

    def _filtered(self, link: Link) -> Csr:
        csr, kept = self.data.csr, self._passing(link)
        before = np.concatenate([[0], np.cumsum(kept)])
        return Csr(before[csr.offsets], csr.neighbours[kept])

    def _passing(self, link: Link) -> Mask:
        arcs, labels, size = self.data.arcs, self.data.edge_labels, len(self.data.csr.neighbours)
        # The arc flags 1, 2 and 3 stand for the states FORWARD, BACKWARD and MUTUAL.
        allowed = np.array([link.states >> flags & 1 for flags in range(4)], dtype=np.bool_)
        kept = np.full(size, bool(link.states & MUTUAL)) if arcs is None else allowed[arcs]
        kept &= _having(labels, link.forward_labels, size)
        if link.backward_labels:
            kept &= _having(labels, link.backward_labels, size)[self._opposite]
        if link.either_labels:
            has = _having(labels, link.either_labels, size)
            kept &= has if arcs is None else has | has[self._opposite]
        return kept

    @cached_property
    def _opposite(self) -> NDArray[np.intp]:
        """For each slot (u, v), the slot (v, u)."""
        return np.argsort(self.data.csr.neighbours, kind="stable")


def _having(labels: Labels | None, wanted: tuple[str, ...], size: int) -> Mask:
    if not wanted or labels is None:
        return np.full(size, not wanted)
    # The extra entry serves NO_LABEL, which is -1.
    chosen = np.zeros(len(labels.names) + 1, dtype=np.bool_)
    chosen[[labels.names.index(name) for name in wanted if name in labels.names]] = True
    return chosen[labels.codes]


_VIEWS: WeakKeyDictionary[GraphData, Views] = WeakKeyDictionary()


def views_of(data: GraphData) -> Views:
    if data not in _VIEWS:
        _VIEWS[data] = Views(data)
    return _VIEWS[data]
