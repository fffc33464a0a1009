"""Gathers all matches in memory, or refuses before memory runs out."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from gm.driver.options import Options
from gm.driver.pipeline import Driver
from gm.driver.target import Target
from gm.errors import QueryError
from gm.graph.data import GraphData
from gm.machine import available_bytes
from gm.runtime.stream import Batch

# Asking the system what is free takes longer than finding a few matches.
_SURELY_FREE_BYTES = 1 << 16


def collect(
    data: GraphData, target: Target, limit: int | None, options: Options, copies: int
) -> Batch:
    """`copies` is how many times the size of the array the caller's result will need in all."""
    columns = len(target.shape)
    gathered, rows, room = [np.empty((0, columns), np.int64)], 0, None
    with closing(Driver(data, options).batches(target, limit)) as batches:
        for batch in batches:
            gathered.append(batch)
            rows += len(batch)
            if 8 * columns * rows < _SURELY_FREE_BYTES:
                continue
            room = room or int(0.8 * available_bytes()) // (8 * columns * copies)
            if 2 * rows > room or 8 * columns * rows > options.settings.thresholds.gathered_bytes:
                break
        else:
            return np.concatenate(gathered)
        quiet = replace(options, progress=False, checkpoint=None, cluster=None)
        total = Driver(data, quiet).count(target, min(limit or room + 1, room + 1)).count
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
