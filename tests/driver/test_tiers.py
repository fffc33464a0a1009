"""When gm compiles, seen in what it asks of a backend. The conformance suite checks the answers."""

import time
from math import comb, inf

import pytest

import gm
from gm.backends.llvm.backend import LlvmBackend
from gm.cost.thresholds import THRESHOLDS
from gm.frontend.query import tuned
from gm.settings import Tier
from tests.planning import social_graph
from tests.using import complete

# So that no decision here depends on how busy the machine is.
PATIENT = THRESHOLDS._replace(interpreting_share=1e6, hopeless_interpreting=inf, short_work=1e9)


@pytest.fixture
def asked(own_backends, monkeypatch, tmp_path):
    """What the backend "spy" has been asked to compile, apart from the interpreter."""
    requests = []

    class Spy(LlvmBackend):
        def has_compiled(self, program, kernels):
            return not program.routines

        def compile(self, program, kernels, quick):
            requests.extend(["quick" if quick else "optimised"] * bool(program.routines))
            return super().compile(program, kernels, quick)

        def optimise(self, program, kernels):
            requests.append("aside")
            return super().optimise(program, kernels)

    gm.backends.register("spy", Spy)
    return requests


def spied(graph, pattern, thresholds=PATIENT, **settings):
    return tuned(gm.match(graph, pattern).using(backend="spy"), thresholds=thresholds, **settings)


def test_a_formula_of_little_work_compiles_nothing(asked):
    query = spied(social_graph(), "6-path")
    result = query.run()
    assert len(query.plan().terms) > 1
    assert (result.tier, asked) == ("interpreted", [])
    assert result.count == tuned(query, tier=Tier.QUICK).count()


def test_much_work_starts_on_quick_code(asked):
    never = THRESHOLDS._replace(evidence=inf)
    result = spied(complete(90), "6-clique", never).run()
    assert (result.count, result.tier, asked) == (comb(90, 6), "quick", ["quick"])


def test_code_that_is_used_again_and_again_is_optimised_aside(asked):
    eager = THRESHOLDS._replace(evidence=inf, reuse_share=0)
    query, deadline = spied(complete(20), "4-clique", eager, interpreting=False), time.time() + 60
    assert (query.run().tier, asked) == ("quick", ["quick"])
    while (result := query.run()).tier != "optimised":
        assert time.time() < deadline
        time.sleep(0.05)
    assert (result.count, asked) == (comb(20, 4), ["quick", "aside"])


def test_a_failure_to_optimise_leaves_the_quick_code_running(asked, monkeypatch):
    monkeypatch.setattr("sys.executable", "/no/such/python")
    eager = THRESHOLDS._replace(reuse_share=0)
    query = spied(complete(20), "a-b-c-a, c-d-e-c", eager, interpreting=False, algebra=False)
    results = [query.run() for _ in range(4)]
    assert {(r.count, r.tier) for r in results} == {(15 * comb(20, 5), "quick")}


@pytest.mark.parametrize("recovering", [True, False])
def test_a_plan_that_overruns_a_tiny_estimate_gets_its_auxiliary_graphs(recovering):
    clique = [(u, v) for u in range(26) for v in range(u)]
    graph = gm.Graph.from_edges([*clique, *((v, v + 1) for v in range(25, 3000))])
    blind = THRESHOLDS._replace(negligible_iterations=inf, quick_below=inf, refuting_factor=0)
    blind = blind._replace(hopeless_interpreting=inf, interpreting_share=0.01)
    query = gm.match(graph, "10-clique").using(backend="llvm", threads=1)
    query = tuned(query, thresholds=blind, recovering=recovering)
    result = query.run()
    assert query.plan().terms[0].plan.matrix is None
    assert (result.count, result.stats.aux_bytes[0] > 0) == (comb(26, 10), recovering)


@pytest.fixture
def unplanned(monkeypatch):
    monkeypatch.setattr("gm.cost.survey.measure", lambda _: pytest.fail("it sampled the graph"))
    monkeypatch.setattr("gm.runtime.running.start", lambda _: pytest.fail("it started a thread"))


@pytest.mark.usefixtures("unplanned")
def test_small_work_needs_no_statistics_and_no_threads():
    karate = gm.datasets.karate()
    houses = gm.match(karate, "house")
    assert (houses.count(), len(houses.to_numpy()), houses.count_by("a").sum() > 0) == (
        781,
        781,
        True,
    )
    assert gm.motifs(karate, 4)["4-clique"] == 11
    assert gm.orbits(karate, 4)[:, 3].sum() == 3 * 45
    assert gm.match(social_graph(), "house").exists()


@pytest.mark.usefixtures("unplanned")
def test_a_pinned_query_makes_no_array_as_long_as_the_graph():
    import tracemalloc

    size = 300_000
    ring = [(v, (v + step) % size) for v in range(size) for step in (1, 2)]
    graph = gm.Graph.from_edges(ring, labels=dict.fromkeys(range(size), "x"))
    triangles = gm.match(graph, "a-b-c-a, b:x")
    assert triangles.where(a=5).count() == 6
    tracemalloc.start()
    counts = [triangles.where(a=v, c=[v + 1, v + 2, 0]).count() for v in range(10, 20)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert counts == [3] * 10
    assert peak < size // 2


@pytest.mark.parametrize(
    "pins",
    [
        {"a": 0, "b": [1, 2]},
        {"a": [0, 1], "b": [0, 1]},
        {"a": [0, 1], "b": [1, 2]},
        {"a": 3, "b": 3},
    ],
)
def test_pins_that_overlap_alike_share_a_plan_and_others_do_not(pins):
    query = gm.match(complete(6), "a-c-b, c-d").where(**pins)
    assert query.count() == len(query.to_numpy()) == tuned(query, interpreting=False).count()
