"""METIS and Chaco: `n m [fmt [ncon]]`, then a line of neighbours for each vertex from 1."""

from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build, pack
from gm.graph.data import GraphData
from gm.graph.ids import MAX_VERTICES
from gm.graph.labels import encode_labels, label_vertices
from gm.io.declared import check_count, check_vertices, edge_label_wanted, sizes
from gm.io.lines.integer_rows import first_numbers, joined, number_rows, vertices_in
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.opening import Opening
from gm.io.text import Text
from gm.notes import note

_FORM = "VERTICES EDGES [FMT [NCON]]"


class _Header(NamedTuple):
    vertices: int
    edges: int
    has_sizes: bool
    weights: int
    """How many each vertex has."""
    step: int
    """Two where a weight follows each neighbour."""

    @property
    def skip(self) -> int:
        return self.has_sizes + self.weights

    @classmethod
    def of(cls, numbers: list[int]) -> "_Header | None":
        vertices, edges, flags, weights = [*numbers, 0, 0][:4]
        if flags not in (0, 1, 10, 11, 100, 101, 110, 111) or weights > 1 << 20:
            return None
        weights = max(weights, 1) if flags // 10 % 10 else 0
        return cls(vertices, edges, flags >= 100, weights, 1 + flags % 10)


def is_metis(opening: Opening) -> bool:
    """Whether the lines, taken as lists, name each other as neighbours do."""
    lines = iter(opening.uncommented)
    first = next((line.split() for line in lines if line.strip()), [])
    if not 2 <= len(first) <= 4 or not all(f.isascii() and f.isdigit() for f in first):
        return False
    if max(map(len, first)) > 18 or not (header := _Header.of(list(map(int, first)))):
        return False
    if not header.vertices:
        return False
    rows = [line.split() for line in islice(lines, 5000)]
    is_whole = opening.is_whole and len(rows) < 5000
    while rows and not rows[-1] and (len(rows) > header.vertices or not is_whole):
        del rows[-1]
    lists = [row[header.skip :: header.step] for row in rows]
    if not rows or not all(v.isascii() and v.isdigit() and len(v) < 19 for v in chain(*lists)):
        return False
    arcs = {(u, int(v)) for u, row in enumerate(lists, 1) for v in row}
    if any(v == 0 for _, v in arcs):
        arcs = {(u, v + 1) for u, v in arcs}
    seen = [(u, v) for u, v in arcs if u != v and v <= len(rows)]
    mutual = sum((v, u) in arcs for u, v in seen)
    entries, widths = sum(map(len, lists)), {len(row) for row in rows if row}
    in_range = all(v <= header.vertices for _, v in arcs) and len(rows) <= header.vertices
    has_all = len(rows) == header.vertices and is_whole
    is_exact = in_range and mutual == len(seen)
    is_exact &= entries == 2 * header.edges if is_whole else mutual >= 4
    if len(widths) == 1 and all(rows) and min(widths) > 1:  # as regular as an edge list
        if is_whole:  # a triangle is the same graph either way, but for its direction
            return is_exact and has_all and (header.vertices > 3 or len(first) > 2)
        is_full = min(widths) > 2 and entries * header.vertices == 2 * header.edges * len(rows)
        return is_exact or (in_range and not seen and is_full and header.step == 1)
    if is_exact:
        return has_all or bool(arcs)
    pairs = max(sum(len(row) == width for row in rows) for width in (2, 3))
    if 10 * pairs >= 8 * sum(map(bool, rows)) and (
        is_whole or 10 * mutual < 8 * len(seen) or not seen
    ):
        return mutual >= 8 and 10 * mutual >= 8 * len(seen)  # or an edge list with a slip
    if len(seen) >= 4 and 10 * mutual >= 7 * len(seen):
        return True  # with a fault, which the reader will name
    if opening.suffix in (".graph", ".metis"):
        return True
    return in_range and (has_all and entries == header.edges if is_whole else not seen)


def read_metis(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding, long_lines=True)
    blocks = number_rows(text, options.comments)
    if (top := next(blocks, None)) is None:
        raise GraphError(f"{text.name} lacks the line '{_FORM}'; add it")
    place, fields = text.place(top.lines[0]), first_numbers(top)
    header = _Header.of(sizes(fields, min(max(len(fields), 2), 4), place, _FORM))
    if header is None:
        raise GraphError(f"{place}: FMT in '{_FORM}' has up to three digits, each 0 or 1")
    check_vertices(header.vertices, min(header.edges, MAX_VERTICES), place)
    labelled = edge_label_wanted(options.edge_label, ("weight",) * (header.step - 1), text.name)
    if options.label is not None and (options.label != "weight" or header.weights != 1):
        raise GraphError(
            f"{text.name} has no vertex attribute {options.label!r}; "
            "label='weight' serves if each vertex has one weight"
        )

    sources, targets, weights, lines, vertices, own = [], [], [], [], [], []
    for rows in chain([top.after_first()], blocks):
        numbers = rows.ranks - top.ranks[0] - 1
        if (surplus := numbers >= header.vertices).any():
            raise GraphError(
                f"{text.place(rows.lines[surplus.argmax()])} is beyond the {header.vertices:,} "
                "vertices declared, each of which has one line, even an empty one; correct the file"
            )
        extra = rows.counts - header.skip
        if (odd := (extra < 0) | (extra % header.step != 0)).any():
            raise GraphError(
                f"{text.place(rows.lines[odd.argmax()])} lacks a weight that the first line "
                "declares; add it, or correct FMT"
            )
        entries, row_of = rows.entries(header.skip, header.step)
        sources.append(numbers[row_of].astype(np.uint32))
        targets.append(vertices_in(rows.values[entries], rows.lines[row_of], header.vertices, text))
        vertices.append(numbers)
        lines.append(rows.lines)
        if labelled:
            weights.append(rows.values[entries + 1])
        if options.label is not None:
            own.append(rows.values[rows.starts + header.has_sizes])

    u, v, listed, line_of = joined(sources), joined(targets), joined(vertices), joined(lines)
    del sources, targets
    check_vertices(header.vertices, len(u), place)
    first = int(v.min(initial=1) != 0)
    edges = Edges(
        np.arange(first, first + header.vertices),
        u,
        v - np.uint32(first),
        encode_labels(joined(weights, np.int64)) if labelled else None,
        lambda row: text.place(line_of[np.searchsorted(listed, u[row])]),
    )
    if not first:
        if v.max() == header.vertices:
            raise GraphError(f"{edges.place(int(v.argmin()))}: vertices count from 1, not from 0")
        note(f"{text.name} numbers its vertices from 0, where METIS starts at 1; so do the ids")
    data = _checked(edges, header, place, options.directed)
    if options.label is not None:
        labels = encode_labels(joined(own, np.int64))
        return label_vertices(data, edges.ids[listed], labels)
    return data


def _checked(edges: Edges, header: _Header, place: str, directed: bool) -> GraphData:
    """The graph, if each of the declared edges is listed at both its ends, or each at one."""
    entries, loops = len(edges.sources), int(np.count_nonzero(edges.sources == edges.targets))
    forward, backward = pack(edges.sources, edges.targets), pack(edges.targets, edges.sources)
    forward.sort()
    backward.sort()
    is_mutual = np.array_equal(forward, backward)
    if not is_mutual and entries != header.edges:
        lone = np.setdiff1d(forward, backward)[:1]
        if len(lone):
            row = int(np.argmax(pack(edges.sources, edges.targets) == lone[0]))
            u, v = edges.ids[[edges.sources[row], edges.targets[row]]]
            raise GraphError(
                f"{edges.place(row)}: vertex {u} lists {v}, but {v} does not list {u}; the file "
                "may be cut off, or have lost or gained an empty line, which is a vertex"
            )
    del forward, backward
    if 2 * header.edges not in (entries, entries + loops, entries - loops, 2 * entries):
        check_count(header.edges, (entries + loops) // 2, "edges", place)
    data = build(edges, directed=directed)
    if is_mutual and not directed:
        return replace(data, dropped_repeats=(data.dropped_repeats - (entries - loops) // 2))
    if not is_mutual:
        note(f"{place} counts arcs, as few METIS files do, and the lists do not mirror each other")
    return data
