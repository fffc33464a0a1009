"""NumPy's files: what the shape of an array says about the graph in it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges, build
from gm.graph.columns import choose_ends, find_column
from gm.graph.data import GraphData
from gm.graph.ids import Ids, index_ids
from gm.graph.labels import encode_labels
from gm.io.binary.adjacency import check_square, matrix_graph, numbered
from gm.io.binary.npy import StoredArray
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.cells import INTEGER
from gm.notes import note

_SAMPLE_ROWS = 2000
_WIDEST_TABLE = 16


def read_numpy(source: ByteSource, options: ReadOptions) -> GraphData:
    if source.members:
        from gm.io.binary.npz import read_npz

        return read_npz(source, options)
    if options.label is not None:
        raise GraphError(
            f"label= does not apply to {source.name}, which is one array; give labels= a table of "
            "id and label"
        )
    return array_graph(StoredArray(source), options)


def array_graph(stored: StoredArray, options: ReadOptions) -> GraphData:
    name, shape = stored.name, stored.shape
    is_square = len(shape) == 2 and shape[0] == shape[1] and stored.dtype.kind in "biufc"
    if options.columns is None and is_square and shape[0] > _WIDEST_TABLE:
        return dense_graph(stored, options)
    array = stored.load()
    if options.columns is None and is_square and _is_matrix(array, name):
        cells = array.nonzero()
        return matrix_graph(numbered(shape, cells[0], cells[1], array[cells], name), name, options)
    return build(table_edges(array, name, options), directed=options.directed)


def dense_graph(stored: StoredArray, options: ReadOptions) -> GraphData:
    check_square(stored.shape, stored.name)
    if stored.dtype.kind not in "biufcO":
        raise GraphError(f"{stored.name} is a matrix of {stored.dtype}, not of numbers; convert it")
    return matrix_graph(
        numbered(stored.shape, *stored.nonzero(), stored.name), stored.name, options
    )


def _is_matrix(array: NDArray[Any], name: str) -> bool:
    """A small square array could as well be a few edges."""
    if np.isin(array, (0, 1)).all() or not _are_whole(array[:, :2]):
        return True
    if len(array) == 2:
        return False
    hollow, symmetric = not array.diagonal().any(), np.array_equal(array, array.T, equal_nan=True)
    if not (hollow or symmetric):
        raise GraphError(
            f"{name} may be an adjacency matrix, or {len(array)} edges with other columns; pass "
            "columns=(0, 1) if its rows are edges, or save it with numpy.savez as 'adjacency'"
        )
    if not (hollow and symmetric):
        note(f"{name}: took the square array for an adjacency matrix; columns= reads rows as edges")
    return True


def _are_whole(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        return bool((np.isfinite(array) & (array == np.trunc(array))).all())
    return array.dtype.kind != "c"


def table_edges(array: NDArray[Any], name: str, options: ReadOptions, wide: bool = False) -> Edges:
    """`wide` says that each edge is a column, whatever the shape."""
    if array.dtype.names and array.ndim == 1:
        names, columns = list(array.dtype.names), [array[field] for field in array.dtype.names]
    else:
        columns = list(array if wide else _as_columns(array, name, options))
        names = [""] * len(columns)
    if options.columns is not None:
        source, target = (find_column(column, names, name) for column in options.columns)
        if source == target:
            raise GraphError(f"columns={options.columns!r} names one column twice; name two")
    elif len(columns) == 2:
        source, target = choose_ends(names, name, "columns=") if any(names) else (0, 1)
    elif not any(names) and len(whole := _whole_columns(columns)) == 2:
        source, target = whole
    else:
        sample = [_sample(column[:_SAMPLE_ROWS]) for column in columns]
        source, target = choose_ends(
            names if any(names) else range(len(names)), name, "columns=", sample
        )
    label = None
    if options.edge_label is not None:
        label = columns[find_column(options.edge_label, names, name)]
    return paired(columns[source], columns[target], label, name)


def _whole_columns(columns: list[NDArray[Any]]) -> list[int]:
    return [at for at, column in enumerate(columns) if _are_whole(column[:_SAMPLE_ROWS])]


def _sample(column: NDArray[Any]) -> list[object]:
    return list(column.tolist()) if _is_plain(column, "biufSUMm") else [None] * len(column)


def _as_columns(array: NDArray[Any], name: str, options: ReadOptions) -> NDArray[Any]:
    if not array.size and array.ndim < 3:
        return np.empty((2, 0), np.int64)
    if array.ndim != 2 or min(array.shape[1], max(array.shape)) < 2:
        raise GraphError(
            f"{name} has the shape {array.shape}; save the edges as (m, 2) or (2, m), or one "
            "adjacency matrix as (n, n)"
        )
    height, width = array.shape
    if width == 2:
        if height == 2 and array[0, 1] != array[1, 0]:
            note(f"{name}: took each row of the 2 by 2 array for an edge; transpose it if not")
        return array.T
    if height == 2 and (width > 3 or options.columns is None):
        if width == 3 and not _are_whole(array[:, 2]):
            return array.T
        if width == 3:
            note(f"{name}: took the 2 by 3 array for three edges; columns=(0, 1) reads two rows")
        return array
    is_numbers = array.dtype.kind in "biufc"
    if options.columns is None and (
        min(height, width) > _WIDEST_TABLE or (is_numbers and np.isin(array, (0, 1)).all())
    ):
        check_square(array.shape, name)
    if height == 3 and width > 3:
        note(f"{name}: took each of its {width:,} columns for an edge; transpose it if not")
        return array
    if width > _WIDEST_TABLE and (options.columns is None or width > height):
        raise GraphError(f"{name} has the shape {array.shape}; save the edges as (m, 2) or (2, m)")
    return array.T


def paired(
    sources: NDArray[Any], targets: NDArray[Any], labels: NDArray[Any] | None, name: str
) -> Edges:
    if len(sources) != len(targets) or (labels is not None and labels.shape != sources.shape):
        raise GraphError(f"{name}: its arrays differ in length; give each a value for each edge")
    ids, (first, second) = array_ids(name, sources, targets)
    if not len(first):
        note(f"{name} holds no edges")
    encoded = None if labels is None else encode_labels(checked(labels, name))
    return Edges(ids, first, second, encoded, lambda row: f"{name}, row {row}")


def array_ids(name: str, *columns: NDArray[Any]) -> tuple[Ids, list[NDArray[np.uint32]]]:
    """As in a text file, text is a number if all of it is, since an array has one type."""
    if not all(_is_plain(column, "iufSU") for column in columns):
        raise GraphError(f"{name}: ids must be flat arrays of integers or text; convert them")
    try:
        ids, ends = index_ids(*(checked(column, name) for column in columns))
    except GraphError as error:
        raise GraphError(f"{name}: {error}") from None
    values = ids.tolist() if ids.dtype == object else []
    if values and all(isinstance(v, int) or INTEGER.fullmatch(v) for v in values):
        ids, (merged,) = index_ids(np.array(list(map(int, values)), object))
        ends = [merged[end] for end in ends]
    return ids, ends


def checked(column: NDArray[Any], name: str) -> NDArray[Any]:
    """A column in this machine's byte order, with its bytes as text."""
    if not _is_plain(column, "biufSUMm"):
        raise GraphError(f"{name}: a column of {column.dtype} holds no labels; convert it")
    column = column.astype(column.dtype.newbyteorder("="), copy=False)
    if column.dtype.kind == "S":
        return np.char.decode(column, errors="backslashreplace") if len(column) else column
    return column


def _is_plain(column: NDArray[Any], kinds: str) -> bool:
    if column.ndim != 1 or column.dtype.kind not in kinds:
        return False
    if column.dtype.kind != "U":
        return True
    codes = np.frombuffer(column.tobytes(), f"{column.dtype.byteorder}u4")
    return bool(codes.max(initial=0) <= 0x10FFFF)  # NumPy does not check
