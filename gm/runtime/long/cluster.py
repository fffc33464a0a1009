"""Pieces as Dask tasks. Dask schedules them, and runs again those of a worker that is lost."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from distributed.comm.addressing import get_address_host_port
from distributed.comm.core import CommClosedError

from gm.errors import BackendError, GraphError, QueryError, Timeout
from gm.graph.data import GraphData
from gm.graph.graph import data_of
from gm.io import read
from gm.kernels.registry import KernelSet, kernel_set, register, usable_kernel_sets
from gm.plan.plan import Plan
from gm.runtime.long.pieces import Piece, PieceRunner, Pool, Work, graph_digest
from gm.runtime.options import Options

_CONNECTING_SECONDS = 30


class _Query(WorkerPlugin):
    """Dask hands a plugin to each worker once, also to those that join later."""

    def __init__(
        self, graph: GraphData | tuple[Path, str], plans: Sequence[Plan], options: Options
    ) -> None:
        self._graph, self._plans, self._options = graph, plans, options
        self._kernels = kernel_set(options.kernels)
        self._runner: PieceRunner | None = None

    def setup(self, worker: Any) -> None:
        _adopt(self._kernels)
        data = self._graph if isinstance(self._graph, GraphData) else _mapped(*self._graph)
        if data is not None:
            self._runner = PieceRunner(data, self._plans, self._options, worker.state.nthreads)

    def teardown(self, worker: Any) -> None:
        if self._runner:
            self._runner.stop()

    def run(self, work: Work[Any], piece: Piece) -> Any:
        if self._runner is None:
            assert not isinstance(self._graph, GraphData)
            raise GraphError(
                f"the worker {get_worker().address} joined later and does not see the graph at "
                f"{self._graph[0]}; run the query again now, and the graph is sent to the workers"
            )
        return work(self._runner, piece)


def _adopt(kernels: KernelSet) -> None:
    """Registers a user's kernels on a worker, over the best set for its CPU if need be."""
    if kernels.custom:
        base = kernels.base if kernels.base in usable_kernel_sets() else None
        register(kernels.name, base=base, **kernels.custom)


def _mapped(path: Path, digest: str) -> GraphData | None:
    """The graph in the file, if this machine sees the same one there."""
    with suppress(GraphError):
        if graph_digest(data := data_of(read(path, format="gmg"))) == digest:
            return data
    return None


def _can_map(path: Path, digest: str) -> bool:
    return _mapped(path, digest) is not None


def _run_piece(piece: Piece, *, query: str, work: Work[Any]) -> Any:
    return cast(_Query, get_worker().plugins[query]).run(work, piece)


@contextmanager
def cluster_pool(data: GraphData, plans: Sequence[Plan], options: Options) -> Iterator[Pool]:
    name = f"gm-{uuid.uuid4().hex}"
    portable = replace(options, cluster=None, checkpoint=None, progress=False, timeout=None)
    with ExitStack() as stack:
        client = _connect(options.cluster, options.timeout, stack)
        stack.callback(_quietly, client.unregister_worker_plugin, name)
        try:
            client.register_plugin(_Query(_cheapest_form(data, client), plans, portable), name=name)
        except Exception as error:  # whatever a worker raised
            raise BackendError(
                f"cannot hand the query to the cluster: {error!r}; the scheduler and every worker "
                "need this version of gm, and the modules of any kernels of yours"
            ) from error

        def start(work: Work[Any], pieces: Sequence[Piece]) -> list[Any]:
            keys = [f"{name}-{i}" for i in range(len(pieces))]
            futures = client.map(partial(_run_piece, query=name, work=work), pieces, key=keys)
            stack.callback(_quietly, client.cancel, futures)
            return futures

        try:
            yield start
        except KilledWorker as error:
            raise BackendError(f"a piece of the work keeps losing its worker: {error}") from error
        except (CancelledError, CommClosedError) as error:
            raise BackendError(
                "the Dask cluster was lost, closed or restarted; run the query again, "
                "with a checkpoint to keep its progress"
            ) from error


def _connect(cluster: Any, timeout: float | None, stack: ExitStack) -> Client:
    if isinstance(cluster, Client):
        if cluster.status != "running":
            raise BackendError(f"the Dask client is {cluster.status}; make a new one")
        return cluster
    if isinstance(cluster, str):
        _check_address(cluster)
    hurried = {"timeout": timeout} if timeout and timeout < _CONNECTING_SECONDS else {}
    try:
        client: Client = stack.enter_context(Client(cluster, set_as_default=False, **hurried))
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        kind = Timeout if hurried and isinstance(error, OSError) else BackendError
        raise kind(f"cannot reach a Dask scheduler at {cluster}: {error}") from error
    return client


def _check_address(address: str) -> None:
    """A client that fails on a malformed address would hold up the exit for a minute."""
    if address.startswith("inproc://"):
        return
    try:
        if not 0 < get_address_host_port(address)[1] < 1 << 16:
            raise ValueError("the port is out of range")
    except ValueError as error:
        raise QueryError(
            f"cannot reach a Dask scheduler at {address!r}: {error}; give it as tcp://HOST:PORT"
        ) from error


def _cheapest_form(data: GraphData, client: Client) -> GraphData | tuple[Path, str]:
    """The path of a saved graph if there are workers and all find it there, else the graph."""
    if data.origin is None:
        return data
    shared = data.origin, graph_digest(data)
    found = client.run(_can_map, *shared)
    return shared if found and all(found.values()) else data


def _quietly(action: Callable[[Any], object], argument: object) -> None:
    """Cleaning up after a lost scheduler must not hide the error that ended the query."""
    with suppress(Exception):
        action(argument)
