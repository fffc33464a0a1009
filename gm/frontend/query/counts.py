"""Answers that are numbers."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.frontend.query.listing import batches_of
from gm.frontend.query.question import Question
from gm.graph.views import views_of
from gm.plan.plan import Formula, Sink
from gm.plan.shape import members
from gm.runtime.engine import Engine
from gm.runtime.result import Result
from gm.scheduler.symmetry import symmetry_of

_LARGEST_GOAL, _LARGEST_CHECKPOINTED_GOAL = 1 << 62, 1 << 32


def formula_for(question: Question, engine: Engine) -> Formula:
    shape, limit = question.shape, question.limit
    wanted = [(shape, question.divisor(shape))]
    if limit is not None and question.options.checkpoint is not None:
        # A checkpoint must meet the same question again, so no estimate may decide.
        return engine.plan(
            wanted, Sink.COUNT_UP_TO if limit < _LARGEST_CHECKPOINTED_GOAL else Sink.COUNT
        )[0]
    (whole,) = engine.plan(wanted, Sink.COUNT)
    thresholds = engine.settings.thresholds
    if limit is None or limit > _LARGEST_GOAL or whole.cost < thresholds.worth_stopping:
        return whole
    (stopping,) = engine.plan(wanted, Sink.COUNT_UP_TO)
    term = stopping.terms[0]
    share = min(1.0, limit / term.coefficient / max(term.plan.iterations[-1], 1.0))
    return stopping if share * stopping.cost <= thresholds.stopping_margin * whole.cost else whole


def count(question: Question) -> Result:
    engine, limit = Engine(question.data, question.options), question.limit
    formula = formula_for(question, engine)
    stops = formula.terms[0].plan.sink == Sink.COUNT_UP_TO
    # A goal of 0 would mean no limit.
    goal = ceil((limit or 1) / formula.terms[0].coefficient) if stops else 0
    total = int(engine.evaluate([formula], goal)[0][0])
    return engine.result(total if limit is None else min(total, limit))


def count_together(questions: Sequence[Question]) -> tuple[list[int], Result]:
    """Counts patterns on one graph, with the first's options. They share their sub-counts."""
    engine = Engine(questions[0].data, questions[0].options)
    wanted = [(question.shape, question.divisor(question.shape)) for question in questions]
    counts = [int(value[0]) for value in engine.evaluate(engine.plan(wanted, Sink.COUNT))]
    return counts, engine.result(sum(counts))


def count_by(roles: Sequence[tuple[Question, int]]) -> list[NDArray[Any]]:
    """For each question and pattern vertex, a count for each of the graph's ids."""
    data, options = roles[0][0].data, roles[0][0].options
    engine = Engine(data, options)
    anchored = [(question, replace(question.shape, anchor=vertex)) for question, vertex in roles]
    wanted = [(shape, question.divisor(shape)) for question, shape in anchored]
    order = views_of(data).by_position
    return [counts[order] for counts in engine.evaluate(engine.plan(wanted, Sink.PER_VERTEX))]


def count_listed(question: Question, vertex: int) -> NDArray[np.int64]:
    """The same for a query with a limit, which has to list its matches."""
    orbit = 1 << vertex if question.mappings else symmetry_of(question.shape).orbit(vertex)
    counts = np.zeros(len(question.data.ids), dtype=np.int64)
    for batch in batches_of(question, positions=True):
        np.add.at(counts, batch[:, list(members(orbit))].ravel(), 1)
    return counts
