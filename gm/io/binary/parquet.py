"""Parquet tables of edges. Importing this does not import pyarrow."""

from gm.graph.data import GraphData
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource


def read_parquet(source: ByteSource, options: ReadOptions) -> GraphData:
    from gm.io.binary.columnar import read_parts, reporting_arrow
    from gm.io.binary.parquet_parts import WHAT, parts_of

    with reporting_arrow(source.name, WHAT):
        return read_parts(source.name, parts_of(source), options)
