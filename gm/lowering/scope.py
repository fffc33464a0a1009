"""What is known at a point of the loop nest: the matched vertices, and where each set lies."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from gm.frozen import frozen
from gm.plan.ir import Const, Expr
from gm.plan.layout import Worker
from gm.plan.shape import Link


class ListSet(NamedTuple):
    data: Expr
    size: Expr
    counter: Expr | Worker = Worker.PREFIX_SCANNED
    """Where a profile counts its elements."""
    owner: tuple[int, Link] | None = None
    """For a whole adjacency list, its vertex and relation."""


class BitSet(NamedTuple):
    words: Expr


class CountedSet(NamedTuple):
    """A set that was never written out."""

    size: Expr
    holds: Callable[[Expr], Expr]


class Place(NamedTuple):
    """Where a matched vertex falls in the universe: `after` is `rank`, plus 1 if it is a member."""

    rank: Expr
    after: Expr
    member: bool


class Marks(NamedTuple):
    table: Expr
    present: Expr
    """Zero if marking was not worth it this time."""


@frozen
class Frame:
    """The bit matrices in force, and the vertices that their columns stand for."""

    universe: ListSet
    words: Expr
    square: dict[Link, Expr]
    rectangular: dict[Link, Expr] = field(default_factory=dict)
    row_numbers: Expr | None = None
    """For each data vertex, its row of the rectangular matrices; row 0 is empty."""

    @property
    def fixed_words(self) -> int | None:
        return int(self.words.value) if isinstance(self.words, Const) else None


@dataclass
class Scope:
    vertices: dict[int, Expr] = field(default_factory=dict)
    sets: dict[int, ListSet | BitSet | CountedSet] = field(default_factory=dict)
    places: dict[int, Place] = field(default_factory=dict)
    pruned: dict[int, Expr] = field(default_factory=dict)
    marks: dict[int, Marks] = field(default_factory=dict)
    frame: Frame | None = None
    wedges: Expr | None = None

    def inner(self) -> "Scope":
        """A copy, for a block whose variables must not be seen after it."""
        copies = (dict(x) if isinstance(x, dict) else x for x in vars(self).values())
        return Scope(*copies)  # type: ignore[arg-type]

    def list(self, index: int | None) -> ListSet:
        assert index is not None
        found = self.sets[index]
        assert isinstance(found, ListSet)
        return found

    def bits(self, index: int | None) -> Expr:
        assert index is not None
        found = self.sets[index]
        assert isinstance(found, BitSet)
        return found.words
