"""A pattern without its names: numbered vertices and one constraint for each pair."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from string import ascii_lowercase
from typing import NamedTuple

from gm.frozen import frozen

MAX_VERTICES = 32

# What the data can hold between an ordered pair (u, v). An undirected edge is MUTUAL.
APART, FORWARD, BACKWARD, MUTUAL = 1, 2, 4, 8
ADJACENT = FORWARD | BACKWARD | MUTUAL


class Link(NamedTuple):
    """What a pattern allows between an ordered pair (u, v).

    Arcs, non-edges and inducedness all narrow `states`, so a pair costs one set operation however
    much is said about it. Each tuple of labels lists alternatives; an empty one asks for nothing.
    """

    states: int
    forward_labels: tuple[str, ...] = ()
    backward_labels: tuple[str, ...] = ()
    either_labels: tuple[str, ...] = ()

    @property
    def joins(self) -> bool:
        """Whether v must be a neighbour of u, which makes the operation an intersection."""
        return not self.states & APART

    @property
    def labelled(self) -> bool:
        return bool(self.forward_labels or self.backward_labels or self.either_labels)

    @property
    def relation(self) -> "Link":
        """The adjacency to intersect with if the link joins, and to subtract if it does not."""
        return self if self.joins else Link(ADJACENT & ~self.states)

    def reversed(self) -> "Link":
        """The same constraint, seen from v."""
        states = self.states & (APART | MUTUAL)
        states |= (self.states & FORWARD) << 1 | (self.states & BACKWARD) >> 1
        return Link(states, self.backward_labels, self.forward_labels, self.either_labels)

    def implies(self, other: "Link") -> bool:
        """Whether every pair that passes this link is known to pass the other."""
        return self == other or not (self.states & ~other.states or other.labelled)


FREE = Link(APART | ADJACENT)
EDGE = Link(ADJACENT)
NO_EDGE = Link(APART)


class Domain(NamedTuple):
    """The data vertices that a pattern vertex may match. An empty field asks for nothing."""

    labels: tuple[str, ...] = ()
    pins: tuple[int, ...] = ()
    """Vertices in the graph's internal numbering."""


ANYWHERE = Domain()


def letters(size: int) -> list[str]:
    """Names for vertices: a, b, c and so on, or v0, v1, v2 when the alphabet is too short."""
    return list(ascii_lowercase[:size]) if size <= 26 else [f"v{i}" for i in range(size)]


def all_others(masks: Sequence[int]) -> bool:
    """Whether each vertex's mask holds every other vertex."""
    return all(mask | 1 << v == (1 << len(masks)) - 1 for v, mask in enumerate(masks))


def members(mask: int) -> Iterator[int]:
    """The vertices in a bit mask, in rising order."""
    return iter(_members(mask))


@lru_cache(maxsize=1 << 14)
def _members(mask: int) -> list[int]:
    return [v for v in range(mask.bit_length()) if mask >> v & 1]


@lru_cache(maxsize=1 << 12)
def _masks(row: tuple[Link, ...]) -> tuple[int, int]:
    """Of the links that join, and of those that constrain."""
    joined = mask_of(v for v, link in enumerate(row) if link.joins)
    return joined, mask_of(v for v, link in enumerate(row) if link != FREE)


def mask_of(vertices: Iterable[int]) -> int:
    mask = 0
    for v in vertices:
        mask |= 1 << v
    return mask


def components(neighbours: Sequence[int], mask: int) -> list[int]:
    """The connected parts of `mask`, given each vertex's neighbours as a mask."""
    parts = []
    while mask:
        part = frontier = mask & -mask
        while frontier:
            reached = 0
            for v in _members(frontier):
                reached |= neighbours[v]
            frontier = reached & mask & ~part
            part |= frontier
        parts.append(part)
        mask &= ~part
    return parts


@frozen
class Shape:
    """`links[u][v]` constrains the pair (u, v), and is the reverse of `links[v][u]`."""

    links: tuple[tuple[Link, ...], ...]
    domains: tuple[Domain, ...]
    anchor: int | None = None
    """The vertex that a per-vertex count is credited to."""

    @classmethod
    def from_links(
        cls,
        size: int,
        links: dict[tuple[int, int], Link],
        otherwise: Link = FREE,
        domains: Sequence[Domain] | None = None,
    ) -> "Shape":
        """A shape from one link for each listed pair, in either order."""
        rows = [[FREE if u == v else otherwise for v in range(size)] for u in range(size)]
        for (u, v), link in links.items():
            rows[u][v], rows[v][u] = link, link.reversed()
        return cls(tuple(map(tuple, rows)), tuple(domains or [ANYWHERE] * size))

    def __len__(self) -> int:
        return len(self.links)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        """Without the hash, which differs between processes."""
        return Shape, (self.links, self.domains, self.anchor)

    @cached_property
    def _hash(self) -> int:
        return hash((self.links, self.domains, self.anchor))

    @property
    def everything(self) -> int:
        return (1 << len(self)) - 1

    @property
    def pinned(self) -> bool:
        return any(domain.pins for domain in self.domains)

    @cached_property
    def joined(self) -> tuple[int, ...]:
        """For each vertex, the mask of those that must be its neighbours."""
        return tuple([_masks(row)[0] for row in self.links])

    @cached_property
    def linked(self) -> tuple[int, ...]:
        """For each vertex, the mask of those that constrain it in any way."""
        return tuple([_masks(row)[1] for row in self.links])

    def reordered(self, order: Sequence[int]) -> "Shape":
        """The shape whose vertex i is this one's `order[i]`. Vertices left out are dropped."""
        return Shape(
            tuple([tuple([self.links[u][v] for v in order]) for u in order]),
            tuple([self.domains[v] for v in order]),
            None if self.anchor is None else order.index(self.anchor),
        )
