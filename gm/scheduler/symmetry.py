"""Automorphisms and canonical forms, by colour refinement. The group is never listed."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from gm.plan.shape import Shape, members

Colours = tuple[int, ...]


def _ranks(keys: Sequence[Any]) -> Colours:
    """Small numbers that depend on the keys alone, not on how the vertices are numbered."""
    rank = {key: i for i, key in enumerate(sorted(set(keys)))}
    return tuple(rank[key] for key in keys)


class Symmetry:
    """The automorphisms of a complete graph with coloured vertices and coloured ordered pairs."""

    def __init__(self, pairs: Sequence[Sequence[Hashable]], vertices: Sequence[Hashable]) -> None:
        size = self._size = len(vertices)
        flat = _ranks([colour for row in pairs for colour in row])
        self._pairs = [flat[u * size : (u + 1) * size] for u in range(size)]
        # The commonest colour of pair follows from the others, so refinement can skip it.
        usual = max(sorted(set(flat)), key=flat.count)
        self._unusual = [
            [(v, pair * size) for v, pair in enumerate(row) if pair != usual] for row in self._pairs
        ]
        self.twin = [
            next(u for u in range(v + 1) if self._swaps(u, v, vertices)) for v in range(size)
        ]
        """For each vertex, the first one that it can be exchanged with alone."""
        self._colours = {0: self._refined(_ranks(vertices))}
        self._orbits: dict[tuple[int, int], int] = {}
        self._singles: dict[tuple[Colours, int], Colours] = {}

    @property
    def is_rigid(self) -> bool:
        """Refinement alone shows that there is no automorphism but the identity."""
        return max(self._colours[0]) + 1 == self._size

    def orbit(self, vertex: int, fixed: int = 0) -> int:
        """The mask of places where automorphisms that keep the `fixed` mask send the vertex."""
        if (vertex, fixed) not in self._orbits:
            colours = self._fixing(fixed)
            cell = [v for v in range(self._size) if colours[v] == colours[vertex]]
            same = [v for v in cell if self._exchangeable(colours, vertex, v)]
            self._orbits.update({(v, fixed): sum(1 << u for u in same) for v in same})
        return self._orbits[vertex, fixed]

    def representatives(self, among: int, fixed: int = 0) -> list[int]:
        """The first vertex of each orbit in the mask `among`."""
        return [v for v in members(among) if not self.orbit(v, fixed) & among & ((1 << v) - 1)]

    def order(self) -> int:
        """How many automorphisms there are: the product of the orbits of a stabiliser chain."""
        total = 1
        for vertex in range(self._size):
            total *= self.orbit(vertex, (1 << vertex) - 1).bit_count()
        return total

    def canonical_order(self, colours: Colours | None = None) -> list[int]:
        """An order of the vertices in which isomorphic graphs come out equal."""
        colours = colours or self._colours[0]
        cell = self._open_cell(colours)
        if not cell:
            return sorted(range(self._size), key=colours.__getitem__)
        # Following only the least profile saves trying unlike parts in every order.
        profiles = {v: self._profile(self._singled(colours, v)) for v in cell}
        least = min(profiles.values())
        orders = [
            self.canonical_order(self._singled(colours, v))
            for v in self._unlike(colours, [v for v in cell if profiles[v] == least])
        ]
        return min(orders, key=self._matrix)

    def _matrix(self, order: Sequence[int]) -> list[int]:
        return [self._pairs[u][v] for u in order for v in order]

    def _swaps(self, u: int, v: int, vertices: Sequence[Hashable]) -> bool:
        """Whether exchanging u and v alone is an automorphism."""
        pairs = self._pairs
        return (
            vertices[u] == vertices[v]
            and pairs[u][v] == pairs[v][u]
            and all(pairs[u][w] == pairs[v][w] for w in range(self._size) if w not in (u, v))
        )

    def _views(self, colours: Colours) -> list[Colours]:
        """For each vertex, its colour and what it sees of the others' colours."""
        return [
            (colour, *sorted([pair + colours[v] for v, pair in row]))
            for colour, row in zip(colours, self._unusual, strict=True)
        ]

    def _profile(self, colours: Colours) -> list[Colours]:
        """Equal for two colourings if an automorphism takes one to the other."""
        return sorted(self._views(colours))

    def _refined(self, colours: Colours) -> Colours:
        while (classes := max(colours) + 1) < self._size:
            finer = _ranks(self._views(colours))
            if max(finer) + 1 == classes:
                break
            colours = finer
        return colours

    def _singled(self, colours: Colours, vertex: int) -> Colours:
        """The colouring in which the vertex has a colour of its own."""
        if colours.count(colours[vertex]) == 1:
            return colours
        if (colours, vertex) not in self._singles:
            split = _ranks([(colour, v != vertex) for v, colour in enumerate(colours)])
            # Everything else sees twins alike, so singling one out tells nothing new.
            settled = self._only_twins(colours, vertex)
            self._singles[colours, vertex] = split if settled else self._refined(split)
        return self._singles[colours, vertex]

    def _only_twins(self, colours: Colours, vertex: int) -> bool:
        twin, colour = self.twin[vertex], colours[vertex]
        return all(t == twin for t, c in zip(self.twin, colours, strict=True) if c == colour)

    def _fixing(self, fixed: int) -> Colours:
        if fixed not in self._colours:
            known = (v for v in members(fixed) if fixed ^ 1 << v in self._colours)
            last = next(known, fixed.bit_length() - 1)
            self._colours[fixed] = self._singled(self._fixing(fixed ^ 1 << last), last)
        return self._colours[fixed]

    def _open_cell(self, colours: Colours) -> list[int]:
        """The vertices of the first colour that more than one has."""
        shared = min((c for c, count in Counter(colours).items() if count > 1), default=None)
        return [v for v, colour in enumerate(colours) if colour == shared]

    def _exchangeable(self, colours: Colours, u: int, v: int) -> bool:
        return self.twin[u] == self.twin[v] or self._maps(
            self._singled(colours, u), self._singled(colours, v)
        )

    def _unlike(self, colours: Colours, vertices: list[int]) -> Iterator[int]:
        """One vertex from each orbit of the colouring, worked out only as far as is asked."""
        seen: list[int] = []
        for v in vertices:
            if not any(self._exchangeable(colours, u, v) for u in seen):
                seen.append(v)
                yield v

    def _maps(self, source: Colours, target: Colours) -> bool:
        """Whether some automorphism takes one colouring to the other."""
        if sorted(source) != sorted(target):
            return False
        left, right = (sorted(range(self._size), key=c.__getitem__) for c in (source, target))
        if self._matrix(left) == self._matrix(right):
            return True
        cell = self._open_cell(source)
        if not cell or self._profile(source) != self._profile(target):
            return False
        singled = self._singled(source, cell[0])
        choices = self._unlike(target, self._open_cell(target))
        return any(self._maps(singled, self._singled(target, v)) for v in choices)


def vertex_colours(shape: Shape) -> list[Hashable]:
    """What an automorphism must keep of each vertex."""
    return [(domain, v == shape.anchor) for v, domain in enumerate(shape.domains)]


@lru_cache(maxsize=4096)
def symmetry_of(shape: Shape) -> Symmetry:
    return Symmetry(shape.links, vertex_colours(shape))


@lru_cache(maxsize=16384)
def canonical(shape: Shape) -> Shape:
    """The one shape that stands for all those isomorphic to this one."""
    return shape.reordered(symmetry_of(shape).canonical_order())
