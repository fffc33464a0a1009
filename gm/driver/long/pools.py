"""Where pieces run: on this machine's threads, or on a Dask cluster."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from queue import Empty, SimpleQueue

from gm.driver.long.pieces import Piece, PieceRunner, T, Work
from gm.driver.options import Options
from gm.graph.data import GraphData
from gm.machine import usable_cores
from gm.plan.plan import Plan
from gm.runtime.running import POLL_SECONDS


def completed(
    data: GraphData,
    plans: Sequence[Plan],
    options: Options,
    work: Work[T],
    pieces: Sequence[Piece],
    waiting: Callable[[], None],
) -> "closing[Generator[tuple[Piece, T], None, None]]":
    """Each piece exactly once, with its result. `waiting` is called often, and may raise.

    Leaving the block stops whatever is still running.
    """
    if options.cluster is None:
        return closing(_on_threads(data, plans, options, work, pieces, waiting))
    from gm.extras import require

    require("distributed", "running on a cluster", extra="cluster")
    from gm.driver.long.cluster import on_cluster

    return closing(on_cluster(data, plans, options, work, pieces, waiting))


def _on_threads(
    data: GraphData,
    plans: Sequence[Plan],
    options: Options,
    work: Work[T],
    pieces: Sequence[Piece],
    waiting: Callable[[], None],
) -> Generator[tuple[Piece, T], None, None]:
    threads, ended = options.threads or usable_cores(), SimpleQueue[Future[T]]()
    runner, executor = PieceRunner(data, plans, options, threads), ThreadPoolExecutor(threads, "gm")
    try:
        left = {executor.submit(work, runner, piece): piece for piece in pieces}
        for future in left:
            future.add_done_callback(ended.put)
        while left:
            waiting()
            try:
                future = ended.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            yield left.pop(future), future.result()
    finally:
        runner.stop()
        executor.shutdown(cancel_futures=True)
