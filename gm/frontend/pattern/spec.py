"""The content of a pattern, and the checked builder through which every source of patterns goes."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import field, replace

from gm.errors import PatternError
from gm.frontend.pattern.constraints import Constraint, Kind, Labels, link_of
from gm.frozen import frozen
from gm.graph.ids import is_missing
from gm.graph.labels import label_text
from gm.plan.shape import MAX_VERTICES, letters

WORD = re.compile(r"\w+")
PLACEHOLDER: Labels = ("0",)
"""What a t/v/e file has in the place of a label, where there are none."""


@frozen
class Spec:
    """Named vertices, the labels of each, and sorted constraints that refer to them by number."""

    vertices: tuple[str, ...] = ()
    labels: tuple[Labels, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    placeholders: bool = field(default=False, compare=False)
    """Whether the source had to write a label, even where it meant none."""

    def without_placeholders(self, *, on_vertices: bool, on_edges: bool) -> "Spec":
        """Without the labels of the vertices, or of the edges, if all are placeholders."""
        if not self.placeholders:
            return self
        labels, constraints = self.labels, self.constraints
        if on_vertices and set(labels) <= {(), PLACEHOLDER}:
            labels = ((),) * len(labels)
        if on_edges and {c.labels for c in constraints} <= {(), PLACEHOLDER}:
            constraints = tuple(c._replace(labels=()) for c in constraints)
        return replace(self, labels=labels, constraints=constraints)

    def by_pair(self) -> dict[tuple[int, int], list[Constraint]]:
        pairs: dict[tuple[int, int], list[Constraint]] = {}
        for constraint in self.constraints:
            pairs.setdefault(constraint.pair, []).append(constraint)
        return pairs


class SpecBuilder:
    """A spec in the making. It refuses a statement that contradicts the earlier ones."""

    def __init__(self, start: Spec | None = None) -> None:
        start = start or Spec()
        self._names = list(start.vertices)
        self._labels = list(start.labels)
        self._pairs = start.by_pair()
        self._placeholders = start.placeholders

    def spec(self) -> Spec:
        constraints = sorted(constraint for said in self._pairs.values() for constraint in said)
        return Spec(tuple(self._names), tuple(self._labels), tuple(constraints), self._placeholders)

    def vertex(self, name: str, labels: Labels = ()) -> int:
        """Mention a vertex, and give its number."""
        if name not in self._names:
            if not WORD.fullmatch(name):
                raise PatternError(f"{name!r} cannot name a vertex; use letters, digits and _")
            check_size(len(self._names) + 1)
            self._names.append(name)
            self._labels.append(())
        v = self._names.index(name)
        self._labels[v] = _agreed(f"vertex {name}", self._labels[v], labels)
        return v

    def relate(self, first: str, kind: Kind, second: str, labels: Labels = ()) -> None:
        u, v = self.vertex(first), self.vertex(second)
        if u == v:
            raise PatternError(
                f"{first}{kind}{second} is a self-loop, and graphs have none; "
                "use two different vertices"
            )
        if u > v and not kind.directed:
            u, v = v, u
        pair = min(u, v), max(u, v)
        others = []
        for old in self._pairs.get(pair, ()):
            if (old.u, old.kind) == (u, kind):
                labels = _agreed(f"{first}{kind}{second}", old.labels, labels)
            else:
                others.append(old)
        said = [*others, Constraint(u, v, kind, labels)]
        if others and not link_of(said).states:
            *earlier, last = (
                self._names[c.u] + operator_text(c.kind, c.labels) + self._names[c.v] for c in said
            )
            raise PatternError(f"{last} contradicts {' and '.join(earlier)}; remove one of them")
        self._pairs[pair] = said


def _agreed(subject: str, old: Labels, new: Labels) -> Labels:
    if old and new and old != new:
        raise PatternError(
            f"{subject} is labelled both {labels_text(old)} and {labels_text(new)}; "
            f"keep one, or write {labels_text(labels_from(old + new))} to allow either"
        )
    return old or new


def check_size(size: int) -> None:
    if size > MAX_VERTICES:
        raise PatternError(f"a pattern has at most {MAX_VERTICES} vertices; use a smaller one")


def default_names(size: int) -> list[str]:
    """a, b, c and so on, or v0, v1, v2 when the alphabet is too short."""
    check_size(size)
    return letters(size)


def plain_spec(size: int, edges: Iterable[tuple[int, int]]) -> Spec:
    """An unlabelled, undirected pattern from pairs of different vertex numbers."""
    names = tuple(default_names(size))
    constraints = {Constraint(min(edge), max(edge), Kind.EDGE) for edge in edges}
    return Spec(names, ((),) * size, tuple(sorted(constraints)))


def labels_from(label: object) -> Labels:
    """A user's label, or collection of alternatives, as text."""
    if label is None:
        return ()
    if isinstance(label, str | bytes) or not isinstance(label, Iterable):
        return () if is_missing(label) else (label_text(label),)
    labels = tuple(sorted({label_text(each) for each in label}))
    if not labels:
        raise PatternError("the list of labels is empty; name some, or pass None for any")
    return labels


def labels_text(labels: Labels) -> str:
    return "|".join(
        label if WORD.fullmatch(label) else json.dumps(label, ensure_ascii=not label.isprintable())
        for label in labels
    )


def operator_text(kind: Kind, labels: Labels) -> str:
    return f"-[{labels_text(labels)}]{kind}" if labels else str(kind)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place before the message of any PatternError."""
    try:
        yield
    except PatternError as error:
        raise PatternError(f"{place}: {error}") from None
