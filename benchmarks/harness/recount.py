"""Where no peer finishes and no count is known, gm counts again by another plan."""

from collections.abc import Iterator

import gm
from benchmarks.harness.plans import alternatives, run_formula
from gm.plan.plan import Formula

_SECONDS = 8
_MORE_TERMS = 2


def recount(query: gm.Query) -> tuple[str, int] | None:
    """The way and its count; None if no other plan is quick enough."""
    chosen = query.plan()
    for way, asked, formula in _other_plans(query):
        # Half the time, since the cost is only an estimate.
        affordable = formula != chosen and formula.cost < _SECONDS * 1e9 / 2
        if affordable and (ran := run_formula(asked, formula, _SECONDS)):
            return way, ran.answer
    return None


def _other_plans(query: gm.Query) -> Iterator[tuple[str, gm.Query, Formula]]:
    """Those that have the least in common with the chosen one come first."""
    for way, options in (
        ("gm's plain loops", {"algebra": False, "bitsets": False}),
        ("gm without algebra", {"algebra": False}),
    ):
        yield way, (plainer := query.using(**options)), plainer.plan()
    chosen = query.plan()
    schedules = {term.plan.schedule for term in chosen.terms}
    for formula in alternatives(query, len(chosen.terms) + _MORE_TERMS):
        if {term.plan.schedule for term in formula.terms} != schedules:
            yield "gm's next best plan", query, formula
            return
