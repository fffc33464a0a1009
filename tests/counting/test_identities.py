"""The algebra against the oracle, with no compiler."""

from collections import Counter
from itertools import combinations
from math import comb, factorial

import numpy as np
import pytest

import gm
from gm.conformance import cases, oracle
from gm.counting import conversion
from gm.counting.conversion import without_free_pairs, without_non_edges
from gm.counting.evaluate import evaluate
from gm.counting.overlaps import quotients
from gm.plan.shape import FREE
from gm.scheduler.symmetry import canonical
from tests.planning import shape, social_graph

GRAPH = cases.atlas_case(0, False).data


def mappings(wanted):
    names = [f"v{v}" for v in range(len(wanted))]
    pairs = {
        (names[u], names[v]): wanted.links[u][v] for u, v in combinations(range(len(wanted)), 2)
    }
    edges = [pair for pair, link in pairs.items() if link.joins]
    non_edges = [pair for pair, link in pairs.items() if not link.joins and link != FREE]
    return len(oracle.mappings(GRAPH, oracle.Pattern(names, edges, non_edges=non_edges)))


def total(parts):
    return sum(times * mappings(part) for part, times in parts.items())


@pytest.mark.parametrize("text", ["wedge", "4-path", "square", "house", "a-b-c-d, a!-c", "bowtie"])
def test_conversions(text):
    loose, tight = shape(text), shape(text, induced=True)
    assert total(without_non_edges(tight)) == mappings(tight) > 0
    assert total(without_free_pairs(loose, arcs=False)) == mappings(loose)


def test_a_clique_has_nothing_to_convert_and_a_long_path_too_much():
    assert without_non_edges(shape("5-clique", induced=True)) is None
    assert without_free_pairs(shape("8-path"), arcs=False) is None


@pytest.mark.parametrize("text", ["4-path", "square", "house", "5-star", "5-cycle"])
def test_homomorphisms_are_the_mappings_of_all_quotients(text):
    wanted = shape(text)
    adjacency = np.zeros((100, 100), dtype=np.int64)
    for u, v in GRAPH.edges:
        adjacency[u, v] = adjacency[v, u] = 1
    edges = [(u, v) for u, v in combinations(range(len(wanted)), 2) if wanted.links[u][v].joins]
    homomorphisms = np.einsum(*(x for edge in edges for x in (adjacency, edge)), [], optimize=True)
    assert homomorphisms == mappings(wanted) + total(quotients(wanted, wanted.joined))


def test_twins_are_merged_by_counting_not_by_listing():
    leaves = 9
    text = ", ".join(
        ["a-b", *(f"a-x{i}" for i in range(leaves)), *(f"b-y{i}" for i in range(leaves))]
    )
    wanted = shape(text)
    xs, ys = (((1 << leaves) - 1) << start for start in (2, 2 + leaves))
    apart = [
        wanted.everything & ~(1 << v) & ~(ys if xs >> v & 1 else xs if v > 1 else 0)
        for v in range(20)
    ]
    ways = Counter({len(part): times for part, times in quotients(wanted, apart).items()})
    assert ways == {20 - j: comb(leaves, j) ** 2 * factorial(j) for j in range(1, leaves + 1)}


def test_edges_with_different_labels_are_never_merged():
    wanted = shape("a-[x]-b-[y]-c")
    assert quotients(wanted, wanted.joined) is None
    wanted = shape("a-[x]-b-[x]-c")
    assert quotients(wanted, wanted.joined) == {canonical(shape("a-[x]-b")): 1}
    wanted = shape("a:x-b-c:y")
    assert quotients(wanted, wanted.joined) == {}


def test_terms_that_do_not_add_up_are_an_error_not_a_count():
    formula = gm.match(social_graph(), "20-star").plan()
    with pytest.raises(gm.BackendError, match="do not add up"):
        evaluate(formula, [np.array([7], dtype=np.uint64)])


def test_a_hopeless_conversion_is_not_begun(monkeypatch):
    monkeypatch.setattr(conversion, "canonical", lambda _: pytest.fail("it began"))
    assert conversion.without_non_edges(shape("12-star", induced=True)) is None
