"""Counts up to a limit for each graph of a collection, without counting far past it in any."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.driver.options import Options
from gm.driver.pipeline import Driver
from gm.driver.target import Target
from gm.graph.data import GraphData
from gm.graph.union import Integers, Union
from gm.runtime.watch import Watch

_LARGEST = np.iinfo(np.int64).max


def count_each(union: Union, target: Target, limit: int | None, options: Options) -> NDArray[Any]:
    """Graphs too small to have many matches are counted together, whatever the limit."""
    if limit is None or limit > _LARGEST:
        counts: NDArray[Any] = Driver(union.data, options).count_each((target,), union.sums)[0]
        return counts if limit is None or counts.dtype != object else np.minimum(counts, limit)
    counts = np.zeros(len(union), np.int64)
    most = options.settings.thresholds.counted_whole * max(limit, 1)
    is_small = _most_mappings(union, len(target.shape)) <= min(most, _LARGEST / 2)
    with Watch(options.timeout, options.progress) as watch:
        for graphs, count in (is_small, _count_together), (~is_small, _count_large):
            if limit and graphs.any():
                watch.next_stage(float(graphs.mean()))
                part = union if graphs.all() else union.take(np.flatnonzero(graphs))
                counts[graphs] = count(part, target, limit, options, watch)
    return counts.clip(max=limit)


def _most_mappings(union: Union, vertices: int) -> NDArray[np.float64]:
    """No connected pattern has more than the star, and no step goes back along its edge."""
    degrees = union.data.csr.degrees.astype(np.float64)
    with np.errstate(over="ignore"):
        return union.sums(degrees * np.maximum(degrees - 1, 1) ** (vertices - 2))


def _count_together(
    union: Union, target: Target, limit: int, options: Options, watch: Watch
) -> Integers:
    counts: Integers = _driver(union.data, options, watch, watch.report).count_each(
        (target,), union.sums
    )[0]
    return counts


def _count_large(
    union: Union, target: Target, limit: int, options: Options, watch: Watch
) -> Integers:
    """If matches are rare, one listing finds them all. If not, each graph is searched alone."""
    options, counts = replace(options, checkpoint=None), np.zeros(len(union), np.int64)
    budget = options.settings.thresholds.listed_per_graph * len(union)
    for batch in _driver(union.data, options, watch).batches(target, budget):
        counts += union.layout.tally(batch[:, 0])
    if counts.sum() == budget:
        for graph in np.flatnonzero(counts < limit).tolist():
            watch.report(graph / len(union))
            driver = _driver(union.member(graph), replace(options, cluster=None), watch)
            counts[graph] = driver.count(target, limit).count
    return counts


def _driver(
    data: GraphData, options: Options, whole: Watch, report: Callable[[float], None] | bool = False
) -> Driver:
    driver = Driver(data, options)
    driver.watch = _Step(whole, report)
    return driver


class _Step(Watch):
    """One run among several, under their common time limit."""

    def __init__(self, whole: Watch, report: Callable[[float], None] | bool) -> None:
        super().__init__(None, report)
        self._whole = whole

    def check(self) -> None:
        self._whole.check()
