"""Parquet tables with an edge in each row."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import choose_ends, find_column
from gm.graph.data import GraphData, Labels
from gm.graph.ids import Ids, Positions, id_array, index_ids
from gm.graph.labels import encode_labels
from gm.io.options import Options
from gm.io.source import Source


def read_parquet(source: Source, options: Options) -> GraphData:
    return build(_edges(source, options), directed=options.directed)


def _edges(source: Source, options: Options) -> Edges:
    with open_parquet(source) as file:
        names = file.schema_arrow.names
        if options.columns is None:
            wanted = list(choose_ends(names, source.name, "columns="))
        else:
            wanted = [find_column(column, names, source.name) for column in options.columns]
        if options.edge_label is not None:
            wanted.append(find_column(options.edge_label, names, source.name))
        table = file.read(list({names[column] for column in wanted}))
        first, second, *label = (names[column] for column in wanted)
        ids, (sources, targets) = ids_in(table, [first, second], source.name)
        labels = labels_in(table, label[0]) if label else None
    name = source.name
    return Edges(ids, sources, targets, labels, lambda row: f"{name}, row {row}")


@contextmanager
def open_parquet(source: Source) -> Iterator[Any]:
    import pyarrow as pa
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(source.path or pa.BufferReader(source.read())) as file:
            yield file
    except (pa.ArrowException, OSError) as error:
        if isinstance(error, MemoryError):
            raise
        raise GraphError(
            f"cannot read {source.name} as a Parquet table of ids ({error}); if it is damaged or "
            "cut off, copy it again"
        ) from None


def ids_in(table: Any, columns: list[str], name: str) -> tuple[Ids, list[Positions]]:
    for column in columns:
        if table[column].null_count:
            row = table[column].is_null().index(True).as_py()
            raise GraphError(f"{name}, row {row} has no {column!r}; drop or fill such rows")
    values, codes = zip(*(_values(table[column]) for column in columns), strict=True)
    try:
        ids, indexed = index_ids(*values)
    except GraphError as error:
        raise GraphError(f"{name}: {error}") from None
    return ids, [positions[rows] for positions, rows in zip(indexed, codes, strict=True)]


def labels_in(table: Any, column: str) -> Labels:
    distinct, codes = _encoded(table[column])
    labels = encode_labels(distinct)
    return Labels(labels.names, labels.codes[codes])


def _values(column: Any) -> tuple[Ids, Any]:
    """Some values, and the index that spreads them over the rows."""
    from pyarrow import types

    if types.is_integer(column.type) or types.is_floating(column.type):
        return column.to_numpy(), slice(None)
    distinct, codes = _encoded(column)
    return id_array(distinct), codes


def _encoded(column: Any) -> tuple[list[object], Any]:
    from pyarrow import types

    if types.is_dictionary(column.type):  # it may hold values that no row uses
        column = column.cast(column.type.value_type)
    encoded = column.dictionary_encode(null_encoding="encode").combine_chunks()
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices)
