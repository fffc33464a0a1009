"""A worker's side of a query. The client calls the coroutines, on the worker's event loop."""

import asyncio
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import xxhash
from distributed import Reschedule
from distributed.protocol.pickle import dumps

from gm.driver.long.chunks import Assembly, Manifest
from gm.driver.long.pieces import Piece, PieceRunner, T, Work, graph_digest
from gm.driver.options import Options
from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.graph.graph import data_of
from gm.io import read
from gm.kernels.registry import KernelSet, adopt, kernel_set, usable_kernel_sets
from gm.plan.plan import Plan


class Order(NamedTuple):
    """All of a query but its graph."""

    plans: Sequence[Plan]
    options: Options
    kernels: bytes | None
    """A user's own, pickled."""
    work: Work[Any]
    pieces: Sequence[Piece]
    saved: tuple[Path, str] | None
    """The file that the client maps the graph from, and the graph's digest."""


class HostedQuery:
    """Lives as long as the scheduler knows its lease, a future that the client owns."""

    def __init__(self, worker: Any, lease: str, order: Order, pause: float) -> None:
        self._order, self._threads = order, worker.state.nthreads
        self._runner: PieceRunner | None = None
        self.assembly: Assembly | None = None
        self.keeper = asyncio.create_task(self._keep(worker, lease, pause))

    @property
    def ready(self) -> bool:
        return self._runner is not None

    def start(self, data: GraphData) -> None:
        self._runner = PieceRunner(data, self._order.plans, self._order.options, self._threads)
        self.assembly = None

    def run(self, number: int) -> Any:
        with suppress(CancelledError):
            if runner := self._runner:
                return self._order.work(runner, self._order.pieces[number])
        del runner  # or the traceback would keep the graph
        raise Reschedule  # the query may go on without this worker

    async def _keep(self, worker: Any, lease: str, pause: float) -> None:
        try:
            while worker.status.name not in ("closing", "closed"):
                await asyncio.sleep(pause)
                with suppress(OSError):
                    if not await is_leased(worker.scheduler, lease):
                        return
        finally:
            del _queries(worker)[lease]
            if self._runner:
                self._runner.stop()
            # A cancelled task holds on to this object, and an idle worker collects no garbage.
            self._runner = self.assembly = None


async def is_leased(scheduler: Any, lease: str) -> bool:
    return (await scheduler.get_task_status(keys=[lease]))[lease] is not None


async def open_query(lease: str, pickled: bytes, pause: float, dask_worker: Any) -> bool:
    """Whether the worker has the graph. If not, it has to be sent."""
    order, data = await _off_loop(partial(_unpacked, pickled))
    queries = _queries(dask_worker)
    if lease not in queries:
        queries[lease] = HostedQuery(dask_worker, lease, order, pause)
        if data is not None:
            queries[lease].start(data)
    return queries[lease].ready


async def take_chunk(
    lease: str, manifest: Manifest, start: int, chunk: bytearray, dask_worker: Any
) -> None:
    query = _queries(dask_worker).get(lease)
    if query is None or query.ready:
        return
    assembly = query.assembly = query.assembly or Assembly(manifest)
    assembly.add(start, chunk)
    if not assembly.missing:
        data = await _off_loop(assembly.graph)
        if not query.ready:  # the last chunk may come twice
            query.start(data)


async def close_query(lease: str, dask_worker: Any) -> None:
    if query := _queries(dask_worker).get(lease):
        query.keeper.cancel()


async def _off_loop(unpickle: Callable[[], T]) -> T:
    try:
        return await asyncio.to_thread(unpickle)
    except OSError as error:  # the client would take it for a broken connection, and try again
        raise pickle.UnpicklingError(repr(error)) from error


def _queries(worker: Any) -> dict[str, HostedQuery]:
    """Kept on the worker, as several may share a process."""
    queries: dict[str, HostedQuery] = vars(worker).setdefault("gm_queries", {})
    return queries


def _unpacked(pickled: bytes) -> tuple[Order, GraphData | None]:
    order: Order = pickle.loads(pickled)
    if order.kernels:
        options = replace(order.options, kernels=_adopted(order.kernels))
        order = order._replace(options=options)
    return order, _mapped(*order.saved) if order.saved else None


def _adopted(pickled: bytes) -> str:
    """The name here of a user's kernels, which lie over the best set for this CPU if need be.

    It follows from their code, so they are prepared once, and never taken for another client's.
    """
    kernels: KernelSet = pickle.loads(pickled)
    known = usable_kernel_sets()
    if kernels.name in known and dumps(kernel_set(kernels.name)) == pickled:
        return kernels.name  # this worker is a thread of the client
    name = f"{kernels.name} ({xxhash.xxh3_64_hexdigest(pickled)})"
    if name not in known:
        adopt(replace(kernels, name=name))
    return name


def _mapped(path: Path, digest: str) -> GraphData | None:
    """The graph in the file, if this machine sees the same one there."""
    with suppress(GraphError, OSError):
        if path.is_file() and graph_digest(data := data_of(read(path, format="gmg"))) == digest:
            return data
    return None
