"""Ways to time gm."""

from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeVar

import gm
from benchmarks.harness.race import Timed
from gm.frontend.query import question_of
from gm.frontend.query.comparison import VARIANTS
from gm.frontend.query.counts import formula_for
from gm.runtime.engine import Engine

T = TypeVar("T")

PAPER_VARIANTS: dict[str, dict[str, Any]] = {
    "Base": VARIANTS["Base"],
    "Base+N": VARIANTS["Base"] | {"nested": True},
    "Online": VARIANTS["Online+N"] | {"nested": False},
    "Online+N": VARIANTS["Online+N"],
}


def clocked(work: Callable[[], T]) -> tuple[float, T]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def compile_ahead(query: gm.Query) -> str:
    """Plan and compile what `count` would run, and name the backend."""
    question = question_of(query)
    engine = Engine(question.data, question.options)
    plans = [term.plan for term in formula_for(question, engine).terms]
    programs = engine.programs(plans)
    for index in range(len(plans)):
        programs.compile(index)
    return programs.selection.backend


def result_within(query: gm.Query, limit: float) -> gm.Result | None:
    # Otherwise compiling would use up part of the limit, which then would be no bound on the run.
    compile_ahead(query)
    try:
        return query.using(timeout=limit).run()
    except gm.Timeout:
        return None


def run_seconds(query: gm.Query, limit: float) -> Timed:
    result = result_within(query, limit)
    return Timed(result.run_seconds, result.count, result.backend) if result else Timed(limit, None)
