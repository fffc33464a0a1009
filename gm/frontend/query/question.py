"""All that a query asks, as plain data."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.driver.options import Options
from gm.driver.pipeline import Driver
from gm.driver.target import Target
from gm.errors import QueryError
from gm.frontend.pattern import Pattern
from gm.frontend.query.resolve import shape_of
from gm.frozen import frozen
from gm.graph.data import GraphData
from gm.graph.ids import vertex_number
from gm.graph.union import Union
from gm.io.output.match_columns import MatchColumns
from gm.plan.shape import Domain, Shape, mask_of


@frozen(eq=False)
class Question:
    data: GraphData
    pattern: Pattern
    induced: bool = False
    mappings: bool = False
    limit: int | None = None
    pins: Mapping[int, frozenset[int]] = field(default_factory=dict)
    """For a pattern vertex, the data vertices that it may match, in the internal numbering."""
    options: Options = field(default_factory=Options)
    union: Union | None = None
    """The collection, if `data` is all its graphs as one."""

    @cached_property
    def shape(self) -> Shape:
        shape = shape_of(self.pattern, induced=self.induced, directed=self.data.directed)
        if not self.pins:
            return shape
        domains = tuple(
            Domain(domain.labels, tuple(sorted(self.pins.get(v, ()))))
            for v, domain in enumerate(shape.domains)
        )
        return Shape(shape.links, domains)

    @property
    def target(self) -> Target:
        return Target(self.shape, self.mappings)

    @property
    def columns(self) -> MatchColumns:
        layout = None if self.union is None else self.union.layout
        return MatchColumns.of(self.pattern.vertices, self.data.ids, layout)

    def driver(self) -> Driver:
        """For one execution."""
        return Driver(self.data, self.options)

    def ordered(self, names: object) -> "Question":
        """With its vertices matched in that order, or in the planner's for None."""
        order = None if names is None else self._order(names)
        settings = replace(self.options.settings, order=order)
        return replace(self, options=replace(self.options, settings=settings))

    def limited(self, limit: int) -> "Question":
        return replace(self, limit=limit if self.limit is None else min(limit, self.limit))

    def pinned(self, name: str, wanted: object) -> "Question":
        if self.union is not None:
            raise QueryError(
                f"cannot pin {name} in a collection, where each graph has ids of its own; "
                "query one graph, as in gm.match(collection[0], pattern), or use a label"
            )
        vertex, allowed = self.vertex(name), self._numbers(name, wanted)
        allowed &= self.pins.get(vertex, allowed)
        return replace(self, pins={**self.pins, vertex: allowed}) if allowed else self.limited(0)

    def vertex(self, name: object) -> int:
        names = self.pattern.vertices
        if str(name) not in names:
            raise QueryError(f"the pattern has no vertex {name!r:.60}; it has {', '.join(names)}")
        return names.index(str(name))

    def _order(self, names: object) -> tuple[int, ...]:
        vertices = self.pattern.vertices
        if isinstance(names, str | bytes | Set | Mapping) or not isinstance(names, Iterable):
            raise QueryError(f"order must be a list, such as {list(vertices)}, not {names!r:.60}")
        order = tuple(map(self.vertex, islice(names, len(vertices) + 1)))
        for v, name in enumerate(vertices):
            if order.count(v) != 1:
                fault = "repeats" if v in order else "lacks"
                raise QueryError(f"the order {fault} {name}; give each vertex of the pattern once")
        for place, v in enumerate(order[1:], 1):
            if not self.shape.joined[v] & mask_of(order[:place]):
                raise QueryError(
                    f"{vertices[v]} has no neighbour before it in the order, so its loop has no "
                    "list to go over; move it after one"
                )
        return order

    def _numbers(self, name: str, wanted: object) -> frozenset[int]:
        if isinstance(wanted, np.ndarray):
            wanted = wanted.tolist()
        # A tuple may be one id or several.
        single = isinstance(wanted, str | bytes) or vertex_number(self.data, wanted) is not None
        numbers = set()
        for vertex_id in wanted if isinstance(wanted, Iterable) and not single else [wanted]:
            if (number := vertex_number(self.data, vertex_id)) is None:
                raise QueryError(
                    f"cannot pin {name} to {vertex_id!r:.60}: the graph has no such vertex; "
                    f"its ids are {_sample(self.data.ids)}"
                )
            numbers.add(number)
        return frozenset(numbers)


def _sample(ids: NDArray[Any]) -> str:
    shown = ", ".join(f"{vertex_id!r:.30}" for vertex_id in ids[:3].tolist()) or "none"
    return shown + " and so on" * (len(ids) > 3)
