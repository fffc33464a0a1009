"""What a worker runs before it is known to have this gm, or any.

Nested functions are pickled by value, so these must use no name of gm's. The scheduler sees nothing
but them and plain data, and needs no gm at all.
"""

import asyncio
import importlib
import pickle
import time
from collections.abc import Awaitable, Callable

from distributed import Reschedule, get_worker

from gm.driver.identity import identity


def identity_probe() -> Callable[[], Awaitable[str]]:
    reference = pickle.dumps(identity)

    def installed() -> str:
        try:
            package = importlib.import_module("gm")
            try:
                return str(pickle.loads(reference)())
            except (ImportError, AttributeError) as error:
                return f"gm {package.__version__} (other code: {error})"
        except Exception as error:  # whatever a broken installation raises
            return f"no gm ({error})"

    async def identify() -> str:
        return await asyncio.to_thread(installed)

    return identify


def piece_task(name: str) -> Callable[[int], object]:
    def run_piece(number: int) -> object:
        """Waits until the client has checked this worker, and given it the query and the graph."""
        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        while task.state != "cancelled" and worker.status.name not in ("closing", "closed"):
            if (query := getattr(worker, "gm_queries", {}).get(name)) and query.ready:
                return query.run(number)
            time.sleep(0.01)
        raise Reschedule

    return run_piece
