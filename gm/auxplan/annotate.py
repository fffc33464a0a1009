"""From a schedule to a priced plan."""

from gm.auxplan.bit_matrix import find_matrix, retry_universe
from gm.auxplan.degrees import least_degrees
from gm.auxplan.probes import find_probes
from gm.auxplan.pruned import find_pruned_lists
from gm.auxplan.selection import select_kernels
from gm.cost.cardinality import GraphModel
from gm.cost.pricer import Pricer
from gm.plan.plan import Plan, Sink
from gm.plan.records import changed
from gm.plan.schedule import Schedule
from gm.settings import Settings


def annotate(
    schedule: Schedule, sink: Sink, columns: tuple[int, ...], model: GraphModel, settings: Settings
) -> Plan:
    pricer, thresholds = Pricer(schedule, model, settings.table_share), settings.thresholds
    plan = Plan(schedule, sink, columns, iterations=tuple(pricer.iterations))
    if settings.filtering:
        plan = changed(plan, least_degrees=least_degrees(schedule))
    dispatching = pricer.dispatching()
    if _is_negligible(plan, settings):
        return changed(plan, cost=dispatching, interpreted_cost=dispatching)
    plain = pricer.with_lists(None)
    plan = changed(plan, interpreted_cost=plain + dispatching)
    if settings.aux != "none":
        pruned = find_pruned_lists(schedule, model.statistics, pricer.iterations, settings)
        plan = changed(plan, pruned=pruned)
    if settings.probes and plain > thresholds.worth_probes:
        # Under a bit matrix, only the sets of the root's neighbours have an auxiliary graph.
        around = schedule.shape.joined[0] if settings.bitsets else schedule.shape.everything
        served = {index for index in plan.pruned_for if schedule.sets[index].users & around}
        plan = changed(
            plan, probes=find_probes(schedule, pricer.iterations, served, thresholds.most_probes)
        )
    plan = changed(plan, cost=pricer.with_lists(plan))
    if settings.aux != "none" and settings.bitsets:
        plan = _with_matrix(plan, pricer, settings)
    if settings.expressions and not plan.matrix:
        selected = select_kernels(plan, settings.expressions)
        # Never dearer, or the planner would steer round the kernels that it was asked to use.
        plan = changed(selected, cost=min(plan.cost, pricer.with_lists(selected)))
    return plan


def _is_negligible(plan: Plan, settings: Settings) -> bool:
    """Whether the interpreter would be done before the auxiliary graphs had been found."""
    thresholds = settings.thresholds
    slow_to_plan = settings.patterns > 1 or len(plan.columns) >= thresholds.slow_to_annotate
    interpreted = settings.interpreting and settings.tier is None
    return slow_to_plan and interpreted and sum(plan.iterations) < thresholds.negligible_iterations


def _with_matrix(plan: Plan, pricer: Pricer, settings: Settings) -> Plan:
    matrix = find_matrix(plan.schedule, plan.sink, settings)
    if matrix is None:
        return plan
    loops = pricer.with_bits(plan, matrix)
    cost = loops + pricer.building(matrix)
    thresholds = settings.thresholds
    if not (settings.aux == "eager" or cost + thresholds.matrix_gain < plan.cost):
        return plan
    long = len(plan.schedule.sets) > thresholds.most_sets_specialised
    worth = thresholds.worth_specialising * max(1, settings.patterns / 2)  # many programs add up
    if long or cost < worth:
        matrix = changed(matrix, narrow=None, specialise=None)
    unfit, without = pricer.unfit_share(matrix), max(plan.cost - cost, 0)
    if settings.retrying == "always" or (settings.retrying == "under hubs" and unfit):
        matrix = changed(matrix, retry=retry_universe(plan.schedule, matrix.narrow))
    if matrix.retry is not None:
        without = min(without, pricer.rebuilding(matrix))
    saving = (plan.cost - loops) / max(pricer.neighbour_iterations(), 1e-9)
    return changed(plan, matrix=changed(matrix, saving=saving), cost=cost + unfit * without)
