"""What is made for a query is made once, and serves no query that it does not suit."""

from collections import Counter
from itertools import combinations

import pytest

import gm
from gm.driver import pipeline, short_path, tiered_plan
from gm.frontend.query import tuned
from gm.graph.views import Views
from tests.using import complete, query


@pytest.fixture
def made(monkeypatch):
    """How often each of these steps has been taken."""
    steps = Counter()

    def count(owner, name):
        step = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, **k: steps.update([name]) or step(*a, **k))

    count(pipeline, "formulas_for")
    count(tiered_plan, "lowering_of")
    count(short_path, "encode")
    count(short_path.ShortPath, "values")
    count(Views, "domain")
    count(Views, "_filtered")
    return steps


def arcs():
    edges = [(u, v) for u in range(12) for v in range(12) if (u + 2 * v) % 3 and u != v]
    return gm.Graph.from_edges(edges, directed=True, labels={v: "xy"[v % 2] for v in range(12)})


def test_a_query_that_is_asked_again_makes_nothing_again(made):
    graph = arcs()
    first, again = (tuned(query(graph, "a:x->b->c:y"), interpreting=False) for _ in range(2))
    count, steps = first.count(), made.copy()
    assert steps.keys() == {"formulas_for", "lowering_of", "domain", "_filtered"}
    assert (again.count(), made) == (count, steps)
    assert again.plan() is first.plan()


def test_the_short_path_encodes_a_pattern_once_for_all_graphs_and_pins(made):
    assert query(arcs(), "a->b->c->d, a->d").where(a=1).count() > 0
    made.clear()
    assert query(arcs(), "a->b->c->d, a->d").where(a=2).count() > 0
    assert (made["values"], made["encode"]) == (1, 0)


def test_pins_that_hold_others_do_not_share_the_plan_of_equal_pins():
    edges = query(complete(4), "a-b")
    assert [edges.where(a=a, b=[0, 1, 2]).count() for a in ([0, 1, 2], [0])] == [3, 2]


def test_the_short_path_is_not_tried_again_where_it_gave_up(made):
    paths = query(gm.Graph.from_edges(list(combinations(range(40), 2))), "6-path")
    assert paths.count() == paths.count()
    assert made["values"] == 1


def test_code_without_counters_does_not_serve_a_profile():
    triangles = tuned(query(arcs(), "triangle"), interpreting=False)
    triangles.count()
    assert sum(triangles.using(profile=True).run().stats.scanned) > 0


def test_code_does_not_serve_kernels_that_replace_its_own():
    triangles = query(arcs(), "triangle", bitsets=False)
    counts = []
    for answer in (0, 1):
        gm.kernels.register("mine", intersect_count=lambda _, a, na, b, nb, n=answer: na.type(n))
        counts.append(triangles.using(kernels="mine").count())
    assert counts[0] == 0 < counts[1]


def test_a_mask_for_one_least_degree_does_not_serve_another():
    edges = [(0, 1), (1, 2), (2, 0), (2, 3)]
    graph = gm.Graph.from_edges(edges, labels=dict.fromkeys(range(4), "x"))
    counts = [tuned(query(graph, p), short_path=False).count() for p in ("a:x-b-c-a", "a:x-b")]
    assert counts == [3, 8]
