"""The client's dealings with workers: it checks each, hands it the query, and notices its silence.

The graph is sent, not kept in futures. Dask would store each chunk on one worker, and if that one
froze, all the others would wait for it.
"""

import asyncio
import time
from collections.abc import Callable, Collection, Coroutine
from contextlib import suppress
from typing import Any, TypeVar

from distributed import Client

from gm.driver.identity import identity
from gm.driver.long import hosting
from gm.driver.long.bootstrap import identity_probe
from gm.driver.long.chunks import Chunks
from gm.errors import BackendError
from gm.graph.data import GraphData
from gm.runtime.running import POLL_SECONDS

SILENT_SECONDS = 3.0
_PAUSE_SECONDS, _MOST_CHECKS_PER_SECOND = 0.5, 50

T = TypeVar("T")


async def unless(hopeless: Callable[[], object], call: Coroutine[Any, Any, T]) -> T | None:
    """The result of the call, or None as soon as it is not worth waiting for."""
    task = asyncio.create_task(call)
    try:
        while not task.done():
            if hopeless():
                return None
            await asyncio.wait([task], timeout=POLL_SECONDS)
        return task.result()
    finally:
        task.cancel()


class Roster:
    """No worker waits for another that has gone or is silent."""

    def __init__(self, client: Client, lease: str, order: bytes, data: GraphData) -> None:
        self._client, self._lease, self._order, self._data = client, lease, order, data
        self._scheduler: Any = client.scheduler
        self._heard: dict[str, float] = {}
        self._attendants: dict[str, asyncio.Task[None]] = {}
        self._hosts: set[str] = set()
        # For each worker that needs the graph, the starts of the chunks that it has.
        self._received: dict[str, set[int]] = {}
        self._needed = asyncio.Event()

    @property
    def pause(self) -> float:
        """The seconds between two checks of a worker."""
        return max(_PAUSE_SECONDS, len(self._heard) / _MOST_CHECKS_PER_SECOND)

    def present(self) -> set[str]:
        return set(self._heard)

    def live(self) -> set[str]:
        since = time.monotonic() - self.pause - SILENT_SECONDS
        return {worker for worker, heard in self._heard.items() if heard > since}

    def silent(self) -> set[str]:
        return self.present() - self.live()

    async def follow(self, tasks: asyncio.TaskGroup) -> None:
        """Attends to each worker from when it joins until it leaves."""
        while True:
            present = await self._client.nthreads()
            for worker in self._attendants.keys() - present.keys():
                self._attendants.pop(worker).cancel()
                del self._heard[worker]
            for worker in present.keys() - self._attendants.keys():
                self._heard[worker] = time.monotonic()
                self._attendants[worker] = tasks.create_task(self._attend(worker))
            await asyncio.sleep(self.pause)

    async def deliver(self) -> None:
        """Goes round the chunks. Each is uploaded once for all the workers that lack it by then."""
        await self._needed.wait()
        chunks = await asyncio.to_thread(Chunks, self._data)
        starts = chunks.manifest.starts
        while True:
            self._needed.clear()
            for start in starts if self._received else ():
                await self._send(chunks, start)
            self._received = {w: had for w, had in self._received.items() if len(had) < len(starts)}
            with suppress(TimeoutError):
                await asyncio.wait_for(self._needed.wait(), self.pause)

    async def dismiss(self) -> None:
        """Spares the workers the wait until they find the lease gone."""
        if hosts := self._hosts & self.live():
            await self._call(hosts, hosting.close_query, self._lease)

    async def _attend(self, worker: str) -> None:
        admitted = None
        try:
            while True:
                ping = {"msg": {"op": "identity"}, "workers": [worker], "on_error": "ignore"}
                if reply := (await self._scheduler.broadcast(**ping)).get(worker):
                    self._heard[worker] = time.monotonic()
                    # A restarted worker may have its old address, but has a new id.
                    if reply["id"] != admitted and await self._admit(worker):
                        admitted = reply["id"]
                await asyncio.sleep(self.pause)
        finally:
            self._received.pop(worker, None)

    async def _admit(self, worker: str) -> bool:
        """False if the worker could not be reached."""
        self._received.pop(worker, None)
        if not (found := await self._call([worker], identity_probe())):
            return False
        if found[worker] != identity():
            raise BackendError(
                f"the worker {worker} has {found[worker]}, but this is {identity()}; "
                "install the same gm on every worker, and restart them"
            )
        opened = await self._call(
            [worker], hosting.open_query, self._lease, self._order, self.pause
        )
        if opened:
            self._hosts.add(worker)
            if not opened[worker]:
                self._received[worker] = set()
                self._needed.set()
        return bool(opened)

    async def _send(self, chunks: Chunks, start: int) -> None:
        while lacking := self._lacking(start):
            arguments = self._lease, chunks.manifest, start, chunks.at(start)
            call = self._call(lacking, hosting.take_chunk, *arguments)
            taken = await unless(lambda: lacking.keys() - self.live(), call)
            if taken is not None:
                for worker in taken:
                    lacking[worker].add(start)
                return

    def _lacking(self, start: int) -> dict[str, set[int]]:
        live = self.live()
        return {w: had for w, had in self._received.items() if w in live and start not in had}

    async def _call(
        self, workers: Collection[str], function: Callable[..., object], *arguments: object
    ) -> dict[str, Any]:
        """The replies of the workers that could be reached."""
        replies = await self._client.run(
            function, *arguments, workers=list(workers), on_error="return"
        )
        for worker, reply in replies.items():
            if isinstance(reply, Exception) and not isinstance(reply, OSError):
                raise BackendError(
                    f"the worker {worker} cannot take the query: {reply!r}; it needs memory for "
                    "the graph, and the modules of any kernels or ids of yours"
                ) from reply
        return {w: reply for w, reply in replies.items() if not isinstance(reply, OSError)}
