"""What the policies do at run time, seen in the elements scanned and the memory held."""

from itertools import combinations
from math import comb

import pytest

import gm
from gm.conformance.forcing import forced
from gm.frontend.query import tuned
from tests.planning import social_graph


def run(pattern="P3", settings=None, graph=None, **options):
    query = gm.match(graph or social_graph(), pattern).induced()
    options = {"backend": "llvm", "threads": 1, "algebra": False, "bitsets": False} | options
    return tuned(query.using(profile=True, **options), probes=False, **settings or {}).run()


def test_pruning_moves_the_scanning_to_shorter_lists():
    none, online = run(aux="none"), run()
    assert none.count == online.count
    assert (none.stats.scanned.pruned, none.stats.aux_bytes) == (0, (0,))
    assert online.stats.scanned.pruned > 0
    assert online.stats.aux_bytes[0] > 0
    assert online.stats.scanned.adjacency < none.stats.scanned.adjacency / 2


def test_the_cost_model_spares_the_pruning_that_would_not_pay():
    sparse = gm.datasets.power_law(5000, 20000, exponent=3.5, closure=0.02)
    eager, online = (run("4-clique", graph=sparse, aux=aux) for aux in ("eager", "online"))
    assert eager.count == online.count
    assert sum(online.stats.scanned) < sum(eager.stats.scanned)


def test_deferred_lists_are_pruned_when_first_read():
    hubs = gm.datasets.power_law(20000, 60000, closure=0)
    deferring, not_deferring = (run("P3", {"deferring": on}, hubs) for on in (True, False))
    assert deferring.count == not_deferring.count
    assert deferring.stats.scanned.pruned > not_deferring.stats.scanned.pruned


def test_reuse_builds_from_pruned_lists():
    reusing, fresh = (run("5-clique", aux="eager", reuse=reuse) for reuse in (True, False))
    assert reusing.count == fresh.count
    assert reusing.stats.scanned.adjacency < fresh.stats.scanned.adjacency


@pytest.mark.parametrize("bitsets", [False, True])
@pytest.mark.parametrize("limit", [0, 1000, 5000])
def test_the_memory_limit_holds_by_falling_back(limit, bitsets):
    free, tight = (run(bitsets=bitsets, threads=2, memory_limit=m) for m in (None, limit))
    assert tight.count == free.count
    assert sum(tight.stats.aux_bytes) <= limit < sum(free.stats.aux_bytes)


def test_bits_take_over_from_lists():
    bits, lists = run(bitsets=True), run()
    assert bits.count == lists.count
    assert bits.stats.scanned.bit_words > 0 == lists.stats.scanned.bit_words
    assert bits.stats.scanned.prefix < lists.stats.scanned.prefix / 10


def test_under_a_hub_too_large_for_a_matrix_smaller_ones_are_built():
    # The greedy order begins at the pinned hub.
    cliques = [pair for v in range(1, 18000, 12) for pair in combinations(range(v, v + 12), 2)]
    hub = gm.Graph.from_edges([*((0, v) for v in range(1, 18001)), *cliques])
    query = gm.match(hub, "5-clique").where(a=0).using(backend="llvm", algebra=False, profile=True)
    retried, plain = (
        forced(query, searching=False, retrying=when).run() for when in ("under hubs", "never")
    )
    assert retried.count == plain.count == 1500 * comb(12, 4)
    assert retried.stats.scanned.bit_words > 0 == plain.stats.scanned.bit_words
