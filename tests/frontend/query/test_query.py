import pickle
from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np
import pytest

import gm
from gm.conformance.forcing import forced
from gm.frontend.query import tuned
from tests.using import complete, endless, query, star

KARATE = gm.datasets.karate()
TRIANGLES = query(KARATE, "triangle")


def test_refining_leaves_the_query_as_it_was():
    wedges = query(KARATE, "wedge")
    refined = [wedges.induced(), wedges.mappings(), wedges.limit(7), wedges.where(a=11)]
    assert [each.count() for each in refined] == [393, 1056, 7, 15]
    assert wedges.count() == 528
    with pytest.raises(AttributeError):
        wedges.anything = 1


def test_nothing_runs_until_a_result_is_asked_for():
    reports = []
    lazy = endless(progress=reports.append).induced().mappings().where(a=0)
    iter(lazy), lazy.batches(), lazy.plan()
    assert repr(lazy).endswith("induced, mappings, a pinned>")
    assert reports == []


@pytest.mark.parametrize(
    ("name", "values"),
    {
        "backend": ["gpu", None, 3],
        "threads": [0, -1, 1.0, True, "2", 10**6],
        "aux": ["lazy", None, False, ["none"]],
        **{name: [1, "no", None] for name in ("reuse", "nested", "bitsets", "algebra", "profile")},
        "kernels": ["fast", 1],
        "memory_limit": [-1, 1.5, "1G"],
        "timeout": [0, -1, float("nan"), "1", True],
        "progress": ["yes", 1],
        "cluster": ["", 8786, np.arange(3)],
        "checkpoint": ["", 3, np.arange(3)],
    }.items(),
)
def test_a_bad_option_is_refused_by_name(name, values):
    for value in values:
        with pytest.raises(gm.QueryError, match=name):
            TRIANGLES.using(**{name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda q: q.using(thread=2), "did you mean threads"),
        (lambda q: q.using(settings=None), "unknown option"),
        (lambda q: q.limit(-1), "whole number"),
        (lambda q: q.limit(2.0), "whole number"),
        (lambda q: q.limit(None), "whole number"),
        (lambda q: q.where(z=1), "no vertex 'z'; it has a, b, c"),
        (lambda q: q.where(a=99), "cannot pin a to 99.*0, 1, 2 and so on"),
        (lambda q: q.where(a=[1, None]), "cannot pin a to None"),
        (lambda q: q.where(a=[[1]]), "cannot pin a"),
        (lambda q: q.count_by("z"), "no vertex 'z'"),
        (lambda q: q.write("out.csv", raw="no"), "True or False"),
        (lambda q: q.using(checkpoint="state").to_numpy(), "keeps counts"),
        (lambda q: gm.Query(KARATE), "gm.match"),
    ],
)
def test_a_bad_argument_is_refused(call, message):
    with pytest.raises(gm.QueryError, match=message):
        call(TRIANGLES)


@pytest.mark.parametrize(
    "options",
    [
        {"threads": np.int8(3)},
        {"timeout": 10**400},
        {"timeout": float("inf")},
        {"timeout": Fraction(121, 2)},
        {"memory_limit": 0},
        {"memory_limit": 10**30},
        {"progress": None},
    ],
)
def test_unusual_options_are_taken(options):
    assert TRIANGLES.using(**options).count() == forced(TRIANGLES.using(**options)).count() == 45


@pytest.mark.parametrize(("limit", "expected"), [(0, 0), (1, 1), (44, 44), (46, 45), (10**400, 45)])
def test_every_result_keeps_to_the_limit(limit, expected):
    limited = TRIANGLES.using(threads=3).limit(limit)
    assert limited.count() == forced(limited).count() == expected
    assert len(set(limited)) == len(limited.to_numpy()) == len(limited.to_arrow()) == expected
    assert len(forced(limited).to_numpy()) == expected
    assert limited.count_by("a").sum() == 3 * expected
    assert limited.exists() is (expected > 0)
    assert limited.limit(10).count() == min(expected, 10)


@pytest.mark.parametrize("settings", [{}, {"short_path": False}, {"interpreting": False}])
def test_a_limit_stops_the_search(settings):
    many = tuned(endless(timeout=30), **settings)
    assert many.exists()
    assert len(set(many.first())) == 8
    assert [many.limit(n).count() for n in (0, 1000)] == [0, 1000]
    assert many.limit(1000).to_numpy().shape == (1000, 8)


def test_no_match():
    none = query(KARATE, "6-clique")
    assert (none.first(), none.exists(), list(none)) == (None, False, [])
    assert none.to_numpy().shape == none.to_pandas().shape == none.to_arrow().shape == (0, 6)


@pytest.mark.parametrize("pins", [[0, 33], (0, 33), {0, 33}, np.array([0, 33]), ["0", "33"]])
def test_pinning_to_several(pins):
    pinned = TRIANGLES.where(a=pins)
    assert Counter(match.a for match in pinned) == {0: 18, 33: 15}
    assert pinned.count() == 33


def test_pins_narrow_each_other():
    assert TRIANGLES.where(a=[0, 33]).where(a=range(5)).count() == 18
    assert TRIANGLES.where(a=0).where(a=1).count() == TRIANGLES.where(a=[]).count() == 0
    assert TRIANGLES.where(a=0, b=0).count() == 0


@pytest.mark.parametrize(("vertex", "symmetric"), [("a", "a"), ("b", "bc"), ("d", "d")])
def test_count_by_agrees_with_the_listing(vertex, symmetric):
    tailed = query(KARATE, "a-b-c-a, a-d")
    for each, roles in (tailed, symmetric), (tailed.mappings(), vertex):
        played = Counter(getattr(match, role) for match in each for role in roles)
        expected = [played[vertex_id] for vertex_id in KARATE.ids]
        assert each.count_by(vertex).tolist() == expected
        assert each.limit(10**6).count_by(vertex).tolist() == expected


def test_counts_past_64_bits():
    stars = query(star(3000), "12-star")
    assert stars.count() == comb(3000, 11) > 2**64
    assert stars.count_by("a")[0] == comb(3000, 11)
    assert stars.limit(2**70).count() == 2**70


def test_matches_are_named_tuples_whatever_the_names():
    match = query(complete(6), "count-class-7-_x-ª-a").first()
    assert match._fields == ("count", "_1", "_2", "_3", "_4", "a")
    assert sorted(match) == list(range(6))
    assert all(type(vertex_id) is int for vertex_id in match)


def test_the_result_of_a_run():
    squares = query(gm.datasets.power_law(300, 3000), "square", threads=3, aux="eager").induced()
    result = forced(squares.using(profile=True, algebra=False, bitsets=False)).run()
    assert (result.count, result.backend) == (squares.count(), "llvm")
    assert min(result.plan_seconds, result.compile_seconds, result.run_seconds) > 0
    assert len(result.stats.aux_bytes) == len(result.stats.thread_seconds) == 3
    assert result.stats.scanned.adjacency > 0
    assert squares.run().stats.scanned is None


def test_explain_and_source():
    assert "backend: llvm" in TRIANGLES.explain()
    assert "for a in V" in TRIANGLES.explain()
    assert "define" in TRIANGLES.source()
    assert "namespace" in TRIANGLES.using(backend="cppyy_tbb").source()


def test_pickling(tmp_path):
    KARATE.save(tmp_path / "karate.gmg")
    pattern = gm.Pattern.parse("a:officer-b-c-a")
    pinned = query(gm.read(tmp_path / "karate.gmg"), pattern).where(b=33)
    things = KARATE, pattern, pinned, pinned.first(), pinned.run()
    graph, *copies = pickle.loads(pickle.dumps(things))
    assert query(graph, "triangle").count() == 45
    assert copies[0] == pattern
    assert copies[1].count() == copies[3].count == pinned.count() > 0
    assert copies[2].b == 33


@pytest.mark.parametrize("label", [1.0, b"1", "1", 1])
def test_a_label_has_the_same_text_in_a_pattern_as_in_a_graph(label):
    graph = gm.Graph.from_edges([(0, 1)], labels={0: label})
    for wanted in (1.0, b"1", "1", 1, [1.0]):
        assert gm.match(graph, gm.Pattern().vertex("a", label=wanted)).count() == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: gm.Pattern.read(3),
        lambda: gm.datasets.karate().save(None),
        lambda: gm.datasets.power_law(10, 10, seed=-1),
        lambda: gm.Graph.from_edges([(0, 1)], directed="no"),
    ],
)
def test_arguments_of_the_wrong_kind(call):
    with pytest.raises(gm.Error, match=", not "):
        call()


def test_explain_says_what_will_run():
    graph = gm.Graph.from_edges([(0, 1), (1, 2), (2, 1)], directed=True)
    query = forced(gm.match(graph, "a->b->c").using(threads=2))
    assert "T2: the loops for a<->b" in query.explain()
    assert "(heavy roots cut into parts)" in query.using(backend="llvm").explain()
    assert "(nested parallelism)" in query.using(backend="cppyy_tbb").explain()
    assert gm.match(graph, "hub-star").count() == 2


@pytest.mark.parametrize(
    ("container", "edges"),
    [
        (([0, 2, 4, 6], [1, 2, 0, 2, 0, 1]), 3),
        ((np.array([0, 1, 2]), np.array([1, 0])), 1),
        (((0, 2), (2, 1)), 2),
    ],
)
def test_a_tuple_is_csr_arrays_unless_it_is_two_edges(container, edges):
    assert gm.match(container, "a-b").count() == edges
