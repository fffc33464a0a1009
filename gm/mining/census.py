"""The result of `gm.motifs`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from html import escape
from typing import Any

from numpy.typing import NDArray

from gm import patterns
from gm.errors import PatternError, QueryError
from gm.extras import require
from gm.frontend.pattern import Pattern
from gm.frontend.pattern.names import names_for
from gm.frontend.query.resolve import as_meant, as_pattern, shape_of
from gm.plan.shape import Shape
from gm.scheduler.symmetry import canonical
from gm.tables import aligned


class Census(Mapping[Pattern, int]):
    """The count of each connected pattern of one size. Make one with `gm.motifs`.

    Anything that names an isomorphic pattern finds a count: `census["square"]`.
    """

    def __init__(
        self,
        counts: dict[Pattern, int],
        induced: bool,
        directed: bool,
        each: NDArray[Any] | None = None,
    ) -> None:
        self._counts, self._induced, self._directed = counts, induced, directed
        self._each = each

    def __getitem__(self, pattern: object) -> int:
        if isinstance(pattern, Pattern) and pattern in self._counts:
            return self._counts[pattern]
        with suppress(PatternError):
            if found := self._by_shape.get(self._shape(as_meant(as_pattern(pattern), None))):
                return self._counts[found]
        raise KeyError(pattern)

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def each(self) -> NDArray[Any]:
        """For a collection, a row for each graph, with a column for each pattern in turn.

        The array is int64 if all counts fit, and holds Python integers if not.
        """
        if self._each is None:
            raise QueryError(
                "each() has a row for each graph of a gm.Collection, and this is the census of "
                "one graph; its counts are list(census.values())"
            )
        return self._each.T.copy()

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with the columns pattern, name and count."""
        pandas = require("pandas", "to_pandas")
        return pandas.DataFrame(rows_of(self), columns=["pattern", "name", "count"])

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Write a bar chart, with each pattern drawn on its axis, as .svg, .png or .pdf."""
        from gm.mining.chart import write_chart

        kind = "Induced" if self._induced else "Non-induced"
        bars = [(shape_of(p, induced=True, directed=self._directed), n) for p, n in self.items()]
        write_chart(path, bars, f"{kind} patterns on {len(bars[0][0])} vertices", self._directed)

    def __repr__(self) -> str:
        rows = [
            ("count", "pattern", ""),
            *((f"{n:,}", text, name) for text, name, n in rows_of(self)),
        ]
        return aligned(rows, "><<")

    def _repr_html_(self) -> str:
        left, right = 'style="text-align:left"', 'style="text-align:right"'
        rows = (
            f'<tr><td style="zoom:0.6;text-align:center">{pattern._repr_svg_()}</td>'
            f"<td {right}>{count:,}</td><td {left}><code>{escape(text)}</code></td>"
            f"<td {left}>{name}</td></tr>"
            for pattern, (text, name, count) in zip(self, rows_of(self), strict=True)
        )
        head = f"<tr><th></th><th {right}>count</th><th {left}>pattern</th><th></th></tr>"
        return "\n".join(["<table>", head, *rows, "</table>"])

    def _shape(self, pattern: Pattern) -> Shape:
        return canonical(shape_of(pattern, induced=self._induced, directed=self._directed))

    @cached_property
    def _by_shape(self) -> dict[Shape, Pattern]:
        return {self._shape(pattern): pattern for pattern in self._counts}


def rows_of(census: Census) -> list[tuple[str, str, int]]:
    """Each pattern's text, its name if it has one, and its count."""
    k = len(next(iter(census)).vertices)
    names: dict[Shape, str] = {}
    for name in names_for(k):
        names.setdefault(census._shape(patterns.named(name)), name)
    return [(str(p), names.get(census._shape(p), ""), count) for p, count in census.items()]
