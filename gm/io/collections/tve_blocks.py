"""A t/v/e file of many graphs. All its v lines are parsed as one table, and all its e lines."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import pack
from gm.graph.data import NO_LABEL, Labels
from gm.graph.ids import id_array, index_ids
from gm.graph.labels import clashing_rows
from gm.graph.union import Integers, Membership, Rows, Union, unite
from gm.io.declared import check_count
from gm.io.markup.attributed import EDGE_BYTES, VERTEX_BYTES
from gm.io.markup.bounds import check_memory
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.cells import INTEGER, Cells
from gm.io.tables.dialect import Dialect, Row
from gm.io.tables.table import Schema, Table
from gm.io.text import Block, Text

_DIALECT = Dialect()
_SCHEMAS = {"v": Schema(_DIALECT, (1,), label=2), "e": Schema(_DIALECT, (1, 2), label=3)}
_INDENT = re.compile(rb"^[ \t]+", re.MULTILINE)
_END = re.compile(rb"t[ \t]+#[ \t]+-1\s")
_SPECIAL = re.compile(r"""[^\t\n -~]|["'#{]""")


def read_tve_blocks(source: ByteSource, options: ReadOptions) -> Union:
    text = Text(source, options.encoding)
    heads: list[Row] = []
    tables = {tag: Table(text.name) for tag in _SCHEMAS}
    with _naming_graphs(text.name, heads):
        for block in text.blocks():
            _add_block(block, text, heads, tables)
            needed = VERTEX_BYTES * (len(heads) + len(tables["v"])) + EDGE_BYTES * len(tables["e"])
            check_memory(needed, text.name)
        first = min((table.lines[0][0] for table in tables.values() if table.lines), default=None)
        if first is not None and not (heads and heads[0].line < first):
            heads.insert(0, Row(first, ["t"]))
        starts = np.array([head.line for head in heads], np.int64)
        owners = [_owners(table, starts) for table in tables.values()]
        vertices, edges = (np.bincount(own, minlength=len(heads)) for own in owners)
        _check_sizes(heads, vertices, edges, text)
        rows = _rows(tables["v"], tables["e"], owners, len(heads))
        return unite(rows, directed=options.directed)


@contextmanager
def _naming_graphs(name: str, heads: Sequence[Row]) -> Iterator[None]:
    """An error that starts with a line gets the number of that line's graph."""
    try:
        yield
    except GraphError as error:
        if not (found := re.match(rf"{re.escape(name)}(, line (\d+).*)", str(error), re.DOTALL)):
            raise
        graph = max(sum(head.line <= int(found[2]) for head in heads) - 1, 0)
        raise GraphError(f"{name}, graph {graph}{found[1]}") from None


def _add_block(block: Block, text: Text, heads: list[Row], tables: dict[str, Table]) -> None:
    content = block.text
    if content[:1] in b" \t" or b"\n " in content or b"\n\t" in content:
        content = _INDENT.sub(b"", content)
    codes = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero(codes == ord("\n")) + 1
    lengths = np.diff(ends, prepend=0)
    starts = ends - lengths
    is_word = np.isin(codes.take(starts + 1, mode="clip"), list(b" \t"))
    chosen = {tag: is_word & (codes[starts] == ord(tag)) for tag in tables}

    def lines(wanted: NDArray[np.bool_]) -> tuple[list[int], str]:
        numbers = np.flatnonzero(wanted) + block.line
        return numbers.tolist(), codes[np.repeat(wanted, lengths)].tobytes().decode()

    for row in _split(*lines(~(chosen["v"] | chosen["e"]) & (lengths > 1)), text.name):
        if row.fields[0] != "t":
            raise GraphError(
                f"{text.place(row.line)}: {' '.join(row.fields)!r:.60} is no complete line "
                "starting with one of t, v, e; correct or remove it"
            )
        if not _END.match(content, starts[row.line - block.line]):
            heads.append(row)
    for tag, table in tables.items():
        numbers, rows = lines(chosen[tag])
        if columns := _regular(rows, tag, len(numbers)):
            table.parts.append(columns)
            table.lines.append(numbers)
        else:
            table.add_rows(_split(numbers, rows, text.name), _SCHEMAS[tag])


def _split(numbers: Sequence[int], lines: str, name: str) -> Iterator[Row]:
    return _DIALECT.rows(zip(numbers, lines.split("\n"), strict=False), name)


def _regular(lines: str, tag: str, count: int) -> list[Cells] | None:
    """The wanted columns, if all lines have as many plain words."""
    if not count or _SPECIAL.search(lines):
        return None
    words, schema = lines.split(), _SCHEMAS[tag]
    width = len(words) // count
    is_even = len(words) == width * count and words[::width].count(tag) == words.count(tag) == count
    if not is_even or width <= max(schema.ids):
        return None
    return [Cells.of(words[at::width] if at < width else [""] * count) for at in schema.wanted]


def _owners(table: Table, starts: Integers) -> Integers:
    """For each row, its graph."""
    lines = np.concatenate([starts[:0], *table.lines])
    return np.searchsorted(starts, lines, side="right") - 1


def _check_sizes(heads: Sequence[Row], vertices: Integers, edges: Integers, text: Text) -> None:
    """`t 25 30` gives the sizes, or else a number and the vertices. A file keeps to one style."""
    pairs = {
        graph: [*map(int, head.fields[1:])]
        for graph, head in enumerate(heads)
        if len(head.fields) == 3 and all(map(INTEGER.fullmatch, head.fields[1:]))
    }
    as_sizes = [g for g, numbers in pairs.items() if numbers != [vertices[g], edges[g]]]
    as_numbers = [g for g, numbers in pairs.items() if numbers[1] != vertices[g]]
    if as_sizes and as_numbers:
        sized = len(as_sizes) <= len(as_numbers)
        graph = (as_sizes if sized else as_numbers)[0]
        place, (first, second) = text.place(heads[graph].line), pairs[graph]
        check_count(first if sized else second, vertices[graph], "vertices", place)
        check_count(second, edges[graph], "edges", place)


def _rows(vertices: Table, edges: Table, owners: Sequence[Integers], graphs: int) -> Rows:
    (declared, (listed,)), found = vertices.ids(1), edges.edges(labelled=True)
    if declared.dtype != found.ids.dtype and len(declared) and len(found.ids):
        # A name among the vertices makes text of the numbers among the edges too.
        declared, texts = (id_array([*map(str, ids.tolist())]) for ids in (declared, found.ids))
        found = replace(found, ids=texts)
    ids, (known, used) = index_ids(declared, found.ids)
    of_vertex, of_edge = owners
    keys = pack(of_vertex, known[listed])
    ends = np.stack([pack(of_edge, used[end]) for end in (found.sources, found.targets)])
    # A graph without v lines has the ends of its edges for vertices.
    is_bare = np.bincount(of_vertex, minlength=graphs)[of_edge] == 0
    every = np.sort(np.concatenate([keys, ends[:, is_bare].ravel()]))
    every = every[np.diff(every, prepend=-1) != 0]
    places = np.searchsorted(every, ends)
    if (stray := (every.take(places, mode="clip") != ends).any(axis=0)).any():
        raise GraphError(
            f"{found.place(int(stray.argmax()))}: an end of this edge has no 'v' line; add one, "
            "or correct the edge"
        )
    layout = Membership(np.searchsorted(every >> 32, np.arange(graphs + 1)), ids[every % 2**32])
    labels = _vertex_labels(vertices, np.searchsorted(every, keys), len(every))
    edge_labels = found.labels if found.labels and found.labels.names else None
    return Rows(layout, places[0], places[1], labels, edge_labels, found.place)


def _vertex_labels(vertices: Table, places: Integers, count: int) -> Labels | None:
    labels, codes = vertices.labels(), np.full(count, NO_LABEL, np.int32)
    rows = np.flatnonzero(labels.codes != NO_LABEL)
    codes[places[rows]] = labels.codes[rows]
    if clash := clashing_rows(rows, places[rows], labels.codes[rows], codes):
        first, second = map(vertices.placer(), clash)
        raise GraphError(
            f"{second}: this vertex got another label at {first}; a vertex has one label, so keep "
            "one of the two"
        )
    return Labels(labels.names, codes) if labels.names else None
