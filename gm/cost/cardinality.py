"""How many partial matches a part of a pattern has, from the graph's statistics.

The model is a random graph with the real degrees. An edge is present with a chance that is the
product of a weight at each end: one from the degree, or, for an edge on a cycle of the pattern,
one from the number of triangles at that class of vertex. Vertices are numbered by degree, so the
restrictions favour some classes over others, and the sum over classes follows that.
"""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gm.cost.statistics import Floats
from gm.cost.survey import CoarseSurvey, Survey
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.plan.schedule import UNBOUNDED, Bounds
from gm.plan.shape import EDGE, Domain, Shape, components, members
from gm.recent import Recent

# How a vertex's weight for each edge past the second grows with its triangles. Pure chance would
# give 1/2, but no hub can be more than adjacent.
_HUB_GROWTH = 0.27
_HUGE = 1e250


_Vertex = tuple[int, int, Domain, bool, tuple["_Vertex", ...]]
"""A pattern vertex: its edges on and off cycles, its domain, whether it is below the vertex that
restricts it, and those that it restricts. Very many are made, so it is a plain tuple."""


class _Skeleton(NamedTuple):
    """What the estimates for one part have in common."""

    factor: float
    degrees: list[tuple[int, int, int]]
    """Each vertex, the last first, with its numbers of edges on and off cycles."""
    components: list[int]


class GraphModel:
    """Weights that match the sampled statistics. All patterns on one graph share them."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        stats = self.statistics = survey.statistics
        self._sizes = stats.sizes
        self._open = stats.degrees / sqrt(max(2 * stats.edges, 1))
        # Mappings of the three sampled patterns, with floors for graphs that have next to none.
        triangles = max(6 * stats.triangle_count, 1.0)
        diamonds = max(4 * stats.diamonds, 0.1 * triangles)
        cliques = max(24 * stats.cliques, 0.02 * diamonds)
        self._solve(triangles, diamonds, cliques)
        closing = (stats.p1, triangles / max(stats.squared_degrees, 1.0), cliques / diamonds)
        self.closing = [min(chance, 0.9) for chance in closing]
        """The chance of an edge between vertices with no, one, or more common neighbours."""
        self._weights: dict[_Vertex, tuple[Floats, int]] = {}
        self._totals: dict[_Vertex, float] = {}
        self.derived = Recent(512)
        """What was estimated lately, for the many plans that have parts in common."""

    def _solve(self, triangles: float, diamonds: float, cliques: float) -> None:
        """Solves for the weights on cycles.

        With c the `clustering`, the factor for each independent cycle, and s2 and s3 the summed
        weights of a vertex with two and three edges on cycles, the three counts are c s2^3,
        c^2 s2^2 s3^2 and c^3 s3^4.
        """
        stats = self.statistics
        # Without triangles there may still be longer cycles, about as many as by chance.
        by_chance = float(self._sizes @ np.minimum(self._open, 1) ** 2)
        s2 = max(diamonds**2 / (cliques * triangles), 0.3 * by_chance, 1.0)
        self.clustering = max(triangles / s2**3, 0.3)
        s2 = max((triangles / self.clustering) ** (1 / 3), 0.3 * by_chance)
        s3 = sqrt(diamonds) / (self.clustering * s2)
        spread = stats.triangles + 0.3 * stats.degrees / max(2 * stats.edges, 1)
        self._two_edges = spread * (s2 / max(float(self._sizes @ spread), 1e-9))
        further = spread**_HUB_GROWTH
        self._further_edge = further * (
            s3 / max(float(self._sizes @ (self._two_edges * further)), 1e-9)
        )

    @property
    def distinct_ends(self) -> float:
        return self.survey.distinct_ends

    def total(self, vertex: _Vertex) -> float:
        if (total := self._totals.get(vertex)) is None:
            total = self._totals[vertex] = float(self._weigh(vertex)[0].sum())
        return total

    def by_class(self, vertex: _Vertex) -> Floats:
        """The share of the total that each class has."""
        return self._weigh(vertex)[0] / max(self.total(vertex), 1 / _HUGE)

    def _weigh(self, vertex: _Vertex) -> tuple[Floats, int]:
        """The weight of a tree of restrictions for each class of its top vertex, and its size."""
        if vertex not in self._weights:
            closed, open_, domain, _, restricted = vertex
            weights = self.survey.members(domain) * self._open**open_
            if closed:
                weights = weights * self._two_edges * self._further_edge ** (closed - 2)
            size = 1
            for other in restricted:
                theirs, count = self._weigh(other)
                *_, below, _ = other
                passing = theirs.cumsum() if below else theirs[::-1].cumsum()[::-1]
                # Within a class, the top vertex is the extreme by chance, if it is not alone.
                ties = (1 - 1 / self._sizes) / (count + 1)
                weights = weights * np.maximum(passing - theirs * (1 - ties), 0)
                size += count
            self._weights[vertex] = weights, size
        return self._weights[vertex]


_MODELS: WeakKeyDictionary[GraphData, GraphModel] = WeakKeyDictionary()
_COARSE_MODELS: WeakKeyDictionary[GraphData, GraphModel] = WeakKeyDictionary()


def model_of(data: GraphData) -> GraphModel:
    if data not in _MODELS:
        _MODELS[data] = GraphModel(Survey(views_of(data)))
    return _MODELS[data]


def model_for(data: GraphData, shapes: Sequence[Shape], coarse_below: float) -> GraphModel:
    """Where little is at stake, a model that like graphs have in common, so that they share plans.

    Few patterns take more work than there are walks of their size. A pin has a degree of its own.
    """
    exact = model_of(data)
    ends = max(2 * exact.statistics.edges, 1)
    walks = ends * (exact.statistics.squared_degrees / ends) ** max(max(map(len, shapes)) - 2, 0)
    if walks >= coarse_below or any(shape.pinned for shape in shapes):
        return exact
    if data not in _COARSE_MODELS:
        _COARSE_MODELS[data] = GraphModel(CoarseSurvey(exact.survey))
    return _COARSE_MODELS[data]


class Estimator:
    """Estimates for the parts of one shape, under restrictions that point to earlier vertices."""

    def __init__(self, model: GraphModel, shape: Shape, bounds: Sequence[Bounds] = ()) -> None:
        self.model = model
        self._shape = shape
        self._bounds = bounds or [UNBOUNDED] * len(shape)
        self._counts: dict[tuple[int, int | None], float] = {}
        # These do not depend on the restrictions.
        self._skeletons: dict[int, _Skeleton] = model.derived.get((shape, "skeletons"), dict)
        self._chances: dict[int, float] = model.derived.get((shape, "chances"), lambda: {0: 1.0})

    def count(self, mask: int, pendant: int | None = None) -> float:
        """The matches of the vertices in `mask`; with `pendant`, its degree summed over them."""
        if (count := self._counts.get((mask, pendant))) is None:
            count = self._counts[mask, pendant] = self._count(mask, pendant)
        return count

    def by_root(self, mask: int) -> Floats:
        """For each class, its share of the matches as the class of the first vertex."""
        return self.model.by_class(self._unrestricted(mask, None)[-1])

    def _count(self, mask: int, pendant: int | None) -> float:
        total, _, parts = self._skeleton(mask)
        for vertex in self._unrestricted(mask, pendant):
            total *= self.model.total(vertex)
        if pendant is not None:
            total *= sqrt(2 * self.model.statistics.edges)
        if len(parts) > 1:
            total = min(total, self._bridged(mask, parts, pendant))
        return total if total < _HUGE else _HUGE

    def _unrestricted(self, mask: int, pendant: int | None) -> list[_Vertex]:
        """The tops of the trees of restrictions, the last vertex first."""
        domains, tops = self._shape.domains, []
        restricted: dict[int, tuple[_Vertex, ...]] = {}
        for v, closed, open_ in self._skeleton(mask).degrees:
            below, above = self._bounds[v]
            others = restricted.get(v, ())
            vertex = closed, open_ + (v == pendant), domains[v], below & mask != 0, others
            if restrictors := (below | above) & mask:
                nearest = restrictors.bit_length() - 1
                restricted[nearest] = (*restricted.get(nearest, ()), vertex)
            else:
                tops.append(vertex)
        return tops

    def _skeleton(self, mask: int) -> _Skeleton:
        if mask not in self._skeletons:
            self._skeletons[mask] = self._new_skeleton(mask)
        return self._skeletons[mask]

    def _new_skeleton(self, mask: int) -> _Skeleton:
        joined, degrees = self._shape.joined, []
        core, factor = _two_core(joined, mask), self._chance(mask)
        for v in members(mask):
            closed = (joined[v] & core).bit_count() if core >> v & 1 else 0
            degrees.append((v, closed, (joined[v] & mask).bit_count() - closed))
        if core:
            factor *= self._cycles(
                sum(closed for _, closed, _ in degrees) // 2 - core.bit_count() + 1
            )
        return _Skeleton(factor, degrees[::-1], components(joined, mask))

    def _cycles(self, cycles: int) -> float:
        try:
            return float(self.model.clustering**cycles)
        except OverflowError:
            return _HUGE

    def _bridged(self, mask: int, parts: list[int], pendant: int | None) -> float:
        """Vertices two steps apart are a share of the paths between them."""
        for v in members(self._shape.everything & ~mask):
            if all(self._shape.joined[v] & part for part in parts):
                return self.model.distinct_ends * self.count(mask | 1 << v, pendant)
        return float("inf")

    def _chance(self, mask: int) -> float:
        """The chance that directions, edge labels and non-edges hold, given the plain edges."""
        if mask not in self._chances:
            v = mask.bit_length() - 1
            rest, joined, model = mask ^ 1 << v, self._shape.joined, self.model
            chance = self._chance(rest)
            for w in members(self._shape.linked[v] & rest):
                link = self._shape.links[v][w]
                if not link.joins:
                    common = (joined[v] & joined[w] & mask).bit_count()
                    chance *= 1 - model.closing[min(common, 2)] * model.survey.share(link.relation)
                elif link != EDGE:
                    chance *= model.survey.share(link)
            self._chances[mask] = chance
        return self._chances[mask]


def _two_core(neighbours: Sequence[int], mask: int) -> int:
    """What is left when vertices with fewer than two neighbours are peeled off."""
    before = 0
    while mask != before:
        for v in members(before := mask):
            if (neighbours[v] & mask).bit_count() < 2:
                mask ^= 1 << v
    return mask
