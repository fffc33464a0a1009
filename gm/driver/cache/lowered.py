"""Lowering, as a pure function of the plan, two facts about the graph, and the settings."""

from gm.cost.statistics import Statistics
from gm.lowering.interface import Interface
from gm.lowering.program import extents_of, lower
from gm.plan.ir import Program
from gm.plan.plan import Plan
from gm.recent import Recent
from gm.settings import Settings

_PROGRAMS = Recent(256)


def lowered(
    plan: Plan, statistics: Statistics, settings: Settings, profile: bool
) -> tuple[Program, Interface]:
    """The program, and what it asks of the graph that has these statistics."""
    key = plan, extents_of(plan, statistics, settings), settings, profile
    program, interface = (
        _PROGRAMS.get(key, lambda: lower(*key)) if settings.caching else lower(*key)
    )
    return program, interface.on_graph(statistics, settings.thresholds)
