"""A client for what `cluster=` names. Dask would wait for ever on a frozen scheduler."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client
from distributed.comm.addressing import get_address_host_port

from gm.errors import BackendError, QueryError, Timeout
from gm.runtime.running import POLL_SECONDS
from gm.threads import start

_CLOSING_SECONDS = 1.0


@contextmanager
def connected(cluster: Any, waiting: Callable[[], None]) -> Iterator[Client]:
    """`waiting` is called often while a new client connects, and may raise."""
    if isinstance(cluster, Client):
        if cluster.status != "running":
            raise BackendError(f"the Dask client is {cluster.status}; make a new one")
        if cluster.asynchronous:
            raise QueryError("the Dask client is asynchronous; give its scheduler's address")
        yield cluster
        return
    if isinstance(cluster, str):
        _check_address(cluster)
    connecting = Future[Client]()
    start(lambda: _connect(cluster, connecting))
    try:
        yield _awaited(cluster, connecting, waiting)
    finally:
        connecting.add_done_callback(_close)


def _connect(cluster: Any, connecting: Future[Client]) -> None:
    try:
        connecting.set_result(Client(cluster, set_as_default=False))
    except Exception as error:
        connecting.set_exception(error)


def _awaited(cluster: Any, connecting: Future[Client], waiting: Callable[[], None]) -> Client:
    unreached = f"cannot reach a Dask scheduler at {cluster}"
    try:
        while not wait([connecting], POLL_SECONDS).done:
            waiting()
    except Timeout as error:
        raise Timeout(f"{unreached} in time: {error}") from None
    try:
        return connecting.result()
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise BackendError(f"{unreached}: {error}") from error


def _close(connecting: Future[Client]) -> None:
    """A failure here must not hide the error that ended the query."""
    with suppress(Exception):
        connecting.result().close(timeout=_CLOSING_SECONDS)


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
