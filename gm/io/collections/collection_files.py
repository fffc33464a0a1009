"""Files that may hold many graphs."""

import io
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.graph.graph import Graph
from gm.graph.union import Union
from gm.io import openings
from gm.io.collections.collection import Collection, collection_of
from gm.io.declared import SeveralGraphs
from gm.io.detection import check_format, detect_format
from gm.io.formats import FORMATS, format_names
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource, open_source
from gm.io.text import preview
from gm.io.unpacking import OutOfMemory

T = TypeVar("T")
_SAMPLED_LINES = 100


def read_union(path: str | os.PathLike[str], format: str | None, options: ReadOptions) -> Union:
    def read(source: ByteSource, format: str) -> Union:
        if FORMATS[format].many:
            return FORMATS[format].load_many()(source, options)
        from gm.io.collections.assembly import assemble

        graph = Graph(FORMATS[format].load()(source, options))
        is_blank = not source.members and not source.head.strip()
        return assemble([] if is_blank and not graph.num_vertices else [graph], None, None)

    return _reading(path, format, options, read)


def read_one_or_many(
    path: str | os.PathLike[str], format: str | None, options: ReadOptions
) -> Graph | Collection:
    """What `gm.read` gives, unless the file holds several graphs."""

    def read(source: ByteSource, format: str) -> GraphData | Union:
        known = FORMATS[format]
        if not known.many:
            return known.load()(source, options)
        if source.members:
            union = known.load_many()(source, options)
            return union.member(0) if len(union) == 1 else union
        # A pipe cannot be read a second time.
        is_file = path != "-" and os.path.isfile(path)  # noqa: PTH113
        held = None if is_file else source.read()
        with suppress(SeveralGraphs):
            return known.load()(source if held is None else _again(source, held), options)
        if held is None:
            return read_union(path, format, options)
        return known.load_many()(_again(source, held), options)

    found = _reading(path, format, options, read)
    return collection_of(found) if isinstance(found, Union) else Graph(found)


def _again(source: ByteSource, content: bytes) -> ByteSource:
    return replace(source, stream=io.BytesIO(content))


def _reading(
    path: str | os.PathLike[str],
    format: str | None,
    options: ReadOptions,
    read: Callable[[ByteSource, str], T],
) -> T:
    if not isinstance(path, str | os.PathLike) or path == "":
        raise GraphError(f"read takes a path, not {path!r:.60}; gm.Collection takes graphs")
    if format not in (None, *FORMATS):
        raise GraphError(f"unknown format {format!r}; choose from {format_names()}")
    with suppress(MemoryError), open_source(path) as source:
        format = format or _format_of(source, options)
        check_format(format, source, options)
        return read(source, format)
    raise OutOfMemory.reading(path)


def _format_of(source: ByteSource, options: ReadOptions) -> str:
    """Lines that are mostly graph6 are graph6, so that a bad one among them is named."""
    start = "" if source.members else preview(source, options.encoding)
    if re.match(r"[:&]?[?-~]++\n", start):
        lines = list(filter(None, start.split("\n", _SAMPLED_LINES)[:-1]))
        if 3 * sum(bool(re.match(openings.GRAPH6, line)) for line in lines) >= 2 * len(lines) > 4:
            return "graph6"
    return detect_format(source, options)
