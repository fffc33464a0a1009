"""What a pattern can say about a pair of vertices, and what several such statements add up to."""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from gm.plan.shape import ADJACENT, APART, BACKWARD, FORWARD, FREE, MUTUAL, Link

Labels = tuple[str, ...]
"""Sorted alternatives. None at all means that any label will do."""


class Kind(StrEnum):
    """Each value is the operator of the text syntax."""

    EDGE = "-"
    ARC = "->"
    NO_EDGE = "!-"
    NO_ARC = "!->"

    @property
    def directed(self) -> bool:
        return self in (Kind.ARC, Kind.NO_ARC)

    @property
    def joins(self) -> bool:
        return self in (Kind.EDGE, Kind.ARC)


class Constraint(NamedTuple):
    """One statement about vertices u and v. Unless its kind is directed, u < v."""

    u: int
    v: int
    kind: Kind
    labels: Labels = ()

    @property
    def pair(self) -> tuple[int, int]:
        return min(self.u, self.v), max(self.u, self.v)

    @property
    def link(self) -> Link:
        """The statement as seen from the lower-numbered vertex."""
        link = {
            Kind.EDGE: Link(ADJACENT, either_labels=self.labels),
            Kind.ARC: Link(FORWARD | MUTUAL, forward_labels=self.labels),
            Kind.NO_EDGE: Link(APART),
            Kind.NO_ARC: Link(APART | BACKWARD),
        }[self.kind]
        return link if self.u < self.v else link.reversed()


def link_of(said: Collection[Constraint], *, induced: bool = False) -> Link:
    """All that is said of one pair, as a link that has no states if nothing can satisfy it.

    Statements that allow the same data give the same link, since symmetry is found by comparing.
    """
    states, forward, backward, either = FREE
    for link in (constraint.link for constraint in said):
        states &= link.states
        forward = forward or link.forward_labels
        backward = backward or link.backward_labels
        either = either or link.either_labels
    if induced and not any(constraint.kind is Kind.EDGE for constraint in said):
        # Keep only the state with the fewest arcs, which is the lowest bit.
        states &= -states
    link = Link(states, forward, backward, either)
    return _settled(_settled(link).reversed()).reversed()


def _settled(link: Link) -> Link:
    """The link without `either_labels`, where the forward arc decides which arc must bear one."""
    states, forward, backward, either = link
    if not either:
        return link
    if forward and set(forward) <= set(either):
        return Link(states, forward, backward)
    if not states & (FORWARD | MUTUAL) or (forward and not _among(forward, either)):
        backward = _among(backward, either) if backward else either
        return Link(states & (BACKWARD | MUTUAL) if backward else 0, forward, backward)
    if forward and backward:
        return Link(states, forward, backward, _among(either, forward + backward))
    return link


def _among(labels: Labels, allowed: Labels) -> Labels:
    return tuple(label for label in labels if label in allowed)
