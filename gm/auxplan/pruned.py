"""Auxiliary graphs as pruned lists: the paper's Algorithms 1 and 2, and their reuse."""

from typing import NamedTuple

from gm.cost.statistics import Statistics
from gm.plan.plan import PrunedLists
from gm.plan.schedule import PrefixSet, Schedule, Step
from gm.plan.shape import Link, members
from gm.settings import Settings


class _Candidate(NamedTuple):
    loop: int
    selecting: int
    filtering: int
    relation: Link


def find_pruned_lists(
    schedule: Schedule, statistics: Statistics, iterations: list[float], settings: Settings
) -> tuple[PrunedLists, ...]:
    """The auxiliary graphs that the operations read, outermost first.

    Each operation reads the latest version. Earlier ones are built only for `reuse`.
    """
    reuse, most = settings.reuse, settings.thresholds.most_pruned_graphs
    served: dict[_Candidate, list[int]] = {}
    reader: dict[_Candidate, int] = {}
    for index in sorted(
        range(len(schedule.sets)), key=lambda i: -iterations[schedule.sets[i].loop]
    ):
        versions = _versions(schedule, index)[-3 if reuse else -1 :]
        if versions and len(served.keys() | versions) <= most:
            for version in versions:
                served.setdefault(version, [])
                reader.setdefault(version, schedule.sets[index].loop)
            served[versions[-1]].append(index)
    found = sorted(served)
    parents = [_parent(schedule, found, candidate) if reuse else None for candidate in found]
    lower = [all(_looks_down(schedule.sets[i]) for i in served[candidate]) for candidate in found]
    for child, parent in reversed(list(enumerate(parents))):
        if parent is not None:
            lower[parent] &= lower[child]
    return tuple(
        PrunedLists(
            *candidate,
            lower[i],
            parents[i],
            tuple(served[candidate]),
            *_expected_reads(schedule, statistics, candidate.loop, reader[candidate]),
        )
        for i, candidate in enumerate(found)
    )


def _looks_down(prefix: PrefixSet) -> bool:
    return bool(prefix.bounds.below >> prefix.operand & 1)


def _versions(schedule: Schedule, index: int) -> list[_Candidate]:
    """Find Auxiliary Graphs for one operation: every A_h(v_k, v_i), with k the set's loop."""
    prefix = schedule.sets[index]
    k = prefix.loop
    if prefix.step not in (Step.INTERSECT, Step.SUBTRACT) or prefix.operand != k:
        return []
    versions = []
    # A list pruned in the loop just above would be read only once.
    for h in list(members(schedule.paths[k]))[:-2]:
        selecting, filtering = schedule.prefix_of(k, h), schedule.version(prefix.source, h)
        if selecting is None or filtering is None:
            continue
        sets = schedule.sets[selecting], schedule.sets[filtering]
        if schedule.sets[schedule.lineage(selecting)[-1]].step != Step.REACH:
            versions.append(
                _Candidate(max(s.loop for s in sets), selecting, filtering, prefix.relation)
            )
    return list(dict.fromkeys(versions))


def _parent(schedule: Schedule, found: list[_Candidate], child: _Candidate) -> int | None:
    """The latest earlier auxiliary graph whose two sets hold those of the child."""
    selecting, filtering = schedule.lineage(child.selecting), schedule.lineage(child.filtering)
    return max(
        (
            i
            for i, other in enumerate(found)
            if other.loop < child.loop
            and other.relation == child.relation
            and other.selecting in selecting
            and other.filtering in filtering
        ),
        default=None,
    )


def _expected_reads(
    schedule: Schedule, statistics: Statistics, h: int, k: int
) -> tuple[tuple[int, ...], float]:
    """Cardinality estimation: the loops from h to k turn (product of sizes) x scale times."""
    joined = schedule.shape.joined
    sizes, scale = [], 1.0
    for v in members(schedule.paths[k] & ~schedule.paths[h]):
        pending = list(members(joined[v] & schedule.paths[v] & ~schedule.paths[h]))
        if (prefix := schedule.prefix_of(v, h)) is None:
            scale *= statistics.mean_degree
            pending = pending[1:]
        else:
            sizes.append(prefix)
        # Of j vertices that restrictions put in order, one arrangement in j! passes.
        scale /= 1 + (schedule.loops[v].bounds.vertices & ~schedule.paths[h]).bit_count()
        for other in pending:
            common = joined[v] & joined[other] & schedule.paths[other]
            scale *= statistics.p2 if common else statistics.p1
    return tuple(sizes), scale
