"""Many graphs as their disjoint union, so that one plan and one run serve them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.graph.build import Edges, build
from gm.graph.csr import Csr
from gm.graph.data import ARC_OUT, NO_LABEL, GraphData, Labels
from gm.graph.ids import Ids, id_array
from gm.graph.views import views_of

Integers = NDArray[np.int64]
_LARGEST = np.iinfo(np.int64).max


class Membership(NamedTuple):
    """The vertices of all graphs stand in one row. A vertex's index in it is its place."""

    offsets: Integers
    """Where each graph's places begin, and where the last one's end."""
    ids: Ids
    """For each place, the id that the vertex has in its own graph."""

    def graphs_at(self, places: NDArray[np.integer]) -> Integers:
        return np.searchsorted(self.offsets, places, side="right") - 1

    def tally(self, places: NDArray[np.integer]) -> Integers:
        """For each graph, how many of the places are its own."""
        return np.bincount(self.graphs_at(places), minlength=len(self.offsets) - 1)


@dataclass(frozen=True, eq=False)
class Union:
    data: GraphData
    """Its ids are the places."""
    layout: Membership
    loops: Integers
    repeats: Integers
    """This and `loops` say how many rows each graph dropped."""

    def __len__(self) -> int:
        return len(self.layout.offsets) - 1

    @cached_property
    def _owners(self) -> Integers:
        """For each vertex, its graph."""
        return np.repeat(np.arange(len(self)), np.diff(self.layout.offsets))[self.data.positions]

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a number for each vertex, in the internal numbering, to each graph's exact sum."""
        if values.dtype.kind in "iu" and int(values.max(initial=0)) * len(values) > _LARGEST:
            values = values.astype(object)
        sums = np.zeros(len(self), values.dtype)
        np.add.at(sums, self._owners, values)
        return sums

    def edge_counts(self) -> Integers:
        """For each graph, its edges or its arcs."""
        csr, arcs = self.data.csr, self.data.arcs
        if arcs is None:
            return np.asarray(self.sums(csr.degrees) // 2)
        return self.sums(np.diff(offsets_of(arcs & ARC_OUT)[csr.offsets]))

    def take(self, graphs: Integers) -> "Union":
        """The union of some of the graphs, which must be distinct."""
        data, (offsets, ids) = self.data, self.layout
        sizes = offsets[graphs + 1] - offsets[graphs]
        places = spans(offsets[graphs], sizes)
        numbers = views_of(data).by_position[places]
        # The vertices keep their order, so degrees still fall and rows still rise.
        positions = np.argsort(numbers)
        numbers = numbers[positions]
        degrees = data.csr.degrees[numbers]
        slots = spans(data.csr.offsets[numbers], degrees)
        neighbours = np.searchsorted(numbers, data.csr.neighbours[slots]).astype(np.uint32)
        loops, repeats, ids = self.loops[graphs], self.repeats[graphs], ids[places]
        part = GraphData(
            csr=Csr(offsets_of(degrees), neighbours),
            ids=np.arange(len(places)),
            positions=positions.astype(np.uint32),
            arcs=None if data.arcs is None else data.arcs[slots],
            vertex_labels=_in_use(data.vertex_labels, numbers),
            edge_labels=_in_use(data.edge_labels, slots),
            dropped_loops=int(loops.sum()),
            dropped_repeats=int(repeats.sum()),
            looped=_among(data.looped, places),
            doubled=_among(data.doubled, places),
        )
        ids = id_array(ids.tolist()) if ids.dtype == object else ids
        return Union(part, Membership(offsets_of(sizes), ids), loops, repeats)

    def member(self, index: int) -> GraphData:
        """One graph, with its own ids."""
        alone = self.take(np.array([index]))
        data, ids = alone.data, alone.layout.ids
        looped, doubled = (None if at is None else ids[at] for at in (data.looped, data.doubled))
        return replace(data, ids=ids, looped=looped, doubled=doubled)


@dataclass(frozen=True, eq=False)
class Rows:
    """The edges of several graphs, loops and repeats included, as pairs of places."""

    layout: Membership
    sources: NDArray[np.integer]
    targets: NDArray[np.integer]
    vertex_labels: Labels | None = None
    """For each place."""
    edge_labels: Labels | None = None
    place: Callable[[int], str] = "edge {}".format
    """Where the user will find a row, for messages."""


def unite(rows: Rows, *, directed: bool) -> Union:
    layout = rows.layout
    sources, targets = (ends.astype(np.uint32, copy=False) for ends in (rows.sources, rows.targets))
    data = build(
        Edges(layout.ids, sources, targets, rows.edge_labels, rows.place), directed=directed
    )
    labels = rows.vertex_labels
    data = replace(
        data,
        ids=np.arange(len(layout.ids)),
        vertex_labels=labels and Labels(labels.names, labels.codes[data.positions]),
    )
    loops = layout.tally(sources[sources == targets])
    union = Union(data, layout, loops, np.zeros_like(loops))
    if not data.dropped_repeats:
        return union
    return replace(union, repeats=layout.tally(sources) - loops - union.edge_counts())


def joined(parts: Sequence[Rows]) -> Rows:
    """The graphs of all the parts, of which there is at least one, in turn."""
    if len(parts) == 1:
        return parts[0]
    vertices, edges = [len(p.layout.ids) for p in parts], [len(p.sources) for p in parts]
    shifts = np.repeat(offsets_of(vertices)[:-1], edges)
    offsets = offsets_of(np.concatenate([np.diff(part.layout.offsets) for part in parts]))
    return Rows(
        Membership(offsets, np.concatenate([part.layout.ids for part in parts])),
        np.concatenate([part.sources for part in parts]) + shifts,
        np.concatenate([part.targets for part in parts]) + shifts,
        joined_labels([part.vertex_labels for part in parts], vertices),
        joined_labels([part.edge_labels for part in parts], edges),
    )


def joined_labels(parts: Sequence[Labels | None], lengths: Sequence[int]) -> Labels | None:
    """The codes end to end, under one list of names."""
    lists = {part.names for part in parts if part}
    if not (names := tuple(sorted(set().union(*lists)))):
        return None
    code = {name: number for number, name in enumerate(names)}
    # The extra entry serves NO_LABEL, which is -1.
    tables = {own: np.array([*map(code.get, own), NO_LABEL], np.int32) for own in lists}
    codes = [
        tables[part.names][part.codes] if part else np.full(length, NO_LABEL, np.int32)
        for part, length in zip(parts, lengths, strict=True)
    ]
    return Labels(names, np.concatenate(codes))


def offsets_of(sizes: Sequence[int] | NDArray[np.integer]) -> Integers:
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, dtype=np.int64, out=offsets[1:])
    return offsets


def spans(starts: Integers, lengths: Integers) -> Integers:
    """The ranges with these starts and lengths, end to end."""
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)


def _in_use(labels: Labels | None, owners: NDArray[np.integer]) -> Labels | None:
    if labels is None:
        return None
    used, codes = np.unique(np.append(labels.codes[owners], NO_LABEL), return_inverse=True)
    names = tuple(labels.names[code] for code in used[1:].tolist())
    return Labels(names, (codes[:-1] - 1).astype(np.int32)) if names else None


def _among(marked: Integers | None, places: Integers) -> Integers | None:
    """The new places of those that were marked, if there are any."""
    found = () if marked is None else np.flatnonzero(np.isin(places, marked))
    return np.asarray(found) if len(found) else None
