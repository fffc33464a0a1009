"""All that the planner may know of a graph. A plan is a function of it, and is cached under it."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from math import ceil, log

import numpy as np

from gm.cost.statistics import Floats, Statistics, distinct_ends, measure
from gm.graph.views import Views
from gm.plan.shape import ADJACENT, BACKWARD, FORWARD, MUTUAL, Domain, Link, Shape

_COARSE_CLASS_GROWTH = 8
_SMALLEST_COARSE_CLASS = 4
_TRIANGLES_BY_DEGREE = 1.5


class Survey:
    """Shares are worked out from those of single labels and of mutual arcs.

    Algebra makes new links and domains, but no new label, so `key` knows all that can be asked.
    """

    def __init__(self, views: Views) -> None:
        self._views, self.directed = views, views.data.directed
        self.statistics = measure(views.data.csr)
        self._vertex_labels: dict[str, Floats] = {}
        self._edge_labels: dict[str, float] = {}

    @cached_property
    def distinct_ends(self) -> float:
        return distinct_ends(self._views.data.csr, self.statistics)

    def key(self, shapes: Iterable[Shape]) -> Hashable:
        """Equal for two surveys that answer alike about these shapes, and any made from them."""
        domains, links = set[Domain](), set[Link]()
        for shape in shapes:
            domains.update(shape.domains)
            links.update(*shape.links)
        on_vertices = sorted({label for domain in domains for label in domain.labels})
        on_edges = sorted({label for link in links for labels in _labels(link) for label in labels})
        return (
            self._general_key,
            tuple(tuple(self._vertex_label(label).tolist()) for label in on_vertices),
            tuple(map(self._edge_label, on_edges)),
        )

    def share(self, relation: Link) -> float:
        """The fraction of adjacent pairs that are in the relation. Never 0."""
        one_way = (relation.states & (FORWARD | BACKWARD)).bit_count() * (1 - self._mutual) / 2
        arcs = one_way + self._mutual * bool(relation.states & MUTUAL)
        labels = (sum(map(self._edge_label, labels)) for labels in _labels(relation) if labels)
        floor = 0.1 / (2 * self.statistics.edges + 0.1)
        return max(arcs * min([1.0, *labels]), floor)

    def members(self, domain: Domain) -> Floats:
        """How many vertices of each class lie in the domain. Never 0."""
        stats = self.statistics
        inside = stats.sizes
        if domain.labels:
            inside = np.sum([self._vertex_label(label) for label in domain.labels], axis=0)
        if domain.pins:
            classes = np.searchsorted(stats.starts[1:-1], domain.pins, side="right")
            inside = np.minimum(inside, np.bincount(classes, minlength=len(inside)))
        return inside + 1e-6 if domain.labels or domain.pins else inside

    @cached_property
    def _general_key(self) -> Hashable:
        stats = self.statistics
        numbers = stats.vertices, stats.edges, stats.max_degree, stats.lower_degree
        classes = (tuple(each.tolist()) for each in (stats.starts, stats.degrees, stats.triangles))
        sampled = stats.diamonds, stats.cliques, self.distinct_ends
        return *numbers, *classes, *sampled, self.directed, self._mutual

    @cached_property
    def _mutual(self) -> float:
        if not self.directed:
            return 1.0
        return self._views.pairs_in(Link(MUTUAL)) / max(2 * self.statistics.edges, 1)

    def _vertex_label(self, label: str) -> Floats:
        if label not in self._vertex_labels:
            having = np.flatnonzero(self._views.domain(Domain((label,))))
            before = np.searchsorted(having, self.statistics.starts)
            self._vertex_labels[label] = np.diff(before).astype(np.float64)
        return self._vertex_labels[label]

    def _edge_label(self, label: str) -> float:
        """The share of the arcs that have it."""
        if label not in self._edge_labels:
            arcs = self.statistics.edges * (1 + self._mutual)
            self._edge_labels[label] = self._views.pairs_in(Link(ADJACENT, (label,))) / max(arcs, 1)
        return self._edge_labels[label]


class CoarseSurvey(Survey):
    """A few round numbers, which like graphs have in common."""

    def __init__(self, exact: Survey) -> None:
        self._exact, self.directed = exact, exact.directed
        self.statistics = _coarsened(exact.statistics)

    @cached_property
    def distinct_ends(self) -> float:
        return _rounded(self._exact.distinct_ends)

    @cached_property
    def _mutual(self) -> float:
        mutual = self._exact._mutual
        return _rounded(mutual) if mutual < 0.5 else 1 - _rounded(1 - mutual)

    def _vertex_label(self, label: str) -> Floats:
        exact = self._exact
        share = float(exact._vertex_label(label).sum()) / max(exact.statistics.vertices, 1)
        return self.statistics.sizes * _rounded(share)

    def _edge_label(self, label: str) -> float:
        return _rounded(self._exact._edge_label(label))


def _coarsened(exact: Statistics) -> Statistics:
    vertices = int(_rounded(exact.vertices))
    starts = [vertices]
    while starts[0] >= _COARSE_CLASS_GROWTH * _SMALLEST_COARSE_CLASS:
        starts.insert(0, starts[0] // _COARSE_CLASS_GROWTH)
    bounds = np.array([0, *starts] if vertices else [0], dtype=np.int64)
    sizes, scale = np.diff(bounds), exact.vertices / max(vertices, 1)
    before = np.concatenate([[0], np.cumsum(exact.sizes * exact.degrees)])
    means = np.diff(np.interp(bounds * scale, exact.starts, before)) / (sizes * scale)
    degrees = np.array([_rounded(mean, least=0.25) for mean in means.tolist()])

    closed = _rounded(exact.triangle_count / max(exact.squared_degrees, 1), least=1e-4)
    triangles = closed * float(sizes @ degrees**2)
    diamonds = triangles * _rounded(exact.diamonds / max(exact.triangle_count, 1), 4, 0.1)
    spread = degrees**_TRIANGLES_BY_DEGREE
    return Statistics(
        vertices=vertices,
        edges=ceil(float(sizes @ degrees) / 2),
        # The one number that a plan needs to be right: it keeps a table's entry within a word.
        max_degree=1 << 4 * ceil(max(exact.max_degree, 1).bit_length() / 4),
        starts=bounds,
        degrees=degrees,
        triangles=spread * (3 * triangles / max(float(sizes @ spread), 1e-9)),
        cliques=diamonds * _rounded(exact.cliques / max(exact.diamonds, 1), 4, 0.003),
        diamonds=diamonds,
        lower_degree=_rounded(exact.lower_degree),
    )


def _labels(link: Link) -> tuple[tuple[str, ...], ...]:
    return link.forward_labels, link.backward_labels, link.either_labels


def _rounded(value: float, step: int = 2, least: float = 0.0) -> float:
    """The nearest power of the step, or 0 for a value up to the least."""
    return float(step ** round(log(value, step))) if value > least else 0.0
