from functools import partial

import pytest

import gm
from benchmarks.harness.plans import Ran, alternatives, confirm, run_formula, seeded_queries
from benchmarks.prices import Sample, fit_all, predicted, price_of, report
from gm.cost.cardinality import model_of
from gm.cost.pricer import row_cost
from gm.cost.prices import PRICES
from gm.graph.graph import data_of
from gm.settings import Tier

GRAPH = gm.datasets.power_law(2000, 40_000)
MODEL = model_of(data_of(GRAPH))


@pytest.fixture(scope="module")
def plans():
    queries = seeded_queries(GRAPH, 2, longest=10)
    formulas = (query.using(bitsets=bits).plan() for query in queries for bits in (True, False))
    return [term.plan for formula in formulas for term in formula.terms[:2]]


def test_the_fit_prices_plans_as_the_planner_does(plans) -> None:
    assert {bool(plan.matrix) for plan in plans} == {True, False}
    for plan in plans:
        assert price_of(plan, MODEL, Tier.OPTIMISED, PRICES) == pytest.approx(plan.cost)
        interpreted = price_of(plan, MODEL, Tier.INTERPRETED, PRICES)
        assert interpreted == pytest.approx(plan.interpreted_cost)


def test_times_that_follow_other_prices_give_those_back(plans) -> None:
    true = PRICES._replace(matrix_element=2 * PRICES.matrix_element, interpreted_iteration=30)
    prices = [(partial(price_of, p, MODEL, t), t) for p in plans for t in Tier if t != Tier.QUICK]
    samples = [Sample(price, price(true), tier == Tier.INTERPRETED) for price, tier in prices]
    fitted = fit_all(samples)
    assert predicted(samples, PRICES) != pytest.approx(1, abs=0.3)
    assert predicted(samples, fitted) == pytest.approx(1, abs=0.05)
    # On one graph, only the whole of a row's price can be seen.
    row = partial(row_cost, MODEL.statistics)
    assert row(fitted) == pytest.approx(row(true), rel=0.05)
    assert fitted.interpreted_iteration == pytest.approx(30, rel=0.15)


def test_the_report_has_each_price_that_shows_and_names_the_rest() -> None:
    text = report([Sample(lambda prices: 100 * prices.loop, 200 * PRICES.loop)] * 50)
    assert f"| loop | {PRICES.loop:g} | {2 * PRICES.loop:g} | 50 |" in text
    assert "| present | 50% |" in text
    assert "| fitted | 0% |" in text
    assert "In no plan: iteration," in text


def test_an_alternative_gives_the_count_or_ends_the_run() -> None:
    query = gm.match(gm.datasets.karate(), "diamond")
    formula = alternatives(query, 2)[-1]
    ran = run_formula(query, formula, tier=Tier.QUICK)
    assert (ran.answer, len(ran.seconds)) == (query.count(), len(formula.terms))
    with pytest.raises(SystemExit, match="one formula counts"):
        confirm(query, Ran(ran.answer + 1, []), ran.answer)
