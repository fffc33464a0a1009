from itertools import permutations

import pytest

import gm
from gm.frontend.query import tuned

KARATE = gm.datasets.karate()
TAILED = gm.match(KARATE, "a-b-c-a, c-d")


@pytest.mark.parametrize("order", [o for o in permutations("abcd") if set(o[:3]) != set("abd")])
def test_any_connected_order_runs_as_given(order):
    if set(order[:2]) in ({"a", "d"}, {"b", "d"}):
        with pytest.raises(gm.QueryError, match=f"{order[1]} has no neighbour before it"):
            TAILED.using(order=order)
        return
    query = TAILED.using(order=list(order))
    assert f"order: {', '.join(order)}\n" in query.explain()
    assert query.count() == tuned(query, interpreting=False).count() == len(query.to_numpy()) == 924
    assert query.count_by("d").tolist() == TAILED.count_by("d").tolist()


def test_an_order_means_plain_loops_until_it_is_taken_back():
    paths = gm.match(gm.datasets.power_law(2000, 20000), "a-b-c-d-e-f")
    ordered = paths.using(order=["c", "d", "b", "e", "a", "f"])
    assert (len(ordered.plan().terms), ordered.plan().methods) == (1, ())
    assert ordered.using(order=None).plan().methods == paths.plan().methods != ()


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (["a", "b", "c"], "lacks d"),
        (["a", "a", "b", "c", "d"], "repeats a"),
        (["a", "b", "c", "x"], "no vertex 'x'"),
        ("abcd", "must be a list"),
        (set("abcd"), "must be a list"),
        (3, "must be a list"),
    ],
)
def test_a_bad_order_is_named(order, message):
    with pytest.raises(gm.QueryError, match=message):
        TAILED.using(order=order)


def test_a_census_has_no_one_order():
    with pytest.raises(gm.QueryError, match="one pattern"):
        gm.motifs(KARATE, 3, order=["a", "b", "c"])


def test_the_loop_ir_is_the_same_for_every_backend():
    texts = {TAILED.using(backend=name).source(language="ir") for name in ("llvm", "cppyy_tbb")}
    assert len(texts) == 1
    assert "roots(" in texts.pop()
    assert TAILED.source() == TAILED.source(language=None) != TAILED.source(language="ir")
    with pytest.raises(gm.QueryError, match='language must be "ir"'):
        TAILED.source(language="rust")


def test_a_query_is_true_and_says_how_to_ask():
    with pytest.warns(gm.Note, match=r"exists\(\)"):
        assert gm.match(KARATE, "9-clique")
