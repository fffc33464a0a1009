"""Parquet tables of edges or of labels. Importing this does not import pyarrow."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gm.graph.data import GraphData, Labels
from gm.graph.ids import Ids, Positions
from gm.io.options import Options
from gm.io.source import Source


def read_parquet(source: Source, options: Options) -> GraphData:
    from gm.io.binary.columnar import read_parts, reporting_arrow
    from gm.io.binary.parquet_parts import WHAT, parts_of

    with reporting_arrow(source.name, WHAT):
        return read_parts(source.name, parts_of(source), options)


@contextmanager
def open_parquet(source: Source) -> Iterator[Any]:
    from gm.io.binary.columnar import reporting_arrow
    from gm.io.binary.parquet_parts import WHAT, ParquetPart

    with reporting_arrow(source.name, WHAT):
        yield ParquetPart(source.name, *source.seekable(), {})


def ids_in(table: Any, columns: list[str], name: str) -> tuple[Ids, list[Positions]]:
    from gm.io.binary.arrow_values import index_columns

    parts = [(column, table[column]) for column in columns]
    return index_columns(parts, name, lambda row: f"{name}, row {row}")


def labels_in(table: Any, column: str) -> Labels:
    from gm.io.binary.arrow_values import labels_of

    return labels_of(table[column])
