"""Many lines of graph6, sparse6 or digraph6. Those of one size and length are decoded at once."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gm.errors import GraphError
from gm.graph.union import Membership, Rows, Union, offsets_of, spans, unite
from gm.io.declared import check_direction, check_vertices
from gm.io.lines.graph6 import Decoded, decode, decode_alike
from gm.io.markup.attributed import EDGE_BYTES, VERTEX_BYTES
from gm.io.markup.bounds import check_memory
from gm.io.markup.streaming import whole_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource

_LINE = re.compile(rb"(?:[^\S\n]++|[#%].*+|>>\w{1,9}<<)*+(.*)\n")
_KIND_AND_SIZE = re.compile(rb"[:&;]?(?:~~.{6}|~...|.)")


def read_graph6_lines(source: ByteSource, options: ReadOptions) -> Union:
    name, graphs, vertices, edges = source.name, 0, 0, 0
    groups: list[tuple[list[int], Decoded]] = []
    for block in whole_lines(source, options.encoding, growth=8):
        lines = [line.rstrip() for line in _LINE.findall(block.text)]
        numbers = [number for number, line in enumerate(lines, block.line) if line]
        lines = list(filter(None, lines))
        for members in _alike(lines):
            try:
                decoded = decode_alike([lines[at] for at in members], name)
                if not decoded.directed:
                    check_direction(name, declared=False, wanted=options.directed)
            except GraphError:
                _find_fault(lines, numbers, graphs, name, options.directed)
                raise
            vertices += decoded.num_vertices * len(members)
            edges += len(decoded.sources)
            check_vertices(vertices, edges, name)
            groups.append(([graphs + at for at in members], decoded))
        graphs += len(lines)
        check_memory(VERTEX_BYTES * (graphs + vertices) + EDGE_BYTES * edges, name)
    if any(decoded.directed for _, decoded in groups):
        check_direction(name, declared=True, wanted=options.directed)
    return unite(_rows(groups, graphs), directed=options.directed)


def _alike(lines: Sequence[bytes]) -> list[list[int]]:
    groups = defaultdict(list)
    for at, line in enumerate(lines):
        groups[len(line), _KIND_AND_SIZE.match(line)[0]].append(at)  # type: ignore[index]
    return list(groups.values())


def _find_fault(
    lines: Sequence[bytes], numbers: Sequence[int], first: int, name: str, directed: bool
) -> None:
    """Raises the error of the first bad line."""
    for graph, (line, number) in enumerate(zip(lines, numbers, strict=True), first):
        place = f"{name}, graph {graph}, line {number}"
        if not decode(line, place).directed:
            check_direction(place, declared=False, wanted=directed)


def _rows(groups: Sequence[tuple[list[int], Decoded]], graphs: int) -> Rows:
    sizes = np.zeros(graphs, np.int64)
    for members, decoded in groups:
        sizes[members] = decoded.num_vertices
    offsets, sources, targets = offsets_of(sizes), [sizes[:0]], [sizes[:0]]
    for members, decoded in groups:
        shifts = offsets[members][decoded.lines]
        sources.append(decoded.sources + shifts)
        targets.append(decoded.targets + shifts)
    layout = Membership(offsets, spans(np.zeros_like(sizes), sizes))
    return Rows(layout, np.concatenate(sources), np.concatenate(targets))
