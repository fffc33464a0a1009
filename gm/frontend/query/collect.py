"""Gathers all matches in memory, or refuses before memory runs out."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from gm.errors import QueryError
from gm.frontend.query.counts import count
from gm.frontend.query.listing import batches_of
from gm.frontend.query.question import Question
from gm.machine import available_bytes
from gm.runtime.stream import Batch

# Up to here, listing is about as quick as compiling a count.
_GATHERED_BYTES = 128 << 20


def collect(question: Question, copies: int) -> Batch:
    """`copies` is how many times the size of the array the caller's result will need in all."""
    columns = len(question.shape)
    room = int(0.8 * available_bytes()) // (8 * columns * copies)
    gathered, rows = [np.empty((0, columns), np.int64)], 0
    with closing(batches_of(question)) as batches:
        for batch in batches:
            gathered.append(batch)
            rows += len(batch)
            if rows > min(room // 2, _GATHERED_BYTES // (8 * columns)):
                break
        else:
            return np.concatenate(gathered)
        total = _count_quietly(question.limited(room + 1))
        if total > room:
            raise QueryError(
                f"there are more than {room:,} matches, which is more than fits in memory; "
                "stream them with batches() or write(), or take fewer with limit()"
            )
        matches = np.empty((total, columns), np.int64)
        np.concatenate(gathered, out=matches[:rows])
        gathered.clear()
        for batch in batches:
            matches[rows : rows + len(batch)] = batch
            rows += len(batch)
        return matches


def _count_quietly(question: Question) -> int:
    options = replace(question.options, progress=False, checkpoint=None, cluster=None)
    return count(replace(question, options=options)).count
