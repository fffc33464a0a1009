"""nauty's graph6, sparse6 and digraph6, which spell a graph as one line of six-bit characters."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.data import GraphData
from gm.graph.ids import Positions
from gm.io.declared import SeveralGraphs, check_direction, check_vertices
from gm.io.markup.attributed import EDGE_BYTES, VERTEX_BYTES, check_one_graph
from gm.io.markup.bounds import check_memory
from gm.io.markup.streaming import whole_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

_HEADER = re.compile(rb">>(?:graph|sparse|digraph)6<<")
_LINE = re.compile(rb"(?:\s++|[#%].*+|>>\w{1,9}<<)*+(.*)")
_KINDS = {b":": "sparse6", b"&": "digraph6"}

Sextets = NDArray[np.uint8]
"""A row for each line."""
Pairs = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]
"""For each edge, its line and its two ends."""


class Decoded(NamedTuple):
    """A graph for each line, all on the same vertices from 0."""

    num_vertices: int
    sources: Positions
    targets: Positions
    directed: bool
    lines: NDArray[np.int64]
    """For each edge, the index of its line."""


def read_graph6(source: ByteSource, options: ReadOptions) -> GraphData:
    first, count = b"", 0
    for block in whole_lines(source, options.encoding, growth=8):
        lines = list(filter(None, _LINE.findall(block.text)))
        first, count = first or b"".join(lines[:1]), count + len(lines)
    if count > 1:
        raise SeveralGraphs(f"{source.name} holds {count:,} graphs")
    graph = decode(first, source.name)
    check_one_graph(count, source.name)
    check_direction(source.name, declared=graph.directed, wanted=options.directed)
    edges = Edges(np.arange(graph.num_vertices), graph.sources, graph.targets)
    return build(edges, directed=options.directed)


def decode(line: bytes, place: str) -> Decoded:
    """The graph on one line, in any of the three forms, with or without a header."""
    return decode_alike([_HEADER.sub(b"", line.strip(), count=1)], place)


def decode_alike(lines: Sequence[bytes], place: str) -> Decoded:
    """Bare lines of one form, one number of vertices and one length."""
    line = lines[0]
    if line.startswith(b";"):
        raise GraphError(
            f"{place} is incremental sparse6, which needs the graph before it; "
            "write it out with nauty's copyg -s"
        )
    kind = _KINDS.get(line[:1], "graph6")
    characters = np.frombuffer(b"".join(lines), np.uint8).reshape(len(lines), len(line))
    sextets = characters[:, int(kind != "graph6") :] - np.uint8(63)
    try:
        if (stray := sextets > 63).any():
            raise _Invalid(f"it has the character {chr((int(sextets[stray][0]) + 63) % 256)!a}")
        count, body = _size(sextets)
        if kind == "sparse6":
            check_vertices(count, body.size, place)
            rows, sources, targets = _listed_pairs(body, count, place)
        else:
            rows, sources, targets = _matrix_pairs(body, count, kind == "digraph6", place)
    except _Invalid as why:
        raise GraphError(
            f"{place} is not valid {kind} ({why}); copy it again, or name its format="
        ) from None
    check_vertices(count, len(sources), place)
    check_memory(VERTEX_BYTES * count, place)
    ends = sources.astype(np.uint32), targets.astype(np.uint32)
    return Decoded(count, *ends, kind == "digraph6", rows)


class _Invalid(Exception):
    pass


def _size(sextets: Sextets) -> tuple[int, Sextets]:
    """The number of vertices, which takes 1, 4 or 8 characters, and the rest."""
    head = sextets[0, :8].tolist()
    start, end = (0, 1) if head[:1] != [63] else (1, 4) if head[1:2] != [63] else (2, 8)
    if len(head) < end:
        raise _Invalid("it ends within the number of vertices")
    count = sum(digit << 6 * i for i, digit in enumerate(reversed(head[start:end])))
    return count, sextets[:, end:]


def _bits(sextets: Sextets) -> NDArray[np.uint8]:
    return np.unpackbits(sextets[..., None], axis=-1)[..., 2:]


def _matrix_pairs(body: Sextets, count: int, directed: bool, place: str) -> Pairs:
    """A bit for each pair: the whole matrix by rows, or its upper triangle by columns."""
    cells = count * count if directed else count * (count - 1) // 2
    if (given := body.shape[1]) != (needed := -(-cells // 6)):
        raise _Invalid(f"{count:,} vertices take {needed:,} more characters, not {given:,}")
    check_memory(EDGE_BYTES * int(np.bitwise_count(body).sum(dtype=np.int64)), place)
    rows, filled = np.nonzero(body)
    which, bit = np.nonzero(_bits(body[rows, filled]))
    ones = filled[which] * 6 + bit
    if (ones >= cells).any():
        raise _Invalid("its last character is not padded with zeros")
    if directed:
        return rows[which], ones // max(count, 1), ones % max(count, 1)
    starts = np.cumsum(np.arange(count)) - np.arange(count)
    columns = np.searchsorted(starts, ones, side="right") - 1
    return rows[which], ones - starts[columns], columns


def _listed_pairs(body: Sextets, count: int, place: str) -> Pairs:
    """Steps of a bit and a number. The bit moves the current vertex on by one; a larger number
    then becomes the current vertex, and any other is its neighbour."""
    width = 1 + max(count - 1, 0).bit_length()
    lines, bits = len(body), 6 * body.shape[1]
    length = bits // width
    check_memory(EDGE_BYTES * lines * length + 8 * body.size, place)
    steps = _bits(body).reshape(lines, bits)[:, : length * width].reshape(lines, length, width)
    numbers = np.zeros((lines, length), np.int64)
    for column in range(1, width):
        numbers <<= 1
        numbers |= steps[..., column]
    moves = np.cumsum(steps[..., 0], axis=1, dtype=np.int64)
    # Less the moves so far, the current vertex is a running maximum.
    jumps = np.maximum.accumulate(np.hstack([np.zeros((lines, 1), int), numbers - moves]), axis=1)
    current = moves + jumps[:, :-1]
    inside = moves + jumps[:, 1:] < count
    if bits - width * int(inside.sum(axis=1).min()) >= 6 + width:  # more than padding
        raise _Invalid(f"it goes on past the last of its {count:,} vertices")
    is_edge = inside & (numbers <= current)
    return np.nonzero(is_edge)[0], numbers[is_edge], current[is_edge]
