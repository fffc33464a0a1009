"""From rows of edges to a simple graph, numbered by falling degree."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.frozen import frozen
from gm.graph.csr import Csr
from gm.graph.data import ARC_IN, ARC_OUT, NO_LABEL, GraphData, Labels
from gm.graph.ids import MAX_VERTICES, Ids, Positions, chunks, inverse_of
from gm.graph.labels import clashing_rows

# A pair of vertices packed into one word, so that sorting words sorts pairs.
Keys = NDArray[np.int64]
_LOW_HALF = 2**32 - 1


@frozen(eq=False)
class Edges:
    """Edges as the user gave them, loops and repeats included, as positions in `ids`."""

    ids: Ids
    sources: Positions
    targets: Positions
    labels: Labels | None = None
    place: Callable[[int], str] = "row {}".format
    """Where the user will find a row, for messages."""


def build(edges: Edges, *, directed: bool) -> GraphData:
    """The graph of some rows. Vertices of equal degree keep the order of their ids."""
    if directed not in (True, False):
        raise GraphError(f"directed must be True or False, not {directed!r:.60}")
    if len(edges.ids) > MAX_VERTICES:
        raise GraphError(f"{len(edges.ids):,} vertices are more than the limit, {MAX_VERTICES:,}")
    # One buffer holds the pairs, then the slots, then the neighbours: it is the peak of memory.
    buffer = np.empty(2 * len(edges.sources), np.int64)
    pairs, loops = _collect_pairs(edges, buffer)
    degrees = _degrees(buffer[:pairs], len(edges.ids))
    positions = _by_falling_degree(degrees)
    numbers = inverse_of(positions)
    slots = _sorted_slots(buffer[: 2 * pairs], numbers)
    offsets = np.zeros(len(degrees) + 1, np.int64)
    degrees[positions].cumsum(out=offsets[1:])

    arcs = _arcs(edges, numbers, slots) if directed else None
    labels = _edge_labels(edges, edges.labels, numbers, slots, directed) if edges.labels else None
    kept = pairs if arcs is None else int(np.count_nonzero(arcs & ARC_OUT))
    del slots  # no view may outlive the shrinking of the buffer
    return GraphData(
        csr=Csr(offsets, _shrink_to_neighbours(buffer, pairs)),
        ids=edges.ids,
        positions=positions,
        arcs=arcs,
        edge_labels=labels,
        dropped_loops=loops,
        dropped_repeats=len(edges.sources) - loops - kept,
    )


def pack(first: NDArray[np.integer], second: NDArray[np.integer]) -> Keys:
    keys = first.astype(np.int64)
    keys <<= 32
    keys |= second
    return keys


def _collect_pairs(edges: Edges, buffer: Keys) -> tuple[int, int]:
    """Put each adjacent pair at the front of the buffer, once. Count them, and the loops."""
    proper = 0
    for part in chunks(len(edges.sources)):
        u, v = edges.sources[part], edges.targets[part]
        keys = pack(np.minimum(u, v), np.maximum(u, v))[u != v]
        buffer[proper : proper + len(keys)] = keys
        proper += len(keys)
    rows = buffer[:proper]
    rows.sort()
    pairs = 0
    for part in chunks(proper):
        keys = rows[part]
        keys = keys[keys != np.concatenate([[buffer[pairs - 1] if pairs else -1], keys[:-1]])]
        buffer[pairs : pairs + len(keys)] = keys
        pairs += len(keys)
    return pairs, len(edges.sources) - proper


def _degrees(pairs: Keys, num_vertices: int) -> NDArray[np.int64]:
    degrees = np.zeros(num_vertices, np.int64)
    for part in chunks(len(pairs)):
        np.add.at(degrees, pairs[part] >> 32, 1)
        np.add.at(degrees, pairs[part] & _LOW_HALF, 1)
    return degrees


def _by_falling_degree(degrees: NDArray[np.int64]) -> Positions:
    keys = pack(degrees.max(initial=0) - degrees, np.arange(len(degrees)))
    keys.sort()
    return keys.astype(np.uint32)


def _sorted_slots(slots: Keys, numbers: Positions) -> Keys:
    """Turn a buffer whose first half holds the pairs into both directions of each, renumbered."""
    forward, backward = slots.reshape(2, -1)
    for part in chunks(len(forward)):
        u, v = numbers.take(forward[part] >> 32), numbers.take(forward[part] & _LOW_HALF)
        forward[part], backward[part] = pack(u, v), pack(v, u)
    slots.sort()
    return slots


def _shrink_to_neighbours(buffer: Keys, pairs: int) -> NDArray[np.uint32]:
    """Keep the low half of each slot, in place, and give back the rest of the memory."""
    for part in chunks(2 * pairs):
        buffer.view(np.uint32)[: 2 * pairs][part] = buffer[: 2 * pairs][part].astype(np.uint32)
    buffer.resize(pairs, refcheck=False)
    return buffer.view(np.uint32)


def _arcs(edges: Edges, numbers: Positions, slots: Keys) -> NDArray[np.uint8]:
    arcs = np.zeros(len(slots), np.uint8)
    keys = np.empty(len(edges.sources), np.int64)
    for bit, rows, columns in (
        (ARC_OUT, edges.sources, edges.targets),
        (ARC_IN, edges.targets, edges.sources),
    ):
        for part in chunks(len(keys)):
            keys[part] = pack(numbers.take(rows[part]), numbers.take(columns[part]))
        keys.sort()  # searching in order stays in cache
        for part in chunks(len(keys)):
            proper = keys[part][keys[part] >> 32 != keys[part] & _LOW_HALF]
            arcs[np.searchsorted(slots, proper)] |= bit
    return arcs


def _edge_labels(
    edges: Edges, labels: Labels, numbers: Positions, slots: Keys, directed: bool
) -> Labels:
    rows = np.flatnonzero((edges.sources != edges.targets) & (labels.codes != NO_LABEL))
    u, v, given = numbers[edges.sources[rows]], numbers[edges.targets[rows]], labels.codes[rows]
    if not directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    places = _locate(slots, pack(u, v))
    codes = np.full(len(slots), NO_LABEL, np.int32)
    codes[places] = given
    if clash := clashing_rows(rows, places, given, codes):
        raise _clash(edges, labels, *clash)
    if not directed:
        codes[_locate(slots, pack(v, u))] = given
    return Labels(labels.names, codes)


def _locate(slots: Keys, keys: Keys) -> NDArray[np.int64]:
    order = np.argsort(keys)
    places = np.empty(len(keys), np.int64)
    places[order] = np.searchsorted(slots, keys[order])
    return places


def _clash(edges: Edges, labels: Labels, first: int, second: int) -> GraphError:
    u, v = edges.ids[[edges.sources[second], edges.targets[second]]].tolist()
    old, new = (labels.names[labels.codes[row]] for row in (first, second))
    opposite = edges.sources[first] != edges.sources[second]
    return GraphError(
        f"{edges.place(second)}: the edge from {u!r} to {v!r} has the label {new!r}, but "
        f"{edges.place(first)} gave it {old!r}; an edge has one label, so keep one of the two"
        + (", or pass directed=True if they are opposite arcs" if opposite else "")
    )
