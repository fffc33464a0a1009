"""Ways to time gm."""

import json
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

import gm
from benchmarks.harness import call
from benchmarks.harness.inputs import Ask
from benchmarks.harness.isolated import python
from benchmarks.harness.race import Timed

T = TypeVar("T")

# A timeout covers compiling too, so it needs this much more to prove that the run was too long.
_COMPILING_SECONDS = 10


def clocked(work: Callable[[], T]) -> tuple[float, T]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def optimised_result(query: gm.Query, limit: float) -> gm.Result | None:
    """None if the run takes more than `limit` seconds."""
    try:
        return call.optimised(query).using(timeout=limit + _COMPILING_SECONDS).run()
    except gm.Timeout:
        return None


def run_seconds(query: gm.Query, limit: float) -> Timed:
    """Of fully optimised code, without planning or compiling."""
    result = optimised_result(query, limit)
    return Timed(result.run_seconds, result.count, result.backend) if result else Timed(limit, None)


def in_live_process(
    ask: Ask, threads: int, limit: float, *, repeat: bool = False, **where: Any
) -> dict[str, list[Timed]]:
    """The runs that `call.answer` makes in a new process. `where` is for `python`."""
    request = ask.source._asdict() | {
        "pattern": ask.pattern,
        "induced": ask.induced,
        "mappings": ask.mappings,
        "earlier": "wedge" if ask.pattern in ("triangle", "3-clique") else "triangle",
        "options": {"threads": threads, "timeout": limit},
        "repeat": repeat,
    }
    found = json.loads(python(call.__file__, json.dumps(request), **where))
    package = Path(found.pop("package")).resolve()
    if "checkout" in where and package.parent != where["checkout"].resolve():
        raise ChildProcessError(f"{package} was imported, not the gm of {where['checkout']}")
    return {
        name: [Timed(**run) for run in runs] or [Timed(limit, None)] for name, runs in found.items()
    }
