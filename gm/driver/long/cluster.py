"""Runs pieces on a Dask cluster, while the calling thread hears Ctrl-C and the clock."""

import asyncio
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any, cast

from distributed import KilledWorker
from distributed.protocol.pickle import dumps

from gm.driver.long.connection import connected
from gm.driver.long.dispatch import PARTING_SECONDS, Dispatcher
from gm.driver.long.hosting import Order
from gm.driver.long.pieces import Piece, T, Work, graph_digest
from gm.driver.options import Options
from gm.errors import BackendError, Error
from gm.graph.data import GraphData
from gm.kernels.registry import kernel_set
from gm.plan.plan import Plan
from gm.runtime.running import POLL_SECONDS

_LOST = (
    "the Dask cluster was lost, closed or restarted; run the query again, "
    "with a checkpoint to keep its progress"
)


def on_cluster(
    data: GraphData,
    plans: Sequence[Plan],
    options: Options,
    work: Work[T],
    pieces: Sequence[Piece],
    waiting: Callable[[], None],
) -> Generator[tuple[Piece, T], None, None]:
    results, ended = SimpleQueue[tuple[int, T]](), threading.Event()
    with ExitStack() as stack:
        client = stack.enter_context(connected(options.cluster, waiting))
        order = _pickled_order(data, plans, options, work, pieces)
        dispatcher = Dispatcher(client, order, data, lambda *result: results.put(result))
        loop = cast(Any, client.loop).asyncio_loop
        running = asyncio.run_coroutine_threadsafe(_dispatch(dispatcher, len(pieces), ended), loop)
        stack.callback(ended.wait, 2 * PARTING_SECONDS)
        stack.callback(running.cancel)
        left = len(pieces)
        while left:
            waiting()
            try:
                number, result = results.get(timeout=POLL_SECONDS)
            except Empty:
                if client.status != "running" or running.cancelled():
                    raise BackendError(_LOST) from None
                if running.done():
                    running.result()
                continue
            left -= 1
            yield pieces[number], result


def _pickled_order(
    data: GraphData,
    plans: Sequence[Plan],
    options: Options,
    work: Work[Any],
    pieces: Sequence[Piece],
) -> bytes:
    portable = replace(options, cluster=None, checkpoint=None, progress=False, timeout=None)
    kernels = kernel_set(options.kernels)
    try:
        custom = dumps(kernels) if kernels.custom else None
    except Exception as error:  # whatever a user's object raises
        raise BackendError(
            f"cannot send the kernels {kernels.name!r} to the workers: {error}"
        ) from error
    saved = (data.origin, graph_digest(data)) if data.origin else None
    return bytes(dumps(Order(plans, portable, custom, work, pieces, saved)))


async def _dispatch(dispatcher: Dispatcher, pieces: int, ended: threading.Event) -> None:
    try:
        await dispatcher.run(pieces)
    except Error:
        raise
    except KilledWorker as error:
        raise BackendError(f"a piece of the work keeps losing its worker: {error}") from error
    except (CancelledError, OSError) as error:
        raise BackendError(f"{_LOST} ({error})") from error
    finally:
        ended.set()
