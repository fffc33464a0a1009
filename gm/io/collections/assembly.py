"""From the user's graphs to their union, with NumPy's work done once for all of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.build import pack
from gm.graph.containers import from_library
from gm.graph.data import ARC_OUT, GraphData, Labels
from gm.graph.graph import Graph, data_of
from gm.graph.ids import id_array
from gm.graph.labels import encode_labels
from gm.graph.libraries import Attribute, library_of
from gm.graph.union import (
    Integers,
    Membership,
    Rows,
    Union,
    joined,
    joined_labels,
    offsets_of,
    unite,
)
from gm.io.coerce import as_graph
from gm.io.collections.members import Member, Reader, reader_for

_NONE = np.empty(0, np.int64)


def assemble(
    graphs: Iterable[object], label: Attribute | None, edge_label: Attribute | None
) -> Union:
    members = list(_taken_apart(graphs, label, edge_label))
    directed = _direction(members)
    runs: list[tuple[type, list[Any]]] = [(kind, list(run)) for kind, run in groupby(members, type)]
    parts = [_of_members(run) if kind is Member else _of_graphs(run) for kind, run in runs]
    rows = joined(parts or [Rows(Membership(offsets_of([]), _NONE), _NONE, _NONE)])
    graphs_at, sources = rows.layout.graphs_at, rows.sources

    def place(row: int) -> str:
        graph = graphs_at(sources[row])
        return f"graph {graph}, edge {np.count_nonzero(graphs_at(sources[:row]) == graph)}"

    union = unite(replace(rows, place=place), directed=directed)
    return _with_losses(union, rows, members)


def _taken_apart(
    graphs: Iterable[object], label: Attribute | None, edge_label: Attribute | None
) -> Iterator[Member | GraphData]:
    readers: dict[type, Reader | None] = {}
    for number, graph in enumerate(graphs):
        if type(graph) not in readers:
            readers[type(graph)] = reader_for(graph)
        reader = readers[type(graph)]
        try:
            member = reader(graph, label, edge_label) if reader else None
            yield member or _built(graph, label, edge_label)
        except GraphError as error:
            raise type(error)(f"graph {number}: {error}") from None


def _built(graph: object, label: Attribute | None, edge_label: Attribute | None) -> GraphData:
    if not isinstance(graph, Graph) and (library := library_of(graph)):
        return from_library(graph, library, label, edge_label)
    return data_of(as_graph(graph))


def _direction(members: Sequence[Member | GraphData]) -> bool:
    directions = [member.directed for member in members]
    if len(set(directions)) > 1:
        raise GraphError(
            f"graph {directions.index(True)} is directed and graph {directions.index(False)} is "
            "not; make a collection of each kind, or convert one kind to the other"
        )
    return any(directions)


def _of_members(members: Sequence[Member]) -> Rows:
    _, ids, ends, labels, edge_labels, _ = zip(*members, strict=True)
    sizes, edges = list(map(len, ids)), np.fromiter(map(len, ends), np.int64) // 2
    offsets = offsets_of(sizes)
    if set(map(type, ids)) == {range}:
        own = np.arange(offsets[-1]) - np.repeat(offsets[:-1], sizes)
    else:
        own = id_array(list(chain.from_iterable(ids)))
    flat, shifts = np.concatenate(ends), np.repeat(offsets[:-1].astype(np.uint32), edges)
    return Rows(
        Membership(offsets, own),
        flat[::2] + shifts,
        flat[1::2] + shifts,
        _encoded(labels, sizes),
        _encoded(edge_labels, edges.tolist()),
    )


def _encoded(lists: Sequence[Sequence[object] | None], lengths: Sequence[int]) -> Labels | None:
    if not any(lists):
        return None
    filled = (own or [None] * length for own, length in zip(lists, lengths, strict=True))
    values = list(chain.from_iterable(filled))
    if not set(map(type, values)) <= {int, str, type(None)}:  # True and 1 are one key
        return encode_labels(values)
    distinct = list(set(values))
    labels = encode_labels(distinct)
    code = dict(zip(distinct, labels.codes.tolist(), strict=True))
    return Labels(labels.names, np.fromiter(map(code.__getitem__, values), np.int32, len(values)))


def _of_graphs(graphs: Sequence[GraphData]) -> Rows:
    sizes, slots = [len(g.ids) for g in graphs], [len(g.csr.neighbours) for g in graphs]
    offsets = offsets_of(sizes)
    places = np.concatenate([g.positions for g in graphs]) + np.repeat(offsets[:-1], sizes)
    sources = np.repeat(places, np.concatenate([g.csr.degrees for g in graphs]))
    targets = places[
        np.concatenate([g.csr.neighbours for g in graphs]) + np.repeat(offsets[:-1], slots)
    ]
    arcs = [g.arcs for g in graphs if g.arcs is not None]
    kept = np.flatnonzero(np.concatenate(arcs) & ARC_OUT if arcs else sources < targets)
    labels = joined_labels([g.vertex_labels for g in graphs], sizes)
    edge_labels = joined_labels([g.edge_labels for g in graphs], slots)
    return Rows(
        Membership(offsets, np.concatenate([g.ids for g in graphs])),
        sources[kept],
        targets[kept],
        labels and Labels(labels.names, labels.codes[np.argsort(places)]),
        edge_labels and Labels(edge_labels.names, edge_labels.codes[kept]),
    )


def _with_losses(union: Union, rows: Rows, members: Sequence[Member | GraphData]) -> Union:
    """With what the graphs had dropped before, and where, for the note of `induced`."""
    loops, repeats, offsets = union.loops.copy(), union.repeats.copy(), union.layout.offsets
    looped = [rows.sources[rows.sources == rows.targets]]
    doubled = [_doubled(union, rows, members)]
    for number, member in enumerate(members):
        if isinstance(member, GraphData) and (member.dropped_loops or member.dropped_repeats):
            loops[number], repeats[number] = member.dropped_loops, member.dropped_repeats
            places = {own: at for at, own in enumerate(member.ids.tolist(), offsets[number])}
            for found, ids in (looped, member.looped), (doubled, member.doubled):
                found += [] if ids is None else [np.array([places[own] for own in ids.tolist()])]
    at_loops, at_doubles = (np.unique(np.concatenate([_NONE, *at])) for at in (looped, doubled))
    data = replace(
        union.data,
        dropped_loops=int(loops.sum()),
        dropped_repeats=int(repeats.sum()),
        looped=at_loops if len(at_loops) else None,
        doubled=at_doubles if len(at_doubles) else None,
    )
    return Union(data, union.layout, loops, repeats)


def _doubled(union: Union, rows: Rows, members: Sequence[Member | GraphData]) -> Integers:
    """The places of the ends of the libraries' parallel edges."""
    if not union.data.dropped_repeats:
        return _NONE
    parallel = np.array([isinstance(member, Member) and member.parallel for member in members])
    kept = parallel[rows.layout.graphs_at(rows.sources)] & (rows.sources != rows.targets)
    ends = np.stack([rows.sources[kept], rows.targets[kept]])
    pairs = np.sort(pack(*(ends if union.data.directed else np.sort(ends, axis=0))))
    return np.concatenate(np.divmod(pairs[1:][pairs[1:] == pairs[:-1]], 2**32))
