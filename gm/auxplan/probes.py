"""Finds the lists that stay the same through a loop, so that marking them once beats merging."""

from collections.abc import Container

from gm.plan.plan import Probe
from gm.plan.schedule import Schedule, Step
from gm.plan.shape import FREE, Link


def find_probes(
    schedule: Schedule, iterations: list[float], pruned: Container[int], most: int
) -> tuple[Probe, ...]:
    """The operations in `pruned` never read a whole adjacency list."""
    found: dict[tuple[int, int | None, int, Link], list[int]] = {}
    for index in sorted(
        range(len(schedule.sets)), key=lambda i: -iterations[schedule.sets[i].loop]
    ):
        prefix = schedule.sets[index]
        if prefix.source is None or prefix.step == Step.FILTER or index in pruned:
            continue
        marked: tuple[int | None, int, Link]
        if prefix.operand < prefix.loop:
            marked = None, prefix.operand, prefix.relation
        elif prefix.step == Step.INTERSECT or prefix.counted:
            marked = prefix.source, schedule.sets[prefix.source].loop, FREE
        else:
            continue  # what a subtraction keeps cannot be read off the other list
        if marked[1] < prefix.loop:
            key = schedule.towards(marked[1], prefix.loop), marked[0], marked[1], marked[2]
            if key in found or len(found) < most:
                found.setdefault(key, []).append(index)
    return tuple(Probe(*key, tuple(served)) for key, served in found.items())
