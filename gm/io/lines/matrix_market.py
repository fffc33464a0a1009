"""Matrix Market files, of coordinates or dense."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import find_column
from gm.graph.data import NO_LABEL, GraphData, Labels
from gm.graph.labels import encode_labels
from gm.io.declared import check_count, check_vertices, on_vertices, sizes
from gm.io.lines.dense_rows import nonzero_cells
from gm.io.markup.attributed import EDGE_BYTES, mirrored
from gm.io.markup.bounds import check_memory
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.dialect import Dialect
from gm.io.tables.table import Schema, read_table
from gm.io.text import Block, Text
from gm.notes import note

_SYMMETRIES = ("symmetric", "skew-symmetric", "hermitian")
_VALUE, _IMAGINARY = 2, 3
_ABOVE_SIZES = re.compile(rb"(?:\s*+[%#].*+)*+\s*+")
_ZERO = re.compile(r"[-+]?[0.]+(?:[eEdD].*)?|[-+]?nan", re.IGNORECASE)


def read_matrix_market(source: ByteSource, options: ReadOptions) -> GraphData:
    name = source.name
    blocks = Text(source, options.encoding).blocks()
    banner, fields, rest = _head(blocks)
    place, body = f"{name}, line {rest.line - 1}", _joined(rest, blocks)
    symmetry = next((word for word in banner if word in _SYMMETRIES), None)
    label = None
    if options.edge_label is not None:
        names = ["row", "column", "value"] + ["imaginary"] * ("complex" in banner)
        label = find_column(options.edge_label, names, name)

    if "array" in banner:
        rows, columns = sizes(fields, 2, place, "rows columns")
        count = _order(rows, columns, place)
        edges = _dense(body, count, symmetry, 1 + ("complex" in banner), label, name, place)
    else:
        rows, columns, entries = sizes(fields, 3, place, "rows columns entries")
        check_vertices(_order(rows, columns, place), entries, place)
        table = read_table(name, body, Schema(Dialect(), (0, 1), label))
        check_count(entries, len(table), "entries", place)
        edges = on_vertices(table.edges(labelled=label is not None), 1, rows)

    changes_sign = (symmetry, label) in (
        ("skew-symmetric", _VALUE),
        ("skew-symmetric", _IMAGINARY),
        ("hermitian", _IMAGINARY),
    )
    if symmetry and options.directed:
        listed = len(edges.sources)
        edges = mirrored(edges, np.ones(listed, np.bool_))
        if changes_sign and edges.labels:
            edges = replace(edges, labels=_negated_from(listed, edges.labels))
    elif changes_sign:
        note(
            f"{name} is {symmetry}, so a value's sign depends on the direction; each edge has "
            "the value that is listed, and directed=True gives both"
        )
    return build(edges, directed=options.directed)


def _head(blocks: Iterator[Block]) -> tuple[list[str], list[str], Block]:
    """The words of the banner, those of the line of sizes, and the rest of that line's block."""
    banner: list[str] = []
    for text, line in blocks:
        banner = banner or text.lstrip().partition(b"\n")[0].decode().lower().split()
        if below := _ABOVE_SIZES.sub(b"", text, count=1):
            first, _, rest = below.partition(b"\n")
            line += text.count(b"\n", 0, len(text) - len(rest))
            return banner, Dialect().split(first.decode()), Block(rest, line)
    return banner, [], Block(b"", 2)


def _joined(first: Block, others: Iterator[Block]) -> Iterator[Block]:
    if first.text:
        yield first
    yield from others


def _order(rows: int, columns: int, place: str) -> int:
    if rows != columns:
        raise GraphError(
            f"{place}: a {rows} by {columns} matrix is not an adjacency matrix; for a bipartite "
            "graph, give its columns ids of their own in an edge list"
        )
    return rows


def _dense(
    blocks: Iterator[Block],
    count: int,
    symmetry: str | None,
    parts: int,
    label: int | None,
    name: str,
    place: str,
) -> Edges:
    """Column by column; with a symmetry, only the lower triangle. A complex cell has two parts."""
    gap = int(symmetry == "skew-symmetric")  # its diagonal is zero, and left out
    expected = count * (count + 1) // 2 - gap * count if symmetry else count * count
    found, kept, filled, values = 0, 0, [np.empty(0, np.int64)], []
    for block in blocks:
        numbers, nonzero = nonzero_cells(block, name)
        if len(numbers) % parts:
            raise GraphError(f"{name} has a complex value with only one part; complete it")
        cells = np.unique(nonzero // parts)
        filled.append(found + cells)
        if label is not None and label >= _VALUE:
            values += [numbers[index] for index in (cells * parts + label - _VALUE).tolist()]
        found, kept = found + len(numbers) // parts, kept + len(cells)
        check_memory(EDGE_BYTES * kept, name)
    check_count(expected, found, "values in a dense array", place)
    tops = np.arange(count) + gap if symmetry else np.zeros(count, np.int64)
    starts = np.cumsum(count - tops) - (count - tops)
    cells = np.concatenate(filled)
    columns = np.searchsorted(starts, cells, side="right") - 1
    rows = cells - starts[columns] + tops[columns]
    labels = None
    if label is not None:
        labels = encode_labels(values if label >= _VALUE else (rows, columns)[label] + 1)
    return Edges(
        np.arange(1, count + 1),
        rows.astype(np.uint32),
        columns.astype(np.uint32),
        labels,
        lambda edge: f"{name}, row {rows[edge] + 1}, column {columns[edge] + 1}",
    )


def _negated_from(start: int, labels: Labels) -> Labels:
    """The same labels, with the other sign from one row on."""
    texts = [*labels.names, *map(_negated, labels.names)]
    codes = labels.codes.copy()
    codes[start:][codes[start:] != NO_LABEL] += len(labels.names)
    used, places = np.unique(codes, return_inverse=True)
    encoded = encode_labels(None if code == NO_LABEL else texts[code] for code in used.tolist())
    return Labels(encoded.names, encoded.codes[places])


def _negated(text: str) -> str:
    if _ZERO.fullmatch(text):
        return text
    return text[1:] if text.startswith("-") else "-" + text.removeprefix("+")
