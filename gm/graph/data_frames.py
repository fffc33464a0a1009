"""Graphs from pandas data frames: a row for each edge, or an adjacency matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.build import Edges
from gm.graph.columns import Column, choose_ends, find_column, named_ends
from gm.graph.containers import from_rows, from_scipy
from gm.graph.data import GraphData
from gm.graph.dense import is_adjacency
from gm.graph.ids import Ids, id_array, index_ids
from gm.graph.labels import encode_labels, label_text
from gm.graph.margins import ends_in_totals, note_totals

_WHERE = "the data frame"
_SAMPLED_ROWS = 2000


def is_frame(source: object) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def from_pandas(
    frame: Any, source: Column | None, target: Column | None, label: Column | None, directed: bool
) -> GraphData:
    if not is_frame(frame):
        raise GraphError(f"expected a pandas DataFrame, not a {type(frame).__name__}")
    names = list(frame.columns)
    if source is None and target is None:
        if label is None and (matrix := _adjacency(frame)) is not None:
            return from_matrix_frame(matrix, directed)
        _refuse_edge_index(frame)
        sample = [_sample(frame.iloc[:_SAMPLED_ROWS, column]) for column in range(len(names))]
        ends = choose_ends(names, _WHERE, "source= with target=", sample)
    elif source is None or target is None:
        raise GraphError("give both source= and target=, or neither")
    else:
        ends = find_column(source, names, _WHERE), find_column(target, names, _WHERE)
    columns = [frame.iloc[:, end] for end in ends]
    for column in columns:
        if (missing := column.isna()).any():
            raise GraphError(
                f"row {missing.idxmax()} of {_WHERE} has no {column.name!r}; drop such rows, or "
                "load with keep_default_na=False if NA or null is a name"
            )
    ids, (sources, targets) = index_ids(*(_series_ids(column) for column in columns))
    labels = None
    if label is not None:
        labels = encode_labels(frame.iloc[:, find_column(label, names, _WHERE)].tolist())
    edges = Edges(ids, sources, targets, labels, lambda row: f"row {frame.index[row]}")
    return from_rows(edges, directed)


def from_matrix_frame(frame: Any, directed: bool) -> GraphData:
    """The graph of a frame that is an adjacency matrix, with the ids that its axes give."""
    rows, columns = _texts(frame.index), _texts(frame.columns)
    if len(rows) != len(columns) or (numbers := _numbers(frame)) is None:
        return from_scipy(frame.to_numpy(), directed)  # which says what is wrong
    axis = frame.index
    if sorted(rows) == sorted(columns):
        places = {name: place for place, name in enumerate(columns)}
        numbers = numbers[:, [places[name] for name in rows]]
    elif _is_numbered(frame.index):
        axis = frame.columns
    elif not _is_numbered(frame.columns):
        raise GraphError(
            f"{_WHERE} is a matrix whose rows and columns have different names; name them alike, "
            "or give its entries as pairs to Graph.from_edges"
        )
    names, (u, v) = axis.tolist(), np.nonzero(np.nan_to_num(numbers))
    if names and ends_in_totals(u, v, numbers[u, v], len(names), label_text(names[-1])):
        note_totals(_WHERE)
        numbers, names = numbers[:-1, :-1], names[:-1]
    return from_scipy(numbers, directed, id_array(names))


def _adjacency(frame: Any) -> Any:
    """The frame with the vertices on both axes if it is an adjacency matrix, or else None."""
    rows, columns = frame.shape
    if columns == rows + 1 > 2 and _same_names(frame.iloc[:, 0], frame.columns[1:]):
        frame = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0].tolist())  # read without index_col
        named = frame.columns.dtype.kind not in "iu"
        return frame if named and _numbers(frame) is not None else None
    if rows != columns or rows < 2 or (numbers := _numbers(frame)) is None:
        return None
    # Rows of edges, in any order, also have the numbers from 0 on both axes.
    if _same_names(frame.index, frame.columns) and not _same_names(frame.index, range(rows)):
        return frame
    return frame if is_adjacency(numbers) and not named_ends(list(frame.columns)) else None


def _refuse_edge_index(frame: Any) -> None:
    wide = len(frame) == 2 and frame.shape[1] > 3 and _is_numbered(frame.columns)
    if wide and len(set(frame.dtypes)) == 1:
        raise GraphError(
            f"{_WHERE} has 2 rows and {frame.shape[1]:,} columns; give frame.T if each column is "
            "an edge, or else source= and target="
        )


def _numbers(frame: Any) -> NDArray[Any] | None:
    frame = frame.infer_objects()
    if not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return None
    return np.asarray(frame.to_numpy(dtype=float, na_value=np.nan))


def _is_numbered(axis: Any) -> bool:
    return list(axis) == list(range(len(axis)))


def _same_names(first: Any, second: Any) -> bool:
    return sorted(_texts(first)) == sorted(_texts(second))


def _texts(names: Any) -> list[str]:
    return [label_text(name) for name in names]


def _sample(series: Any) -> list[object]:
    return [None if gap else value for value, gap in zip(series, series.isna(), strict=True)]


def _series_ids(series: Any) -> Ids:
    ids: Ids = series.to_numpy(dtype=object if series.dtype.kind in "mM" else None)
    return ids
