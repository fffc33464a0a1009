"""LAD: the number of vertices, then for each from 0 its degree and its neighbours.

The Glasgow solver's variants put the vertex's label first, and may put one after each neighbour.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges
from gm.graph.data import GraphData
from gm.graph.labels import encode_labels, label_vertices
from gm.io.declared import check_count, from_listed_arcs, sizes
from gm.io.lines.integer_rows import NumberRows, first_numbers, joined, number_rows, vertices_in
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.opening import Opening
from gm.io.text import Text


class _Variant(NamedTuple):
    skip: int
    """The fields before the neighbours, of which the last is the degree."""
    step: int

    def fits_fields(self, fields: list[str]) -> bool:
        degree, rest = divmod(len(fields) - self.skip, self.step)
        return degree >= 0 and not rest and fields[self.skip - 1] == str(degree)

    def fits(self, rows: NumberRows) -> NDArray[np.bool_]:
        degrees = rows.values.take(rows.starts + self.skip - 1, mode="clip")
        fits: NDArray[np.bool_] = rows.counts == self.skip + self.step * degrees
        fits &= (degrees >= 0) & (degrees % 1 == 0)
        return fits


_VARIANTS = [_Variant(1, 1), _Variant(2, 1), _Variant(2, 2)]


def _is_no_name(line: str) -> bool:
    """The Glasgow solver lets `0=name` follow the lists. The reader will say that gm does not."""
    return "=" not in line


def is_lad(opening: Opening) -> bool:
    first, *rows = (
        line.split() for line in [opening.data[0], *filter(_is_no_name, opening.data[1:2000])]
    )
    if len(first) != 1 or not rows or not all(f.isdigit() for f in chain(first, *rows)):
        return False
    fitting = max(sum(map(variant.fits_fields, rows)) for variant in _VARIANTS)
    widths = set(map(len, rows))
    has_all = first[0] == str(len(opening.data) - 1) and opening.is_whole
    if len(widths) == 1 and min(widths) <= 3:  # as regular as an edge list
        return fitting == len(rows) and has_all
    return fitting == len(rows) or (len(widths) > 2 and 4 * fitting >= 3 * len(rows))


def read_lad(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding, long_lines=True)
    blocks = number_rows(text, options.comments)
    if (top := next(blocks, None)) is None:
        raise GraphError(f"{text.name} lacks its first line, the number of vertices; add it")
    place = text.place(top.lines[0])
    (size,) = sizes(first_numbers(top), 1, place, "VERTICES")
    parts, variants, count = [], _VARIANTS, 0
    for rows in chain([top.after_first()], blocks):
        fits = {variant: variant.fits(rows) for variant in variants}
        if not (variants := [variant for variant, fit in fits.items() if fit.all()]):
            line = rows.lines[max(fits.values(), key=np.count_nonzero).argmin()]
            raise GraphError(
                f"{text.place(line)} does not list as many neighbours as its degree says; "
                "correct it, and keep each vertex on a line of its own"
            )
        count += len(rows.counts)
        if count <= size:
            parts.append(rows)
    check_count(size, count, "vertices", place)
    edges, own = _edges(parts, variants[0], size, text)
    data = from_listed_arcs(edges, text.name, "graph", directed=options.directed)
    return label_vertices(data, edges.ids, encode_labels(own)) if len(own) else data


def _edges(
    parts: list[NumberRows], variant: _Variant, size: int, text: Text
) -> tuple[Edges, NDArray[Any]]:
    """The arcs as listed, and any labels of the vertices."""
    sources, targets, labels, own, done = [], [], [], [], 0
    lines = joined([rows.lines for rows in parts], np.int64)
    while parts:
        rows = parts.pop(0)
        entries, row_of = rows.entries(*variant)
        sources.append((row_of + done).astype(np.uint32))
        targets.append(vertices_in(rows.values[entries], rows.lines[row_of], size - 1, text))
        if variant.skip == 2:
            own.append(rows.values[rows.starts])
        if variant.step == 2:
            labels.append(rows.values[entries + 1])
        done += len(rows.counts)
    u = joined(sources)
    edge_labels = encode_labels(joined(labels, np.int64)) if labels else None
    edges = Edges(
        np.arange(size), u, joined(targets), edge_labels, lambda row: text.place(lines[u[row]])
    )
    return edges, joined(own, np.int64)
