"""Pieces as Dask tasks.

Dask schedules them, and runs again those of a worker that is lost. It takes minutes to give up on
one that is frozen, so the pieces of a silent worker get backup tasks on the others.
"""

import asyncio
import itertools
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, cast

from distributed import Client, Future

from gm.driver.long.bootstrap import piece_task
from gm.driver.long.hosting import is_leased
from gm.driver.long.roster import Roster, unless
from gm.graph.data import GraphData

PARTING_SECONDS = 0.5


class Dispatcher:
    """Runs on the client's event loop, so that the caller's thread never waits for the network."""

    def __init__(
        self, client: Client, order: bytes, data: GraphData, emit: Callable[[int, Any], None]
    ) -> None:
        """`emit` gets each piece's number and result, exactly once."""
        self._client, self._emit = client, emit
        self._scheduler: Any = client.scheduler
        self._id, self._serials = uuid.uuid4().hex, itertools.count()
        self._lease = f"gm_lease-{self._id}"
        self._roster = Roster(client, self._lease, order, data)
        self._tasks: dict[Any, tuple[int, Future[Any]]] = {}
        self._left: set[int] = set()
        self._ended = asyncio.Queue[Any]()
        # The keys that silent workers hold now, and all that have had a backup.
        self._stranded: set[Any] = set()
        self._backed_up: set[Any] = set()

    async def run(self, pieces: int) -> None:
        """Goes on until it fails or is cancelled."""
        lease = self._client.submit(int, key=self._lease)
        try:
            self._left.update(range(pieces))
            self._submit(range(pieces))
            while not await is_leased(self._scheduler, self._lease):
                if lease.cancelled():
                    await lease
                await asyncio.sleep(0.005)
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._roster.follow(tasks))
                tasks.create_task(self._roster.deliver())
                tasks.create_task(self._back_up())
                await self._collect()
        except ExceptionGroup as group:
            raise group.exceptions[0] from group.exceptions[0].__cause__
        finally:
            # Cleaning up after a lost scheduler must not hide the error that ended the query.
            with suppress(Exception):
                await self._client.cancel([lease, *(task for _, task in self._tasks.values())])
                await asyncio.wait_for(self._roster.dismiss(), PARTING_SECONDS)

    def _submit(self, numbers: Sequence[int], **placement: Any) -> None:
        keys = [f"gm-{self._id}-{next(self._serials)}" for _ in numbers]
        futures = self._client.map(piece_task(self._lease), numbers, key=keys, **placement)
        for number, future in zip(numbers, futures, strict=True):
            self._tasks[future.key] = number, future
            future.add_done_callback(self._note_end)

    def _note_end(self, future: "Future[Any]") -> None:
        """Dask calls this on a thread of its own."""
        cast(Any, self._client.loop).add_callback(self._ended.put_nowait, future.key)

    async def _collect(self) -> None:
        while True:
            keys = [await self._ended.get()]
            keys += [self._ended.get_nowait() for _ in range(self._ended.qsize())]
            while keys := [key for key in keys if self._is_wanted(key)]:
                keys = await self._fetch(keys)

    def _is_wanted(self, key: Any) -> bool:
        return self._tasks[key][0] in self._left and key not in self._stranded

    async def _fetch(self, keys: list[Any]) -> list[Any]:
        """Emits the results of tasks that have ended. Returns the keys to try again."""
        for key in keys:
            if (future := self._tasks[key][1]).status in ("error", "cancelled"):
                await future  # raises
        # Unlike this, Client.gather cannot be abandoned without harm to the client's other calls.
        gathering, present = self._scheduler.gather(keys=keys), self._roster.present()
        reply = await unless(
            lambda: self._stranded.intersection(keys) or present - self._roster.present(), gathering
        )
        if reply is None:
            return keys
        if reply["status"] != "OK":  # a worker was lost with these results
            lost = [self._tasks.pop(key) for key in reply["keys"]]
            await self._client.cancel([future for _, future in lost])
            self._submit([number for number, _ in lost], priority=1)
            return [key for key in keys if key in self._tasks]
        for key, result in reply["data"].items():
            number, future = self._tasks.pop(key)
            future.release()
            if number in self._left:
                self._left.remove(number)
                self._emit(number, result)
        return []

    async def _back_up(self) -> None:
        while True:
            await asyncio.sleep(self._roster.pause)
            silent, live = self._roster.silent(), self._roster.live()
            held = await self._held_by(silent) if silent and live else set()
            self._stranded = held & self._tasks.keys()
            numbers = {self._tasks[key][0] for key in self._stranded - self._backed_up}
            self._backed_up |= self._stranded
            if numbers := numbers & self._left:
                placement = {"workers": list(live), "allow_other_workers": True}
                self._submit(sorted(numbers), priority=1, **placement)

    async def _held_by(self, workers: set[str]) -> set[Any]:
        """The keys of their tasks and results."""
        # `processing` fails if it is given a worker that has just left.
        reports = await self._client.processing(), await self._client.has_what(list(workers))
        return {key for report in reports for worker in workers for key in report.get(worker, ())}
