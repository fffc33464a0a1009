"""Matrices that list every cell, as Pajek's and Matrix Market's may."""

import re

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.io.text import Block

_COMMENTS = re.compile(r"[%#].*+(?:\s*+[%#].*+)*+")


def nonzero_cells(block: Block, name: str) -> tuple[list[str], NDArray[np.intp]]:
    """A block's cells as written, and the places of those that are not zero."""
    text = block.text.decode()
    cells = _COMMENTS.sub("", text).split()
    is_edge = {}
    for cell in dict.fromkeys(cells):
        try:
            value = float(cell)
        except ValueError:
            value = np.nan
        if np.isnan(value):
            line = block.line + text.count("\n", 0, text.find(cell))
            raise GraphError(
                f"{name}, line {line}: the matrix has {cell!r:.40}, which is no number; "
                "write 0 where there is no edge"
            )
        is_edge[cell] = value != 0
    return cells, np.flatnonzero(np.fromiter(map(is_edge.get, cells), np.bool_, len(cells)))
