"""Counts of several questions at once, and counts for each vertex."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.driver.result import Result
from gm.driver.target import Target
from gm.frontend.query.question import Question
from gm.plan.shape import members
from gm.scheduler.symmetry import symmetry_of


def count_together(questions: Sequence[Question]) -> tuple[list[int], Result]:
    """Counts patterns on one graph, with the first's options. They share their sub-counts."""
    driver = questions[0].driver()
    counts = driver.count_together(tuple(question.target for question in questions))
    return counts, driver.result(sum(counts))


def count_each_together(questions: Sequence[Question]) -> NDArray[Any]:
    """The same on a collection, with a row for each pattern and a column for each graph."""
    union = questions[0].union
    assert union is not None
    return questions[0].driver().count_each(tuple(q.target for q in questions), union.sums)


def anchored(target: Target, vertex: int) -> Target:
    """The target whose matches are credited to the data vertex that plays this one."""
    return target._replace(shape=replace(target.shape, anchor=vertex))


def count_listed(question: Question, vertex: int) -> NDArray[np.int64]:
    """For each of the graph's ids, the matches up to the limit in which it plays the vertex."""
    orbit = 1 << vertex if question.mappings else symmetry_of(question.shape).orbit(vertex)
    counts = np.zeros(len(question.data.ids), dtype=np.int64)
    for batch in question.driver().batches(question.target, question.limit, positions=True):
        np.add.at(counts, batch[:, list(members(orbit))].ravel(), 1)
    return counts
