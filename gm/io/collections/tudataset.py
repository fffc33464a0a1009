"""TUDataset's folders and zip files: a table of edges, and columns with a line for each item."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from gm.errors import GraphError
from gm.graph.build import pack
from gm.graph.data import GraphData, Labels
from gm.graph.ids import inverse_of
from gm.graph.union import Integers, Membership, Rows, Union, offsets_of, unite
from gm.io.archives import open_member, open_zip
from gm.io.declared import MAX_ISOLATED, SeveralGraphs
from gm.io.openings import TUDATASET
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource, Layer, open_source, reporting
from gm.io.tables.cells import whole_number
from gm.io.tables.dialect import BLANKS, Dialect
from gm.io.tables.table import Schema, Table, read_table
from gm.io.text import Text, preview

_INDICATOR = "graph_indicator"
_COMMAS = Dialect(",")
# Some data sets have several numbers on a line, which together are the label.
_LABEL = Schema(Dialect(";"), (), label=0)
_SCHEMAS = {
    _INDICATOR: Schema(_COMMAS, (0,), widths=range(1, 2)),
    "A": Schema(_COMMAS, (0, 1), widths=range(2, 3)),
    "node_labels": _LABEL,
    "edge_labels": _LABEL,
}


def read_tudataset(source: ByteSource, options: ReadOptions) -> GraphData:
    union = read_tudataset_graphs(source, options)
    if len(union) != 1:
        raise SeveralGraphs(f"{source.name} holds {len(union):,} graphs")
    return union.member(0)


def read_tudataset_graphs(source: ByteSource, options: ReadOptions) -> Union:
    tables = _tables(source, options.encoding)
    vertices, edges = tables[_INDICATOR], tables["A"]
    (owners,) = _numbers(vertices, 1, len(vertices) + MAX_ISOLATED, "graph")
    sources, targets = _numbers(edges, 2, len(vertices), "vertex", owners)
    line = edges.placer()

    def place(row: int) -> str:
        return _in_graph(line(row), owners[sources[row]])

    if (crosses := owners[sources] != owners[targets]).any():
        row = int(crosses.argmax())
        raise GraphError(
            f"{place(row)}: this edge leads to vertex {targets[row] + 1}, which is in graph "
            f"{owners[targets[row]]}; correct it, or {vertices.name}"
        )
    order = np.argsort(owners, kind="stable")
    places, layout = inverse_of(order), Membership(offsets_of(np.bincount(owners)), order + 1)
    labels = _labels(tables.get("node_labels"), vertices)
    labels = labels and Labels(labels.names, labels.codes[order])
    edge_labels = _labels(tables.get("edge_labels"), edges)
    rows = Rows(layout, places[sources], places[targets], labels, edge_labels, place)
    union = unite(rows, directed=options.directed)
    return union if options.directed else _listed_at_both_ends(union, rows)


def _tables(source: ByteSource, encoding: str | None) -> dict[str, Table]:
    found = [name for name in source.members if re.fullmatch(TUDATASET, name)]
    if len(found) != 1:
        raise GraphError(
            f"{source.name} has {len(found)} files named NAME_{_INDICATOR}.txt; give the folder "
            "or the zip file of one data set"
        )
    names = {part: found[0].removesuffix(f"{_INDICATOR}.txt") + f"{part}.txt" for part in _SCHEMAS}
    if names["A"] not in source.members:
        raise GraphError(f"{source.name} lacks {names['A']}, which has the edges; copy it again")
    names = {part: name for part, name in names.items() if name in source.members}
    with _opened(source, list(names.values())) as files:
        return {
            part: _table(file, _SCHEMAS[part], encoding)
            for part, file in zip(names, files, strict=True)
        }


def _table(file: ByteSource, schema: Schema, encoding: str | None) -> Table:
    if len(schema.ids) == 2 and "," not in (start := preview(file, encoding)):
        schema = replace(schema, dialect=Dialect(";" if ";" in start else BLANKS))
    return read_table(file.name, Text(file, encoding).blocks(), schema)


@contextmanager
def _opened(source: ByteSource, members: list[str]) -> Iterator[list[ByteSource]]:
    with ExitStack() as stack:
        if source.path and source.is_folder:
            yield [stack.enter_context(open_source(source.path / member)) for member in members]
            return
        whole, size = source.seekable()
        archive, files = stack.enter_context(open_zip(whole, source.name)), []
        for member in members:
            name = f"{source.name} ({PurePosixPath(member).name})"
            stream = stack.enter_context(open_member(archive, member, name))
            with reporting(name):
                files.append(Layer(name, stream, lambda: size).source(member))
        yield files


def _numbers(
    table: Table, columns: int, most: int, thing: str, owners: Integers | None = None
) -> list[Integers]:
    """Columns of numbers from 1, as indices from 0."""
    words, positions = table.ids(columns, text_ids=not _is_numeric(table))
    numbers = words
    if words.dtype == object:
        numbers = np.array([min(whole_number(str(word)) or 0, most + 1) for word in words], object)
    numbers = np.where((numbers >= 1) & (numbers <= most), numbers, 0).astype(np.int64) - 1
    indices = [numbers[column] for column in positions]
    if (bad := np.minimum.reduce(indices) < 0).any():
        row = int(bad.argmax())
        place, cells = table.placer()(row), [int(column[row]) for column in indices]
        if owners is not None and max(cells) >= 0:
            place = _in_graph(place, owners[max(cells)])
        word = words[positions[cells.index(-1)][row]]
        raise GraphError(f"{place}: {word!s:.60} is no {thing} from 1 to {most:,}; correct it")
    return indices


def _is_numeric(table: Table) -> bool:
    """If not, the table need not remark on ids that are text: they are errors here."""
    words = (word for part in table.parts for cells in part for word in cells.words or ())
    return all(whole_number(word) is not None for word in words)


def _in_graph(place: str, graph: int) -> str:
    name, _, line = place.rpartition(", ")
    return f"{name}, graph {graph}, {line}"


def _labels(table: Table | None, owners: Table) -> Labels | None:
    if table is None:
        return None
    if len(table) != len(owners):
        raise GraphError(
            f"{table.name} has {len(table):,} labels for the {len(owners):,} lines of "
            f"{owners.name}; one of them may be cut off, so copy them again"
        )
    return table.labels() if len(table) else None


def _listed_at_both_ends(union: Union, rows: Rows) -> Union:
    """An edge's second direction is no repeat."""
    arcs = np.sort(pack(rows.sources, rows.targets)[rows.sources != rows.targets])
    repeats = union.layout.tally(arcs[1:][arcs[1:] == arcs[:-1]] >> 32)
    data = replace(union.data, dropped_repeats=int(repeats.sum()))
    return replace(union, data=data, repeats=repeats)
