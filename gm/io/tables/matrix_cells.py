"""The cells of an adjacency matrix, and how much a grid of them looks like one."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gm.io.tables.dialect import NUMBER

_WORDS = dict.fromkeys(["true", "x", "yes"], 1.0) | dict.fromkeys(
    ["", "-", ".", "na", "n/a", "nan", "<na>", "null", "none", "false", "no", "inf", "infinity"],
    0.0,
)
_LOGICAL = {"T": 1.0, "F": 0.0}  # R's
MAX_COLUMNS = 60
"""Of a wide matrix, the leading columns tell enough."""


def cell_value(word: str) -> float | None:
    """Zero for no edge, and None for what is no cell."""
    word = word.removesuffix(";")  # as MATLAB ends a row
    if not NUMBER.fullmatch(word):
        return _WORDS.get(word.lower(), _LOGICAL.get(word))
    value = float(word.replace(",", "."))
    if value == 0 and word.lower().partition("e")[0].strip("+-0.,"):
        return 5e-324  # too small for a float, but an edge
    return value


class Grid:
    """The top left corner of what may be a matrix, less any names."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        width = min(MAX_COLUMNS, max(map(len, rows)))
        words = [[*row[:width], *[""] * (width - len(row))] for row in rows]
        known = {word: cell_value(word) for word in set().union(*words)}
        values = np.array([[known[word] for word in row] for row in words], np.float64)
        self.faults = int(np.isnan(values).sum())
        """How many words are no cells."""
        self.values = np.where(np.isnan(values), 0, values)
        filled = [column for column in range(width) if any(row[column] for row in words)]
        self.is_narrow = len(filled) < 3
        """Whether it has no more than an edge's two columns, and empty ones."""
        self._leading = filled[:4]
        self._is_number = np.array(
            [[row[i][-1:].isdigit() for i in self._leading] for row in words], bool
        )
        self.side = min(self.values.shape)
        self._square = self.values[: self.side, : self.side]

    @cached_property
    def is_binary(self) -> bool:
        return bool(np.isin(self.values, (-1, 0, 1)).all())

    @cached_property
    def is_symmetric(self) -> bool:
        return np.array_equal(self._square, self._square.T)

    @cached_property
    def is_hollow(self) -> bool:
        return not self._square.diagonal().any()

    @property
    def is_triangular(self) -> bool:
        return not (np.tril(self._square, -1).any() and np.triu(self._square, 1).any())

    @property
    def is_sparse(self) -> bool:
        """Mostly zeros, even where an edge list has its ids."""
        both = ~self.values[:, :2].any(axis=1)
        return bool(2 * np.count_nonzero(self.values) <= self.values.size and both.mean() >= 0.25)

    @cached_property
    def _id_pairs(self) -> list[int]:
        """The leading columns that hold integers, as does the next."""
        leading = self.values[:, self._leading]
        whole = (self._is_number & (leading == leading.round())).all(axis=0)
        return [column for column in range(len(whole) - 1) if whole[column : column + 2].all()]

    @property
    def has_ids(self) -> bool:
        return bool(self._id_pairs)

    @property
    def may_be_edges(self) -> bool:
        """Whether the first two columns of integers have few loops, and more than two ids."""
        if self.is_binary or not self._id_pairs:
            return False
        sources, targets = self.values.T[self._leading[self._id_pairs[0] :][:2]]
        return bool((sources == targets).mean() <= 0.1)

    @property
    def is_uniform(self) -> bool:
        """Whether the first two columns hold the same sort of values as all the others."""
        first, others = self.values[:, :2], self.values[:, 2:]
        if not np.isfinite(self.values).all() or (others != others.round()).any():
            return False
        middles = np.median(others, axis=0)
        return bool(((first.min() <= middles) & (middles <= first.max())).all()) and bool(
            others.min() <= np.median(first) <= others.max()
        )
