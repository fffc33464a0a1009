"""Counts and matches against the brute-force oracle, under every option."""

from functools import cache
from itertools import product
from math import comb
from typing import Any, ClassVar

import networkx as nx
import pytest

import gm
from gm.conformance import cases, oracle
from gm.conformance.cases import Case
from gm.conformance.forcing import forced
from gm.conformance.kernel_sets import KernelSetTests
from gm.conformance.tier_changes import TierTests
from gm.frontend.query import tuned
from gm.settings import Tier

_MORE_THAN_CORES = 9
_VARIANTS = pytest.mark.parametrize("induced", [False, True], ids=["edge", "vertex"])
_STARTS = pytest.mark.parametrize("interpreting", [True, False], ids=["default", "compiled"])
_SWITCHES = [
    "restricting",
    "probes",
    "narrowing",
    "specialising",
    "fusing",
    "triangular",
    "tables",
    "prefetching",
]
_POLICIES = [
    {"reuse": reuse, "aux": aux, "nested": nested, "threads": threads}
    for reuse, aux, nested, threads in product(
        (True, False), ("online", "eager", "none"), (True, False), (1, _MORE_THAN_CORES)
    )
]
# One thread never nests, and without auxiliary graphs there is nothing to reuse.
_DISTINCT_POLICIES = [
    each
    for each in _POLICIES
    if not (each["nested"] and each["threads"] == 1)
    and not (each["reuse"] and each["aux"] == "none")
]
_DENSE = ["4-clique", "5-clique", "a-b-c-a, a-d-b, a-e-b, c-d-e"]


@cache
def _hub_case(text: str, induced: bool) -> Case:
    chains = (chain.split("-") for chain in text.split(", "))
    network = nx.Graph([pair for chain in chains for pair in nx.utils.pairwise(chain)])
    return Case(cases.hub_graph(), cases.plain_pattern(network), induced)


class Suite(KernelSetTests, TierTests):
    options: ClassVar[dict[str, Any]] = {}
    """What is under test, as arguments of `Query.using`."""

    def _query(self, case: Case, **settings: Any) -> gm.Query:
        return forced(case.query.using(**self.options), **settings)

    def _check_policies(self, case: Case, policies: list[Any] = _DISTINCT_POLICIES) -> None:
        for options in policies:
            query = self._query(case).using(bitsets=False, algebra=False, **options)
            assert query.count() == case.count, options

    def _check_bits_and_algebra(self, case: Case, converting: bool = True) -> None:
        assert case.query.using(**self.options).count() == case.count
        for bitsets, algebra in ((True, False), (True, True), (False, True)):
            query = self._query(case, converting=converting).using(bitsets=bitsets, algebra=algebra)
            for threads, memory_limit in ((1, None), (_MORE_THAN_CORES, None), (2, 4096), (2, 0)):
                count = query.using(threads=threads, memory_limit=memory_limit).count()
                assert count == case.count, (bitsets, algebra, threads, memory_limit)

    def _check_interpreted(self, case: Case) -> None:
        query = self._query(case, converting=False, tier=Tier.INTERPRETED)
        assert query.using(algebra=False).count() == case.count
        assert query.count() == case.count
        assert query.limit(3).count() == min(3, case.count)
        case.check_listing(query)
        case.check_count_by(query, len(case.pattern.vertices) // 2)

    def _check_listing(self, case: Case) -> None:
        # Without memory for a matrix, the same program runs on lists.
        for threads, memory_limit in ((1, None), (_MORE_THAN_CORES, None), (2, 2048)):
            case.check_listing(self._query(case).using(threads=threads, memory_limit=memory_limit))

    @_VARIANTS
    @pytest.mark.parametrize("index", range(31))
    def test_every_pattern_to_five_vertices(self, index: int, induced: bool) -> None:
        case = cases.atlas_case(index, induced)
        assert case.count > 0
        self._check_policies(case)
        self._check_bits_and_algebra(case)
        self._check_listing(case)
        self._check_interpreted(case)

    @_VARIANTS
    def test_every_combination_of_policies(self, induced: bool) -> None:
        self._check_policies(cases.atlas_case(29, induced), _POLICIES)

    @_VARIANTS
    @pytest.mark.parametrize("seed", range(6))
    def test_random_patterns_to_eight_vertices(self, seed: int, induced: bool) -> None:
        case = cases.large_case(seed, induced)
        self._check_policies(case)
        for threads in (1, _MORE_THAN_CORES):
            assert self._query(case).using(algebra=False, threads=threads).count() == case.count > 0
        assert case.query.using(**self.options).count() == case.count
        if len(case.pattern.vertices) == 6:
            assert self._query(case, converting=False).count() == case.count
        self._check_listing(case)
        self._check_interpreted(case)

    @pytest.mark.parametrize("seed", range(24))
    def test_mixtures_of_labels_arcs_non_edges_and_pins(self, seed: int) -> None:
        case = cases.mixed_case(seed)
        assert case.count > 0
        self._check_bits_and_algebra(case, converting=len(case.pattern.vertices) < 5)
        self._check_listing(case)
        self._check_interpreted(case)
        assert self._query(case).using(algebra=False).mappings().count() == len(case.mappings)
        assert self._query(case, filtering=False).using(algebra=False).count() == case.count
        case.check_count_by(self._query(case, converting=False), seed % len(case.pattern.vertices))

    @_VARIANTS
    @pytest.mark.parametrize("index", [0, 1, 2, 5, 6, 7, 8, 13, 20])
    def test_counts_by_vertex(self, index: int, induced: bool) -> None:
        case = cases.atlas_case(index, induced)
        for position in {0, len(case.pattern.vertices) - 1}:
            query = self._query(case, converting=index < 10).using(threads=_MORE_THAN_CORES)
            case.check_count_by(query, position)

    @pytest.mark.parametrize("index", [3, 7, 20])
    def test_every_mapping_and_limits(self, index: int) -> None:
        case = cases.atlas_case(index, False)
        query = self._query(case)
        assert sorted(query.mappings()) == sorted(case.mappings)
        assert query.first() in case.mappings
        for limit in (0, 1, 7, case.count, case.count + 1):
            assert query.limit(limit).count() == min(limit, case.count)
            rows = {oracle.representative(row, case.group) for row in query.limit(limit)}
            assert len(rows) == min(limit, case.count)
            assert rows <= set(case.mappings)

    @pytest.mark.parametrize("switch", _SWITCHES)
    def test_each_optimisation_can_be_switched_off(self, switch: str) -> None:
        changed = False
        for index, induced in ((7, False), (20, False), (29, True), (30, False)):
            case = cases.atlas_case(index, induced)
            query = self._query(case, **{switch: False}).using(algebra=not induced)
            assert query.count() == query.using(memory_limit=2048).count() == case.count
            changed |= query.source() != tuned(query, **{switch: True}).source()
        # A set of kernels may have turned the mechanism off already.
        assert changed or "kernels" in self.options

    @pytest.mark.parametrize(("switch", "bitsets"), [("deferring", False), ("short_merges", True)])
    def test_each_run_time_choice_can_be_switched_off(self, switch: str, bitsets: bool) -> None:
        case = cases.atlas_case(29, True)
        query = self._query(case, **{switch: False}).using(bitsets=bitsets, algebra=False)
        assert query.count() == case.count

    @_VARIANTS
    @pytest.mark.parametrize("text", _DENSE)
    def test_wide_rows(self, text: str, induced: bool) -> None:
        case = _hub_case(text, induced)
        query = self._query(case).using(algebra=False)
        assert query.count() == query.using(memory_limit=1 << 17).count() == case.count > 0
        case.check_listing(query)
        case.check_count_by(query, 0)

    @_VARIANTS
    @pytest.mark.parametrize("text", _DENSE[1:])
    def test_matrices_built_deeper_in(self, text: str, induced: bool) -> None:
        case = _hub_case(text, induced)
        query = self._query(case, retrying="always").using(algebra=False, threads=_MORE_THAN_CORES)
        assert query.count() == query.using(memory_limit=1 << 15).count() == case.count > 0
        case.check_listing(query)

    @_VARIANTS
    def test_wide_rectangular_rows(self, induced: bool) -> None:
        """These have too many matches for the oracle, so plain merges stand in for it."""
        for pattern in ("square", "house"):
            query = gm.match(gm.Graph.from_edges(cases.hub_graph().edges), pattern)
            query = (query.induced() if induced else query).using(algebra=False)
            expected = query.using(aux="none", kernels="scalar").count()
            assert forced(query.using(**self.options)).count() == expected > 0

    @_STARTS
    def test_counts_past_64_bits(self, interpreting: bool) -> None:
        leaves = 3000
        star = gm.Graph.from_edges([(0, leaf) for leaf in range(1, leaves + 1)])
        for size in (8, 20):
            query = gm.match(star, gm.patterns.star(size)).using(**self.options)
            query = tuned(query, interpreting=interpreting)
            assert query.count() == comb(leaves, size - 1) > 1 << 64
        counts = query.count_by("a")
        assert (counts[0], counts[1]) == (comb(leaves, 19), 0)

    @_STARTS
    @pytest.mark.parametrize("pattern", ["a", "a-b", "triangle"])
    def test_empty_graphs(self, pattern: str, interpreting: bool) -> None:
        for vertices in (0, 3):
            query = gm.match(nx.empty_graph(vertices), pattern).using(**self.options)
            query = tuned(query, interpreting=interpreting)
            expected = vertices if pattern == "a" else 0
            assert query.count() == len(query.to_numpy()) == query.count_by("a").sum() == expected
