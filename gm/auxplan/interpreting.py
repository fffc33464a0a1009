"""Decides when a plan is not worth compiling, and is run as data by the one shared program."""

from dataclasses import replace

from gm.cost.prices import PRICES
from gm.plan.plan import Plan
from gm.settings import Settings


def _may_interpret(plan: Plan, settings: Settings) -> bool:
    much_code = (
        settings.patterns > 1 or len(plan.columns) >= settings.thresholds.interpreted_from_vertices
    )
    return much_code and settings.aux == "online"


def is_negligible(plan: Plan, settings: Settings) -> bool:
    """Whether it is plain from the iterations alone that the plan will be interpreted."""
    return (
        settings.interpreting is None
        and sum(plan.iterations) < settings.thresholds.negligible_iterations
        and _may_interpret(plan, settings)
    )


def interpreted_if_cheaper(plan: Plan, settings: Settings) -> Plan:
    """For a chain."""
    cost, interpreting = (
        plan.cost + PRICES.interpreted_iteration * sum(plan.iterations),
        settings.interpreting,
    )
    if interpreting is None:
        thresholds = settings.thresholds
        cheap = cost < max(
            thresholds.interpreted_below,
            thresholds.interpreted_per_squared_set * len(plan.schedule.sets) ** 2,
        )
        interpreting = cheap and _may_interpret(plan, settings)
    if not interpreting:
        return plan
    return replace(plan, pruned=(), matrix=None, probes=(), cost=cost, interpreted=True)
