"""nauty's graph6, sparse6 and digraph6, which spell a graph as one line of six-bit characters."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.data import GraphData
from gm.graph.ids import Positions
from gm.io.declared import check_direction, check_vertices
from gm.io.markup.attributed import EDGE_BYTES, VERTEX_BYTES, check_one_graph
from gm.io.markup.bounds import check_memory
from gm.io.markup.streaming import whole_lines
from gm.io.options import Options
from gm.io.source import Source

_HEADER = re.compile(rb">>(?:graph|sparse|digraph)6<<")
_LINE = re.compile(rb"(?:\s++|[#%].*+|>>\w{1,9}<<)*+(.*)")
_KINDS = {b":": "sparse6", b"&": "digraph6"}

Sextets = NDArray[np.uint8]


class Decoded(NamedTuple):
    """A graph on the vertices from 0."""

    num_vertices: int
    sources: Positions
    targets: Positions
    directed: bool


def read_graph6(source: Source, options: Options) -> GraphData:
    first, count = b"", 0
    for block in whole_lines(source, options.encoding, growth=8):
        lines = list(filter(None, _LINE.findall(block.text)))
        first, count = first or b"".join(lines[:1]), count + len(lines)
    graph = decode(first, source.name)
    check_one_graph(count, source.name)
    check_direction(source.name, declared=graph.directed, wanted=options.directed)
    edges = Edges(np.arange(graph.num_vertices), graph.sources, graph.targets)
    return build(edges, directed=options.directed)


def decode(line: bytes, place: str) -> Decoded:
    """The graph on one line, in any of the three forms, with or without a header."""
    line = _HEADER.sub(b"", line.strip(), count=1)
    if line.startswith(b";"):
        raise GraphError(
            f"{place} is incremental sparse6, which needs the graph before it; "
            "write it out with nauty's copyg -s"
        )
    kind = _KINDS.get(line[:1], "graph6")
    sextets = np.frombuffer(line, np.uint8)[int(kind != "graph6") :] - np.uint8(63)
    try:
        if (stray := sextets > 63).any():
            raise _Invalid(f"it has the character {chr((int(sextets[stray][0]) + 63) % 256)!a}")
        count, body = _size(sextets)
        if kind == "sparse6":
            check_vertices(count, len(body), place)
            sources, targets = _listed_pairs(body, count, place)
        else:
            sources, targets = _matrix_pairs(body, count, kind == "digraph6", place)
    except _Invalid as why:
        raise GraphError(
            f"{place} is not valid {kind} ({why}); copy it again, or name its format="
        ) from None
    check_vertices(count, len(sources), place)
    check_memory(VERTEX_BYTES * count, place)
    return Decoded(count, sources.astype(np.uint32), targets.astype(np.uint32), kind == "digraph6")


class _Invalid(Exception):
    pass


def _size(sextets: Sextets) -> tuple[int, Sextets]:
    """The number of vertices, which takes 1, 4 or 8 characters, and the rest."""
    head = sextets[:8].tolist()
    start, end = (0, 1) if head[:1] != [63] else (1, 4) if head[1:2] != [63] else (2, 8)
    if len(head) < end:
        raise _Invalid("it ends within the number of vertices")
    return sum(digit << 6 * i for i, digit in enumerate(reversed(head[start:end]))), sextets[end:]


def _bits(sextets: Sextets) -> NDArray[np.uint8]:
    return np.unpackbits(sextets[:, None], axis=1)[:, 2:]


def _matrix_pairs(
    body: Sextets, count: int, directed: bool, place: str
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A bit for each pair: the whole matrix by rows, or its upper triangle by columns."""
    cells = count * count if directed else count * (count - 1) // 2
    if len(body) != (needed := -(-cells // 6)):
        raise _Invalid(f"{count:,} vertices take {needed:,} more characters, not {len(body):,}")
    check_memory(EDGE_BYTES * int(np.bitwise_count(body).sum(dtype=np.int64)), place)
    filled = np.flatnonzero(body)
    which, bit = np.nonzero(_bits(body[filled]))
    ones = filled[which] * 6 + bit
    if len(ones) and ones[-1] >= cells:
        raise _Invalid("its last character is not padded with zeros")
    if directed:
        return ones // max(count, 1), ones % max(count, 1)
    starts = np.cumsum(np.arange(count)) - np.arange(count)
    columns = np.searchsorted(starts, ones, side="right") - 1
    return ones - starts[columns], columns


def _listed_pairs(
    body: Sextets, count: int, place: str
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Steps of a bit and a number. The bit moves the current vertex on by one; a larger number
    then becomes the current vertex, and any other is its neighbour."""
    width = 1 + max(count - 1, 0).bit_length()
    length = 6 * len(body) // width
    check_memory(EDGE_BYTES * length + 8 * len(body), place)
    steps = _bits(body).ravel()[: length * width].reshape(length, width)
    numbers = np.zeros(length, np.int64)
    for column in range(1, width):
        numbers <<= 1
        numbers |= steps[:, column]
    moves = np.cumsum(steps[:, 0], dtype=np.int64)
    # Less the moves so far, the current vertex is a running maximum.
    jumps = np.maximum.accumulate(np.concatenate([[0], numbers - moves]))
    current = moves + jumps[:-1]
    inside = moves + jumps[1:] < count
    if 6 * len(body) - width * int(inside.sum()) >= 6 + width:  # more than padding
        raise _Invalid(f"it goes on past the last of its {count:,} vertices")
    is_edge = inside & (numbers <= current)
    return numbers[is_edge], current[is_edge]
