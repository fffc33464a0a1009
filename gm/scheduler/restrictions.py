"""Restrictions that leave one of the mappings that an automorphism turns into each other.

They come from a stabiliser chain: in matching order, each vertex must be the smallest (or the
largest) of its orbit under the automorphisms that fix the vertices before it.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

from gm.plan.schedule import Bounds
from gm.plan.shape import Shape, all_others, members
from gm.scheduler.symmetry import Symmetry, symmetry_of, vertex_colours


class Restriction(NamedTuple):
    """The data vertex of `vertex` is the extreme of those of `others`."""

    vertex: int
    others: int


def find_restrictions(
    shape: Shape,
    order: Sequence[int],
    fixed: int,
    distinct: Sequence[int],
    restrictable: Callable[[int, int], int],
) -> list[Restriction]:
    """The chain for the vertices in `order`.

    `distinct` tells which vertices the loops keep apart; only automorphisms that preserve it are
    used. `restrictable(vertex, orbit)` gives the part of an orbit that the loops can bound by the
    vertex. If that is not all of it, the chain goes on in the subgroup that keeps the part.
    """
    if symmetry_of(shape).is_rigid:
        return []
    colours = vertex_colours(shape)
    symmetry = _symmetry(shape, tuple(distinct), tuple(colours))
    chain = []
    for vertex in order:
        orbit = symmetry.orbit(vertex, fixed)
        while (part := restrictable(vertex, orbit) | 1 << vertex) not in (orbit, 1 << vertex):
            colours = [(colour, part >> v & 1) for v, colour in enumerate(colours)]
            symmetry = _symmetry(shape, tuple(distinct), tuple(colours))
            orbit = symmetry.orbit(vertex, fixed)
        if part != 1 << vertex and all(
            not orbit & ~distinct[v] & ~(1 << v) for v in members(orbit)
        ):
            chain.append(Restriction(vertex, orbit ^ 1 << vertex))
        fixed |= 1 << vertex
    return chain


@lru_cache(maxsize=1024)
def _symmetry(shape: Shape, distinct: tuple[int, ...], colours: tuple[Hashable, ...]) -> Symmetry:
    if all_others(distinct) and list(colours) == vertex_colours(shape):
        return symmetry_of(shape)
    pairs = [
        [(link, mask >> v & 1) for v, link in enumerate(row)]
        for row, mask in zip(shape.links, distinct, strict=True)
    ]
    return Symmetry(pairs, colours)


def families(chain: Sequence[Restriction]) -> list[int]:
    """The masks of the outermost orbits. Each takes one direction for all its restrictions."""
    masks: list[int] = []
    for vertex, others in chain:
        if not any(mask >> vertex & 1 for mask in masks):
            masks.append(others | 1 << vertex)
    return masks


def bounds_of(chain: Sequence[Restriction], size: int, rising: int) -> list[Bounds]:
    """Each vertex's bounds. Later vertices are smaller, but larger if they are in `rising`."""
    restrictors = [0] * size
    for vertex, others in chain:
        for v in members(others):
            restrictors[v] |= 1 << vertex
    return [
        Bounds(above=mask) if rising >> v & 1 else Bounds(below=mask)
        for v, mask in enumerate(restrictors)
    ]
