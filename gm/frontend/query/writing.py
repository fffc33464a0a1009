"""Matches as a file, or on a cluster as a folder."""

import os
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

from gm.errors import QueryError
from gm.frontend.query.question import Question


def write(
    question: Question, target: str | os.PathLike[str] | BinaryIO, format: str | None, raw: bool
) -> int:
    from gm.io.output.writers import MatchWriter

    columns = question.columns
    folder = Path(target) if isinstance(target, str | os.PathLike) else None
    if folder and (format or folder.suffix[1:] or "parquet") != "parquet":
        folder = None
    # A pin to no vertex is a limit of 0 too, and its folder must not turn into a file.
    limited = question.limit is not None and not (question.limit == 0 and folder)
    if question.options.cluster is None or limited:
        writer = MatchWriter(target, format, columns, raw)
        with closing(question.driver().batches(question.target, question.limit)) as batches:
            return writer.write(batches)

    from gm.driver.long.parts import write_no_parts, write_parts

    if not folder:
        raise QueryError(
            "on a cluster, matches go to a folder of Parquet parts: name it out.parquet"
        )
    if question.limit == 0:
        return write_no_parts(folder, columns)
    driver = question.driver()
    plan = driver.listing_plan(question.target)
    return write_parts(folder, question.data, plan, columns, driver.options, driver.watch)
