"""One way to take some rows for an adjacency matrix, and how well they bear it out."""

import re
from collections import Counter
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import Literal

from gm.frozen import frozen
from gm.graph.column_names import is_attribute, named_ends, named_pairs
from gm.io.tables.cells import INTEGER
from gm.io.tables.dialect import NUMBER, Dialect, Row
from gm.io.tables.matrix_cells import MAX_COLUMNS, Grid, cell_value

SMALL = 4
"""Up to this many columns, a square of numbers may well be an edge list."""


class Likeness(IntEnum):
    NONE = 0
    FAINT = 1
    EVEN = 2
    CLEAR = 3


@frozen
class MatrixShape:
    """One way to take the first rows for a matrix."""

    dialect: Dialect
    skipped: list[Row]
    """Titles, or a line of sizes."""
    header: Row | None
    has_row_names: bool
    rows: list[Row]
    is_whole: bool
    """Whether these rows are all that there are."""

    @cached_property
    def cells(self) -> list[list[str]]:
        return [row.fields[self.has_row_names :] for row in self.rows]

    @cached_property
    def form(self) -> Literal["full", "lower", "upper"]:
        """A triangle has no cells at all for its other half."""
        steps = {len(below) - len(above) for above, below in pairwise(self.cells)}
        if len(self.rows) > 2 and steps == {1} and len(self.cells[0]) <= 1:
            return "lower"
        return "upper" if len(self.rows) > 2 and steps == {-1} else "full"

    @cached_property
    def width(self) -> int:
        """How many cells the longest row has, less an empty one after its last delimiter."""
        widths = Counter(map(len, self.cells))
        if self.form != "full":
            return max(widths)
        width = widths.most_common(1)[0][0]
        if self.header and self.dialect.keeps_empty_fields and len(widths) > 1:
            width = max(widths)  # rows may leave off their empty cells
        is_open = not any(any(cells[width - 1 :]) for cells in self.cells)
        if self.header:
            return width - (is_open and not self.header.fields[-1])
        if self.is_whole:
            return width - (is_open and width != len(self.rows))
        return width - (is_open and all(self.cells[0][:-1]))

    @cached_property
    def column_names(self) -> list[str] | None:
        if not self.header:
            return None
        names = list(self.header.fields)
        while names and not names[-1]:
            del names[-1]
        if self.form == "full":
            return names[1:] if self.has_row_names and len(names) > self.width else names
        first = self.rows[0].fields[0]
        return names[1:] if self.has_row_names and names[1:2] == [first] else names

    @cached_property
    def row_names(self) -> list[str]:
        return [row.fields[0] for row in self.rows] if self.has_row_names else []

    @property
    def is_square(self) -> bool:
        """Or, of a part, whether it may be."""
        if self.form != "full":
            return True
        return len(self.rows) == self.width if self.is_whole else len(self.rows) <= self.width

    @cached_property
    def grid(self) -> Grid:
        if self.form == "upper":
            return Grid([[""] * i + row for i, row in enumerate(self.cells[:MAX_COLUMNS])])
        return Grid([cells[: self.width] for cells in self.cells])

    @property
    def is_possible(self) -> bool:
        names, width = self.column_names, self.width
        if width < 1 or (names is not None and self.form == "full" and len(names) != width):
            return False
        may_be_short = self.header and self.dialect.keeps_empty_fields
        if 4 * self._misfits > len(self.rows) and not (may_be_short and self.names_agree):
            return False
        for side in (names or [], self.row_names):  # numbers are names only if all differ
            are_cells = all(cell_value(name) is not None for name in side)
            if are_cells and any(map(NUMBER.fullmatch, side)) and not are_distinct_integers(side):
                return False
        return all(map(self._may_stand_above, self.skipped))

    @cached_property
    def _misfits(self) -> int:
        """How many rows have too few cells or too many."""
        if self.form != "full":
            return 0
        return sum(len(cells) < self.width or any(cells[self.width :]) for cells in self.cells)

    def _may_stand_above(self, row: Row) -> bool:
        fields = [field for field in row.fields if field]
        if all(map(NUMBER.fullmatch, fields)):
            is_size = not fields or self.form == "lower" or str(self.width) in fields[:2]
            return len(fields) <= min(3, self.width - 1) and is_size
        is_prose = not self.dialect.keeps_empty_fields and cell_value(fields[-1]) is None
        return len(fields) < len(self.rows[0].fields) or (is_prose and not named_ends(fields))

    @cached_property
    def names_agree(self) -> bool:
        """Whether the rows are named as the columns are, which no edge list's would be."""
        rows, columns = set(self.row_names), self.column_names
        if not self.header or not columns or 2 * len(rows.intersection(columns)) <= len(self.rows):
            return False
        if all(map(NUMBER.fullmatch, rows)) and len(rows & set(columns)) < len(self.rows):
            return False  # numbers agree too easily
        if len(self.header.fields) > len(columns) and NUMBER.fullmatch(self.header.fields[0]):
            # A symmetric matrix without names, too, has the same first row and column.
            return self.width > 2 and self.grid.is_binary and bool(self.grid.values.any())
        return len(rows) > 1 and not (is_numbering(columns) and self.width <= SMALL)

    @cached_property
    def likeness(self) -> Likeness:
        if self.names_agree:
            return Likeness.CLEAR
        if self.width < 3 or len(self.rows) < (3 if self.is_whole else 1):
            return Likeness.NONE
        if self.grid.faults > (self.grid.side > SMALL) * (1 + self.grid.values.size // 100):
            return Likeness.NONE
        if self.form != "full":
            return self._likeness_of_triangle()
        is_plain = self.grid.is_hollow and self.grid.is_symmetric
        is_list = self._misfits or any(re.search(r"\t|->|:|\d \d", name) for name in self.row_names)
        if (is_list or self.grid.is_narrow) and not (is_plain or self.grid.is_binary):
            return Likeness.NONE
        names = self.header.fields if self.header else []
        is_table = named_ends(names) or any(map(is_attribute, names))
        is_table = is_table or any(pair.has_roles for pair in named_pairs(names[:MAX_COLUMNS]))
        if is_table and not (self.grid.is_binary and self.is_square and self.grid.is_hollow):
            return Likeness.CLEAR if is_plain and self.width > SMALL else Likeness.NONE
        return self._likeness_of_square() if self.is_square else self._likeness_of_rectangle()

    def _likeness_of_triangle(self) -> Likeness:
        grid = self.grid
        is_clear = grid.is_binary or grid.is_hollow or (grid.values != grid.values.round()).any()
        return Likeness.CLEAR if is_clear and len(self.rows) > 3 else Likeness.NONE

    def _likeness_of_square(self) -> Likeness:
        grid, small = self.grid, self.width <= SMALL
        if self._is_numbered_by_guess:
            is_clear = grid.is_binary or grid.is_hollow
            if small:
                is_clear = grid.is_hollow and grid.is_symmetric and bool(grid.values.any())
            return Likeness.CLEAR if is_clear else Likeness.NONE
        is_sparse = grid.is_sparse and (grid.is_hollow or not small)
        if grid.is_binary or is_sparse or not grid.has_ids or self._is_cross_table:
            return Likeness.CLEAR
        if grid.side >= 3 and grid.is_symmetric and (grid.is_hollow or grid.side > 3):
            return Likeness.CLEAR
        if grid.side >= 3 and (grid.is_hollow or grid.is_triangular):
            if not small or not grid.may_be_edges:
                return Likeness.CLEAR
            return Likeness.EVEN if self.width == SMALL else Likeness.FAINT
        if self.width > SMALL + 1 and grid.is_uniform:
            return Likeness.EVEN
        return Likeness.FAINT if grid.is_symmetric and self.is_whole else Likeness.NONE

    def _likeness_of_rectangle(self) -> Likeness:
        grid = self.grid
        if self._is_numbered_by_guess:
            is_incidence = self.header and grid.is_binary and self.width > SMALL
            return Likeness.CLEAR if is_incidence else Likeness.NONE
        is_cut = grid.side > 3 and grid.is_hollow and grid.is_symmetric
        is_wide = self.width > SMALL and not grid.has_ids and not self.header
        is_sparse = grid.is_sparse and self.width > 3
        is_binary = (
            grid.is_binary
            and not grid.is_narrow
            and (self.width > 3 or self.has_row_names or len(self.rows) > SMALL)
        )
        is_clear = is_binary or is_sparse or is_cut or is_wide or self._is_cross_table
        return Likeness.CLEAR if is_clear else Likeness.NONE

    @property
    def _is_cross_table(self) -> bool:
        """Words along both sides of an empty corner."""
        if not self.header or not self.has_row_names or self.header.fields[0]:
            return False
        return not any(map(NUMBER.fullmatch, self.row_names + (self.column_names or [])))

    @property
    def _is_numbered_by_guess(self) -> bool:
        """Whether numbers were taken for names, with no word or empty corner to show it."""
        if not self.has_row_names:
            return bool(self.header and all(map(NUMBER.fullmatch, self.header.fields)))
        has_corner = self.header and self.header.fields[0] and len(self.header.fields) > self.width
        return bool((has_corner or not self.header) and INTEGER.fullmatch(self.row_names[0]))

    @property
    def merit(self) -> tuple[bool, bool, Likeness, int]:
        signs = self.grid.is_hollow + self.grid.is_symmetric + self.grid.is_binary
        return self.names_agree, self.is_square and self.width > 1, self.likeness, signs


def are_distinct_integers(names: list[str]) -> bool:
    return len(set(names)) == len(names) and all(map(INTEGER.fullmatch, names))


def is_numbering(names: list[str]) -> bool:
    """Whether the names are those that pandas, R and their kin make up: 0, 1 or V1, V2."""
    pattern = re.compile(r"(?:V|X|Var|Column ?|\[,?)?(\d{1,9}),?\]?")
    numbers = [int(match[1]) if (match := pattern.fullmatch(name)) else -1 for name in names]
    return numbers in (list(range(len(names))), list(range(1, len(names) + 1)))
