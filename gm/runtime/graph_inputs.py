"""What programs read of a graph. All those of one query share it."""

import struct
import threading
from collections.abc import Hashable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gm.graph.csr import Csr
from gm.graph.views import Views
from gm.kernels.index import RowIndex
from gm.kernels.registry import KernelSet
from gm.plan.layout import SLACK, Input, Source
from gm.plan.plan import Candidates
from gm.plan.schedule import Schedule
from gm.plan.shape import Link
from gm.runtime.memory import address, aligned

_INDEXES: WeakKeyDictionary[Views, dict[tuple[int, Link], RowIndex]] = WeakKeyDictionary()
_INDEXING = threading.RLock()


class Inputs:
    """It keeps alive every array whose address it has given out."""

    def __init__(self, views: Views, kernels: KernelSet) -> None:
        self.views, self._kernels = views, kernels
        self._made: dict[Hashable, Any] = {}

    def word(self, wanted: Input) -> int:
        match wanted:
            case Source.NUMBER, int(number):
                return number
            case Source.NUMBER, float(number):
                return int.from_bytes(struct.pack("<d", number), "little")
            case Source.OFFSETS, Link() as relation:
                return address(self.relation(relation).offsets)
            case Source.NEIGHBOURS, Link() as relation:
                return address(self.relation(relation).neighbours)
            case Source.LOWER_DEGREES, Link() as relation:
                return address(self.relation(relation).lower_degrees)
            case Source.INDEX, Link() as relation:
                return address(self._index(relation).addresses)
            case Source.DOMAIN, Candidates() as candidates:
                return address(self._mask(candidates))
            case Source.TABLE, Schedule() as table:
                return address(self._table(table))
        raise TypeError(wanted)

    def relation(self, link: Link) -> Csr:
        found: Csr = self._made.get(link) or self._made.setdefault(link, self.views.relation(link))
        return found

    def _index(self, relation: Link) -> RowIndex:
        """The user's index is built once for each graph and relation, and kept with the graph."""
        with _INDEXING:
            built, key = _INDEXES.setdefault(self.views, {}), (id(self._kernels.index), relation)
            if key not in built:
                rows = self.relation(relation)
                built[key] = RowIndex(self._kernels, rows.offsets, rows.neighbours)
            return built[key]

    def _table(self, table: Schedule) -> NDArray[Any]:
        if table not in self._made:
            csr = self.views.data.csr
            entries = csr.num_vertices if table.given == 1 else len(csr.neighbours)
            self._made.setdefault(table, aligned(8 * entries))
        found: NDArray[Any] = self._made[table]
        return found

    def _mask(self, candidates: Candidates) -> NDArray[Any]:
        """Masks of labels stay with the graph, so that a pinned query need not make them."""
        views, (domain, least_degree) = self.views, candidates

        def made() -> NDArray[np.bool_]:
            inside = views.domain(domain) & (views.data.csr.degrees >= least_degree)
            return np.concatenate([inside, np.zeros(SLACK, np.bool_)])

        if candidates not in self._made:
            mask = made() if domain.pins else views.masks.get(candidates, made)
            self._made.setdefault(candidates, mask)
        found: NDArray[Any] = self._made[candidates]
        return found
