"""From parsed flags to graphs, patterns and queries."""

import os
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import gm
from gm.cli.output import check_output
from gm.driver.options import RUN_OPTIONS, Options
from gm.io.declared import SeveralGraphs
from gm.io.read_options import ReadOptions

_READING = (
    "format directed labels label edge_label columns header delimiter comments encoding text_ids"
)


def given(flags: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name)) is not None}


def graph_of(flags: Namespace) -> gm.Graph:
    with _reading():
        return gm.read(flags.graph, **given(flags, _READING.split()))


def graphs_of(flags: Namespace) -> gm.Graph | gm.Collection:
    """A collection if the file holds several graphs, or if --each asks for one."""
    from gm.io.collections.collection_files import read_one_or_many

    options = given(flags, _READING.split())
    with _reading():
        if "labels" in options:
            graphs: gm.Graph | gm.Collection = graph_of(flags)
        else:
            graphs = read_one_or_many(
                flags.graph, options.pop("format", None), ReadOptions(**options)
            )
    wraps = getattr(flags, "each", False) and isinstance(graphs, gm.Graph)
    return gm.Collection([graphs]) if wraps else graphs


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except SeveralGraphs as error:
        raise gm.GraphError(f"{error.args[0]}, but --labels and gm convert take one") from None
    except MemoryError as error:  # a failure, where any other GraphError is bad input
        raise gm.Error(str(error)) from None


def run_options(flags: Namespace) -> dict[str, Any]:
    options = {"progress": sys.stderr.isatty(), **given(flags, RUN_OPTIONS)}
    Options().updated(options)  # so that a slip is reported before a long read
    return options


def queries_of(flags: Namespace, texts: Sequence[str]) -> list[gm.Query]:
    patterns, options, pins = [_pattern(text) for text in texts], run_options(flags), _pins(flags)
    if flags.limit is not None and flags.limit < 0:
        raise gm.QueryError(f"--limit must be 0 or more, not {flags.limit}")
    graph, queries = graphs_of(flags), []
    for pattern in patterns:
        query = gm.match(graph, pattern).using(**options, order=flags.order).where(**pins)
        query = query.induced() if flags.induced else query
        query = query.mappings() if flags.mappings else query
        queries.append(query if flags.limit is None else query.limit(flags.limit))
    return queries


def _pattern(text: str) -> gm.Pattern:
    if text.startswith("@"):
        return gm.Pattern.read(text[1:])
    try:
        return gm.Pattern.parse(text)
    except gm.PatternError:
        if os.path.isfile(text):  # noqa: PTH113 - Path's raises on long text
            return gm.Pattern.read(text)
        raise


def _pins(flags: Namespace) -> dict[str, list[str]]:
    pins = defaultdict(list)
    for pin in flags.where:
        name, equals, vertex_id = pin.partition("=")
        if not equals:
            raise gm.QueryError(f"--where takes NAME=ID, such as a=17, not {pin!r}")
        pins[name].append(vertex_id)
    return pins


def output_file(flags: Namespace) -> str | None:
    """The file that -o names, once it is known to be usable; None for standard output."""
    from gm.io.output.destination import format_of

    if flags.output in (None, "-"):
        return None
    format_of(flags.output, None)
    check_output(flags.output, flags.graph, flags.labels)
    return str(flags.output)
