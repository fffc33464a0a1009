"""Seeded queries, the planner's alternatives for them, and the times of their plans."""

from collections.abc import Iterator
from itertools import islice, product
from random import Random
from typing import NamedTuple

import gm
from gm.cost.cardinality import model_of
from gm.counting.evaluate import evaluate
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of, tuned
from gm.plan.plan import Formula, Sink
from gm.runtime.watch import Watch
from gm.settings import Tier

_SIZES = (4, 5, 6)
_MOST_RUNS = 3
_REPEAT_BELOW = 0.03


class Ran(NamedTuple):
    answer: int
    seconds: list[float]
    """For each term, the best time of its busiest thread."""


def seeded_queries(graph: gm.Graph, per_size: int, longest: float) -> Iterator[gm.Query]:
    """A sample of the patterns of each size, among those estimated at under `longest` seconds."""
    for size in _SIZES:
        wanted = list(product(gm.patterns.connected(size), (False, True)))
        Random(size).shuffle(wanted)
        plain = ((gm.match(graph, pattern), induced) for pattern, induced in wanted)
        queries = (query.induced() if induced else query for query, induced in plain)
        yield from islice((q for q in queries if q.plan().cost < longest * 1e9), per_size)


def alternatives(query: gm.Query, most_terms: int) -> list[Formula]:
    """All but the chosen one, the cheapest by estimate first. Each term takes time to compile."""
    question, chosen = question_of(query), query.plan()
    planner = FormulaPlanner(Sink.COUNT, model_of(question.data), question.options.settings)
    formulas = (
        way.formula(question.target.divisor) for way in planner.alternatives(question.shape)
    )
    others = (f for f in formulas if f != chosen and len(f.terms) <= most_terms)
    return sorted(others, key=lambda formula: formula.cost)


def run_formula(
    query: gm.Query, formula: Formula, limit: float | None = None, tier: Tier = Tier.OPTIMISED
) -> Ran | None:
    """None if one of its plans runs for more than `limit` seconds."""
    driver = question_of(tuned(query.using(backend="llvm"), tier=tier)).driver()
    programs, totals, seconds = driver.programs([term.plan for term in formula.terms]), [], []
    for index in range(len(formula.terms)):
        if tier != Tier.INTERPRETED:
            programs.compile(index)
        times = list[float]()
        while not times or (len(times) < _MOST_RUNS and min(times) < _REPEAT_BELOW):
            try:
                with Watch(limit, False) as watch:
                    counted = programs.count(index, watch)
            except gm.Timeout:
                return None
            times.append(max(counted.stats.thread_seconds))
        totals.append(counted.totals)
        seconds.append(min(times))
    return Ran(int(evaluate(formula, totals)[0]), seconds)


def confirm(query: gm.Query, ran: Ran, wanted: int) -> None:
    if ran.answer != wanted:
        raise SystemExit(f"{query!r}: one formula counts {wanted}, and another {ran.answer}")
