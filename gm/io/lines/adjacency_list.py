"""Adjacency lists: `a b c`, `a: b, c` and `a -> b c`, and NetworkX's with a line for each edge."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.io.declared import check_count, from_listed_arcs
from gm.io.lines.list_style import (
    FIRST_LINES,
    ListStyle,
    has_degrees,
    has_header,
    has_size_line,
    is_multiline,
)
from gm.io.lines.named_lists import NamedLists, numbered_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.text import Text
from gm.notes import note

Lines = Iterable[tuple[int, str]]


def read_adjacency_list(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding, long_lines=True)
    lines = numbered_lines(text, options.comments)
    first, size = [], 0
    for numbered in islice(lines, FIRST_LINES):
        first.append(numbered)
        if (size := size + len(numbered[1])) > 1 << 20:
            break
    sample = [line for _, line in first]
    lists = NamedLists(text.name)
    if is_multiline(sample) or source.suffix == ".multiline_adjlist":
        _add_multiline(lists, chain(first, lines), text)
    else:
        style = ListStyle.of(sample, options.delimiter)
        is_bare = b"# GMT " in source.head[:4096]
        for number, words in _rows(first, lines, style, text, is_bare):
            lists.add(number, words)
    edges = lists.edges(text_ids=options.text_ids)
    return from_listed_arcs(edges, text.name, None, directed=options.directed)


def _rows(
    first: list[tuple[int, str]], rest: Lines, style: ListStyle, text: Text, is_bare: bool
) -> Iterator[tuple[int, list[str]]]:
    """Each vertex with its neighbours. Unless the lists are bare, counts may stand among them."""
    sample = [style.words(line) or [""] for _, line in first]
    if not is_bare and has_header(sample):
        note(f"{text.place(first[0][0])}: took {sample[0]} for a header")
        first, sample = first[1:], sample[1:]
    elif not is_bare and _is_lone_pair(sample):
        note(
            f"{text.place(first[0][0])}: read {sample[0]} as an edge, though no other line has "
            "those names; if it is a header, start it with #"
        )
    if style.mark and sample and not re.search(style.mark, first[0][1]):
        sample[0] = re.findall(r"\d+", first[0][1]) or sample[0]  # "6 vertices, 9 edges"
    if has_size := not is_bare and has_size_line(sample):
        note(f"{text.place(first[0][0])}: took {first[0][1]!r} for the size of the graph")
    if is_counted := not is_bare and has_degrees(sample[has_size:]):
        note(f"{text.name}: took the number after each vertex for its degree")
    is_numbered = all(row[0].isdigit() for row in sample[has_size:])
    count = 0
    for number, line in chain(first[has_size:], rest):
        words = style.words(line)
        if is_counted and words:
            if words[1:2] != [str(len(words) - 2)]:
                raise GraphError(
                    f"{text.place(number)} does not list as many neighbours as its degree says; "
                    "correct it"
                )
            del words[1]
        if style.mark and (odd := _annotated(words, is_numbered)):
            raise GraphError(
                f"{text.place(number)}: {odd!r:.40} is no bare name of a vertex; write the "
                "neighbours without weights or remarks, or list each edge on a line"
            )
        if words:
            count += 1
            yield number, words
    if has_size and len(sample[0][0]) < 19:
        check_count(int(sample[0][0]), count, "vertices", text.place(first[0][0]))


def _is_lone_pair(rows: list[list[str]]) -> bool:
    if len(rows) < 4 or len(rows[0]) != 2 or any(word.isdigit() for word in rows[0]):
        return False
    return set(rows[0]).isdisjoint(chain(*rows[1:]))


def _annotated(words: list[str], is_numbered: bool) -> str | None:
    """The first word that has more than a name, such as `b(3)`."""
    if is_numbered:
        return next((word for word in words if not word.isdigit()), None)
    return next((word for word in words if re.search(r"^[(\[{]|\([-\d.]+\)$|->", word)), None)


def _add_multiline(lists: NamedLists, lines: Iterator[tuple[int, str]], text: Text) -> None:
    for number, line in lines:
        if not (head := re.fullmatch(r"([^{]*[^{\s,;])[\s,;]+(\d{1,9})", line)):
            raise GraphError(
                f"{text.place(number)}: expected a vertex and its degree, not {line!r:.60}; "
                "correct it, or the degree above it"
            )
        below = islice(lines, int(head[2]))
        words = [_neighbour(other) for _, other in below]
        check_count(int(head[2]), len(words), "neighbours", text.place(number))
        lists.add(number, [head[1], *words])


def _neighbour(line: str) -> str:
    if "{" in line[1:]:
        return line[: line.index("{", 1)].rstrip(" \t,;") or line
    return re.split(r"[\s,;]", line, maxsplit=1)[0] or line
