"""Thresholds would keep most techniques away from graphs that are small enough for the oracle."""

from math import inf
from typing import Any

from gm.cost.thresholds import Thresholds
from gm.frontend.query import Query, question_of, tuned

_VAST = 1e30

LIFTED = Thresholds(
    worth_planning=0,
    algebra_margin=_VAST,
    table_margin=0,
    shape_planning=0,
    worth_stopping=0,
    stopping_margin=_VAST,
    matrix_gain=-inf,
    worth_probes=-inf,
    worth_specialising=0,
    matrix_bias=_VAST,
    words_saved_by_narrowing=0,
    least_retried=0,
    cached_vertices=0,
    longest_unmarked=0,
    deferred_degree=0,
    fork_iterations=(1, 1),
    negligible_iterations=0,
)


def forced(query: Query, converting: bool = True, **settings: Any) -> Query:
    """The query with every technique that applies, whatever it costs.

    Only a pattern with non-edges is converted, or no test would reach the loops of the others.
    """
    shape = question_of(query).shape
    converting = converting and shape.joined != shape.linked
    lifted = {"thresholds": LIFTED, "interpreting": False, "converting": converting}
    return tuned(query, **lifted | settings)
