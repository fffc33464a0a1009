"""Instruction selection: finds the sets that a user's kernel computes in one call.

A prefix set is a chain of intersections and subtractions, in which order does not matter. A kernel
with k operands covers the last k - 1 steps and the set that they start from. It is used wherever it
fits, even if that repeats a step which an outer loop has done: whether it pays is for its author
to measure.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from gm.plan.expression import SetExpression
from gm.plan.plan import KernelCall, Plan, PrunedLists
from gm.plan.schedule import Schedule, Step

Offered = Sequence[tuple[str, SetExpression]]
"""A user's operations, each with its name."""


def select_kernels(plan: Plan, offered: Offered) -> Plan:
    """For a plan without a bit matrix."""
    offered = sorted(offered, key=lambda named: _preference(named[1]))
    schedule = plan.schedule
    found = (_first_fit(schedule, index, offered) for index in range(len(schedule.sets)))
    calls = {call.result: call for call in found if call}
    candidates = [loop.candidates for loop in schedule.loops]
    live = _needed(schedule, calls, candidates)
    # A kernel reads a pruned row as it would any other list, but it never probes.
    pruned = _still_read(plan.pruned, live)
    probes = [
        replace(probe, serves=serves)
        for probe in plan.probes
        if (serves := tuple(i for i in probe.serves if i in live and i not in calls))
    ]
    aids = [i for lists in pruned for i in (lists.selecting, lists.filtering, *lists.sizes)]
    live = _needed(schedule, calls, [*candidates, *aids])
    return replace(
        plan,
        pruned=pruned,
        probes=tuple(probes),
        kernel_calls=tuple(call for index, call in calls.items() if index in live),
        skipped=frozenset(range(len(schedule.sets))) - live,
        table_plans=tuple(select_kernels(plan.of_table(t), offered) for t in schedule.tables()),
    )


def _preference(expression: SetExpression) -> tuple[int, int, bool]:
    """The longest first, then the one with most rows, then one that writes nothing."""
    rows = sum(operand.row for operand in expression.operands)
    return -len(expression.operands), -rows, not expression.counted


def _first_fit(schedule: Schedule, index: int, offered: Offered) -> KernelCall | None:
    fits = (_fit(schedule, index, name, expression) for name, expression in offered)
    return next(filter(None, fits), None)


def _fit(schedule: Schedule, index: int, name: str, expression: SetExpression) -> KernelCall | None:
    sets, lineage, length = schedule.sets, schedule.lineage(index), len(expression.operands)
    unordered = sets[lineage[-1]].step == Step.REACH
    if unordered or len(lineage) < length or (expression.counted and not sets[index].counted):
        return None
    start, *steps = reversed(lineage[:length])
    kept = [i for i in steps if sets[i].step == Step.INTERSECT]
    subtracted = [i for i in steps if sets[i].step == Step.SUBTRACT]
    wanted = sum(operand.kept for operand in expression.operands)
    if (1 + len(kept), len(subtracted)) != (wanted, length - wanted):
        return None
    if expression.leading.row and sets[start].step != Step.NEIGHBOURS:
        return None
    operands = (
        start if operand == expression.leading else (kept if operand.kept else subtracted).pop(0)
        for operand in expression.operands
    )
    return KernelCall(name, expression, index, start, tuple(operands))


def _needed(
    schedule: Schedule, calls: dict[int, KernelCall], read: Iterable[int | None]
) -> set[int]:
    """The sets that are read, and those that they are computed from."""
    live = set()
    for index in read:
        while index is not None:
            live.add(index)
            index = calls[index].start if index in calls else schedule.sets[index].source
    return live


def _still_read(pruned: Sequence[PrunedLists], live: Collection[int]) -> tuple[PrunedLists, ...]:
    """Without the auxiliary graphs that served only sets which are gone."""
    serves = [tuple(index for index in lists.serves if index in live) for lists in pruned]
    kept: list[int | None] = []
    for i in reversed(range(len(pruned))):
        if serves[i] or any(pruned[k].parent == i for k in kept if k is not None):
            kept.insert(0, i)
    number = {old: new for new, old in enumerate(kept)}
    return tuple(
        replace(lists, serves=serves[i], parent=number.get(lists.parent))
        for i, lists in enumerate(pruned)
        if i in number
    )
