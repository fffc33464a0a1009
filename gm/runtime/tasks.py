"""Cuts the roots into tasks of about equal estimated work."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.graph.views import Views
from gm.plan.layout import WHOLE
from gm.plan.schedule import Bounds, Schedule
from gm.plan.shape import ANYWHERE, Domain, members

Tasks = NDArray[np.uint64]
"""A row for each task: the first root, the end of the roots, and the part's begin and end."""

_SAMPLED_ROOTS = 64


class _Growth(NamedTuple):
    """What the work of a root depends on."""

    roots: Domain
    bounds: Bounds
    """Those that all the root's neighbours have."""
    visited: int


def cut_tasks(views: Views, schedule: Schedule, count: int, parts: bool) -> Tasks:
    """About `count` tasks. With `parts`, a root that is worth several has its main loop divided."""
    key = _growth(schedule), count, parts
    return views.derived.get(("tasks", key), lambda: _cut(views, *key))


def share_before(views: Views, schedule: Schedule, root: int) -> float:
    """Of the estimated work, that of the earlier roots. Never 0."""
    growth = _growth(schedule)

    def summed() -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        done = np.cumsum(_root_work(views, growth))
        roots = np.geomspace(1, len(done), _SAMPLED_ROOTS).round().astype(np.intp)
        return roots, done[roots - 1] / done[-1]

    return float(np.interp(root, *views.derived.get(("work", growth), summed)))


def from_root(tasks: Tasks, root: int) -> Tasks:
    """Without the earlier roots."""
    if not root:
        return tasks
    left = tasks[tasks[:, 1] > root]
    left[:, 0] = np.maximum(left[:, 0], root)
    return left


def _growth(schedule: Schedule) -> _Growth:
    around = [schedule.loops[v] for v in members(schedule.shape.joined[0])]
    bounds = reduce(Bounds.common, (loop.bounds for loop in around), Bounds(1, 1))
    return _Growth(schedule.shape.domains[0], bounds, min(sum(not x.leaf for x in around), 3))


def _cut(views: Views, growth: _Growth, count: int, parts: bool) -> Tasks:
    csr = views.data.csr
    if csr.num_vertices == 0:
        return np.zeros((0, 4), dtype=np.uint64)
    work = _root_work(views, growth)
    done = np.cumsum(work)
    each = done[-1] / count
    heavy = np.flatnonzero(work > each)
    cuts = np.searchsorted(done, np.arange(1, count) * each)
    edges = np.sort(np.concatenate([[0, csr.num_vertices], cuts, heavy, heavy + 1]))
    different = edges[:-1] < edges[1:]
    first, last = edges[:-1][different], edges[1:][different]

    # Each part prunes the root's lists again, so parts are larger than other tasks.
    pieces = np.where(parts & (last - first == 1), np.ceil(work[first] / (4 * each)), 1).astype(
        np.int64
    )
    pieces = np.minimum(pieces, WHOLE)  # or several parts would be the first
    task = np.repeat(np.arange(len(first)), pieces)
    piece = np.arange(len(task)) - (np.cumsum(pieces) - pieces)[task]
    begin, end = (WHOLE * k // pieces[task] for k in (piece, piece + 1))
    return np.stack([first[task], last[task], begin, end], axis=1).astype(np.uint64)


def _root_work(views: Views, growth: _Growth) -> NDArray[np.float64]:
    """Grows with the neighbours that the restrictions leave, the faster the more are visited."""
    csr, (roots, bounds, visited) = views.data.csr, growth
    sizes = csr.degrees
    if bounds.below:
        sizes = csr.lower_degrees.astype(np.int64)
    elif bounds.above:
        sizes = sizes - csr.lower_degrees
    work: NDArray[np.float64] = (sizes + 1).astype(np.float64)
    if visited > 1:
        work *= work if visited > 2 else np.sqrt(work)
    return work if roots == ANYWHERE else np.where(views.domain(roots), work, 0.01)
