"""Answers that are matches."""

import os
from collections.abc import Generator
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from gm.errors import QueryError, Timeout
from gm.frontend.query.question import Question
from gm.graph.views import views_of
from gm.plan.plan import Plan, Sink
from gm.runtime.engine import Engine
from gm.runtime.stream import Batch
from gm.runtime.watch import Watch


def batches_of(
    question: Question, *, positions: bool = False, for_user: bool = False
) -> Generator[Batch, None, None]:
    """Rows of ids if those are int64 and `positions` is false; else of places in the ids.

    The time that a user takes over a batch does not count towards the timeout.
    """
    engine, views = Engine(question.data, question.options), views_of(question.data)
    written, left = views.positions if positions else views.written, question.limit
    with engine.watch as watch:
        if left == 0:
            return
        if left is not None and (batch := _first_few(question, engine, written, left)) is not None:
            yield from [batch] * bool(len(batch))
            return
        programs = engine.programs([_plan(question, engine)])
        watch.next_stage(1.0)
        with closing(programs.batches(written, left, watch)) as batches:
            for batch in batches:
                if left is not None and (left := left - len(batch)) <= 0:
                    batches.close()  # the search stops before the caller has the last batch
                    batch = batch[: len(batch) + left]
                with watch.paused() if for_user else nullcontext():
                    yield batch


def _first_few(question: Question, engine: Engine, written: Batch, limit: int) -> Batch | None:
    """A few matches usually turn up sooner than a plan compiles, so the interpreter tries first."""
    options, settings = engine.options, engine.settings
    if (
        limit > settings.thresholds.few_matches
        or options.backend != "auto"
        or settings.interpreting is not None
    ):
        return None
    hasty = replace(settings, interpreting=True, searching=False, aux="none")
    trial = Engine(question.data, replace(options, settings=hasty))
    plan = _plan(question, trial)
    programs, found = (
        trial.programs([replace(plan, cost=0)]),
        [np.empty((0, len(plan.columns)), np.int64)],
    )
    programs.compile(0)
    with (
        suppress(Timeout),
        closing(
            programs.batches(written, limit, Watch(settings.thresholds.trial_seconds, False))
        ) as batches,
    ):
        while sum(map(len, found)) < limit and (batch := next(batches, None)) is not None:
            found.append(batch)
        return np.concatenate(found)[:limit]
    return None


def write(
    question: Question, target: str | os.PathLike[str] | BinaryIO, format: str | None, raw: bool
) -> int:
    from gm.io.output.writers import MatchWriter

    data, names = question.data, question.pattern.vertices
    folder = Path(target) if isinstance(target, str | os.PathLike) else None
    if folder and (format or folder.suffix[1:] or "parquet") != "parquet":
        folder = None
    # A pin to no vertex is a limit of 0 too, and its folder must not turn into a file.
    limited = question.limit is not None and not (question.limit == 0 and folder)
    if question.options.cluster is None or limited:
        writer = MatchWriter(target, format, names, data.ids, raw)
        with closing(batches_of(question)) as batches:
            return writer.write(batches)

    from gm.runtime.long.parts import write_no_parts, write_parts

    if not folder:
        raise QueryError(
            "on a cluster, matches go to a folder of Parquet parts: name it out.parquet"
        )
    if question.limit == 0:
        return write_no_parts(folder, data, names)
    engine = Engine(data, question.options)
    return write_parts(folder, data, _plan(question, engine), names, engine.options, engine.watch)


def _plan(question: Question, engine: Engine) -> Plan:
    if question.options.checkpoint is not None and question.limit is None:
        raise QueryError("a checkpoint keeps counts, not matches; list them without it")
    (formula,) = engine.plan([(question.shape, 1)], Sink.EMIT, restricting=not question.mappings)
    return formula.terms[0].plan
