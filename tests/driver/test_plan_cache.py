import time

import networkx as nx
import numpy as np
import pytest

import gm
from gm.conformance.forcing import LIFTED, forced
from gm.cost.cardinality import model_for, model_of
from gm.cost.survey import CoarseSurvey
from gm.counting import conversion
from gm.driver import identity
from gm.driver.cache import memo
from gm.driver.cache.codec import from_json, to_json
from gm.driver.options import Options
from gm.driver.pipeline import Driver
from gm.driver.planning import cached
from gm.driver.planning.formulas import FormulaPlanner
from gm.driver.target import Target
from gm.frontend.query import question_of, tuned
from gm.graph.graph import data_of
from gm.plan.plan import Sink
from gm.settings import Settings
from tests.planning import shape


@pytest.fixture
def planned(monkeypatch, tmp_path):
    """Has an item for each time that the planner ran. `forget` stands for a new process."""

    class Planned(list):
        def forget(self):
            monkeypatch.setattr(cached, "_FORMULAS", memo.Memo("formulas", 8))

    runs, formulas = Planned(), FormulaPlanner.formulas
    monkeypatch.setattr(FormulaPlanner, "formulas", lambda *a: runs.append(1) or formulas(*a))
    monkeypatch.setenv("GM_CACHE_DIR", str(tmp_path))
    runs.forget()
    return runs


def formula(graph, pattern="house", **settings):
    question = question_of(tuned(gm.match(graph, pattern), **settings))
    return question.driver().plan((question.target,), Sink.COUNT)[0]


def regular(seed, degree=8, size=500):
    return gm.Graph.from_networkx(nx.random_regular_graph(degree, size, seed=seed))


def ring(size=500, reach=4):
    return nx.circulant_graph(size, range(1, reach + 1))


def lattice(size=500, reach=4):
    return gm.Graph.from_networkx(ring(size, reach))


def test_a_later_process_reads_the_same_plan(planned):
    first = formula(lattice())
    assert formula(lattice()) is first
    planned.forget()
    assert formula(lattice()) == first
    assert len(planned) == 1


def test_like_graphs_share_a_plan_but_no_count(planned):
    counts = [tuned(gm.match(lattice(n), "diamond"), short_path=False).count() for n in (500, 520)]
    assert counts == [500 * 34, 520 * 34]
    assert len(planned) == 1


def test_a_plan_does_not_depend_on_which_graph_came_first(planned):
    assert formula(lattice(500)) == formula(lattice(520), caching=False)
    assert len(planned) == 2


def test_unlike_graphs_share_none(planned):
    for graph in (lattice(), regular(1), lattice(reach=12), lattice(size=4000)):
        formula(graph)
    assert len(planned) == 4


def test_the_algebra_of_a_census_serves_an_unlike_graph(planned, monkeypatch):
    options = Options(settings=Settings(thresholds=LIFTED, searching=False))
    targets = tuple(Target(shape(pattern, induced=True)) for pattern in gm.patterns.connected(4))
    expected = Driver(data_of(graph := regular(1)), options).plan(targets, Sink.COUNT)
    monkeypatch.setattr(conversion, "_expand", lambda *_: pytest.fail("it was derived again"))
    other = Driver(data_of(larger := regular(1, size=4000)), options).plan(targets, Sink.COUNT)
    assert len(planned) == 2, (graph, larger)
    assert [len(each.terms) for each in other] == [len(each.terms) for each in expected]
    assert max(len(each.terms) for each in other) > 3


def test_with_much_at_stake_nothing_is_rounded():
    data = data_of(lattice())
    assert model_for(data, [shape("12-path")], 1e8) is model_of(data)
    assert model_for(data, [shape("house")], 1e8) is not model_of(data)


def test_the_shares_of_the_labels_that_are_named_count(planned):
    for rare, other in [(10, "y"), (10, "z"), (250, "y")]:
        network = ring()
        nx.set_node_attributes(network, {v: "x" if v < rare else other for v in network}, "label")
        formula(gm.Graph.from_networkx(network, label="label"), "a:x-b-c-a")
    assert len(planned) == 2


def test_the_share_of_mutual_arcs_counts(planned):
    edges = list(ring().edges)
    for mutual in (0, 1000):
        arcs = edges + [(v, u) for u, v in edges[:mutual]]
        formula(gm.Graph.from_edges(arcs, directed=True), "a->b->c")
    assert len(planned) == 2


@pytest.mark.parametrize("degree", [1, 15, 16, 17, 255, 256, 4000])
def test_a_rounded_degree_still_bounds_the_entries_of_tables(degree):
    data = data_of(graph := gm.Graph.from_edges([(0, v + 1) for v in range(degree)]))
    assert CoarseSurvey(model_of(data).survey).statistics.max_degree >= degree, graph


def test_nothing_is_kept_for_pins_or_with_the_switch_off(planned, tmp_path):
    formula(lattice(), caching=False)
    question = question_of(gm.match(lattice(), "a-b-c-a").where(a=3))
    question.driver().plan((question.target,), Sink.COUNT)
    assert len(planned) == 2
    assert not (tmp_path / "plans").exists()


@pytest.mark.parametrize("harm", ["truncated", "foreign", "other code", "upgraded"])
def test_a_bad_entry_costs_only_time(planned, tmp_path, monkeypatch, harm):
    first = formula(lattice())
    (entry,) = (path for path in (tmp_path / "plans").rglob("*") if path.is_file())
    if harm == "truncated":
        entry.write_bytes(entry.read_bytes()[:-9])
    elif harm == "foreign":
        memo._STORE.write(entry.name, b'[["Popen"]]')
    elif harm == "other code":
        monkeypatch.setattr(memo, "identity", lambda: "gm 0")
    else:
        monkeypatch.setattr(identity, "_IMPORTED", 0)
        monkeypatch.setattr(identity, "_sources", identity._sources.__wrapped__)
    planned.forget()
    assert formula(lattice()) == first
    assert len(planned) == 2


@pytest.mark.parametrize("pattern", ["house", "6-cycle", "P7", "a-b-c-a, a-d-e"])
def test_formulas_survive_json(pattern):
    question = question_of(forced(gm.match(lattice(), pattern)))
    formulas = question.driver().plan((question.target,), Sink.COUNT)
    assert from_json(to_json(formulas)) == formulas


def test_json_keeps_equal_numbers_apart():
    value = (1, 1.0, True, np.float64(2), float("inf"), (1,), (1.0,), "\ud800", None)
    assert repr(from_json(to_json(value))) == repr((*value[:3], 2.0, *value[4:]))


@pytest.mark.parametrize("text", ["", "[]", "3", '[["tuple",5]]', '[["Plan"]]', '[0,["Sink",0]]'])
def test_other_json_is_refused(text):
    with pytest.raises(ValueError, match=r"gm wrote|Expecting"):
        from_json(text)


def test_a_timeout_stops_the_planner(planned, monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    with pytest.raises(gm.Timeout) as raised:
        gm.motifs(lattice(2000, 20), 6, timeout=20)
    assert "formulas" in [entry.name for entry in raised.traceback]
    assert next(ticks) < 30


def test_an_interrupted_planner_leaves_nothing_behind(planned, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    graph = lattice()
    with monkeypatch.context() as patch:
        patch.setattr(FormulaPlanner, "enumerated", interrupt)
        with pytest.raises(KeyboardInterrupt):
            formula(graph, "4-clique")
    assert formula(graph, "4-clique") == formula(lattice(), "4-clique", caching=False)
