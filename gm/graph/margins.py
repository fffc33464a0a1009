"""The totals that a spreadsheet or a cross-table puts after a matrix's last row and column."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.graph.column_names import plain
from gm.notes import note

_TOTAL = re.compile(r"(grand|row|col|column)?(total|sum)s?|all|(out|in)?degree")


def names_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(plain(name)))


def ends_in_totals(
    rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], size: int, name: str
) -> bool:
    """Whether the last row and column of a square, called `name`, add up or count the others."""
    last = size - 1
    inner = (rows < last) & (columns < last)
    if not inner.any():
        return False

    def adds_up(along: NDArray[Any], across: NDArray[Any], weights: NDArray[Any]) -> bool:
        margin = (across == last) & (along < last)
        stated = np.bincount(along[margin], values[margin], last)
        return np.allclose(np.bincount(along[inner], weights, last), stated, rtol=1e-3)

    # A hub may have each other vertex's sum by chance, but hardly the grand total too.
    corner = values[(rows == last) & (columns == last)].sum()
    has_corner = size > 3 and inner.sum() > 2 and np.isclose(corner, values[inner].sum())
    return bool(names_total(name) or has_corner) and any(
        adds_up(rows, columns, weights) and adds_up(columns, rows, weights)
        for weights in (values[inner], np.ones(inner.sum()))
    )


def note_totals(where: str) -> None:
    note(f"{where}: left out the totals at the end of the matrix")


def note_if_named_total(name: str, where: str) -> None:
    if names_total(name):
        note(
            f"{where}: {name!r} was read as a vertex, since it is not the sum of the others; "
            "remove its row and column if they are totals"
        )
