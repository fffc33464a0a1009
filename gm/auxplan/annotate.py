"""From a schedule to a priced plan."""

from dataclasses import replace

from gm.auxplan.cost import Pricer
from gm.auxplan.degrees import least_degrees
from gm.auxplan.matrix import find_matrix, retry_universe
from gm.auxplan.probes import find_probes
from gm.auxplan.pruned import find_pruned_lists
from gm.auxplan.walking import is_negligible
from gm.plan.plan import Plan, Sink
from gm.plan.schedule import Schedule
from gm.plan.settings import Settings
from gm.scheduler.estimate import GraphModel

# Below these many nanoseconds, the extra code takes longer to compile than it could save.
_WORTH_BITS, _WORTH_PROBES, _WORTH_SPECIALISING = 1e5, 1e5, 1e6
_MOST_SETS_SPECIALISED = 40


def annotate(
    schedule: Schedule, sink: Sink, columns: tuple[int, ...], model: GraphModel, settings: Settings
) -> Plan:
    pricer = Pricer(schedule, model, settings.table_share)
    plan = Plan(schedule, sink, columns, turns=tuple(pricer.turns))
    if settings.filtering:
        plan = replace(plan, least_degrees=least_degrees(schedule))
    if is_negligible(plan, settings):
        return plan
    if settings.aux != "none":
        pruned = find_pruned_lists(schedule, model.statistics, pricer.turns, settings.reuse)
        plan = replace(plan, pruned=pruned)
    if settings.probes and (settings.forced or pricer.with_lists(None) > _WORTH_PROBES):
        # Under a bit matrix, only the sets of the root's neighbours have an auxiliary graph.
        around = schedule.shape.joined[0] if settings.bitsets else schedule.shape.everything
        served = {index for index in plan.pruned_for if schedule.sets[index].users & around}
        plan = replace(plan, probes=find_probes(schedule, pricer.turns, served))
    plan = replace(plan, cost=pricer.with_lists(plan))
    if settings.aux == "none" or not settings.bitsets:
        return plan
    return _with_matrix(plan, pricer, settings)


def _with_matrix(plan: Plan, pricer: Pricer, settings: Settings) -> Plan:
    matrix = find_matrix(plan.schedule, plan.sink, settings)
    if matrix is None:
        return plan
    loops = pricer.with_bits(plan, matrix)
    cost = loops + pricer.building(matrix)
    if not (settings.forced or settings.aux == "eager" or cost + _WORTH_BITS < plan.cost):
        return plan
    long = len(plan.schedule.sets) > _MOST_SETS_SPECIALISED
    worth = _WORTH_SPECIALISING * max(1, settings.patterns / 2)  # many programs add up
    if long or (cost < worth and not settings.forced):
        matrix = replace(matrix, narrow=None, specialise=None)
    unfit, without = pricer.unfit_share(matrix), max(plan.cost - cost, 0)
    if settings.retrying == "always" or (settings.retrying == "under hubs" and unfit):
        matrix = replace(matrix, retry=retry_universe(plan.schedule, matrix.narrow))
    if matrix.retry is not None:
        without = min(without, pricer.rebuilding(matrix))
    saving = (plan.cost - loops) / max(pricer.neighbour_turns(), 1e-9)
    return replace(plan, matrix=replace(matrix, saving=saving), cost=cost + unfit * without)
