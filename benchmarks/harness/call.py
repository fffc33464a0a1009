"""A program that times one count in a process that has answered another query on the graph.

It imports nothing but gm, so that nothing is loaded ahead of the clock, and so that it can time
any checkout. Its argument and its output are JSON.
"""

import json
import sys
from time import perf_counter
from typing import Any

import gm

_MOST_RUNS = 15
_REPEATING_SECONDS = 0.5


def optimised(query: gm.Query) -> gm.Query:
    """The query in fully optimised code from its start."""
    if "tier" not in gm.Result.__dataclass_fields__:
        return query  # A gm without tiers optimises whatever has run for some milliseconds.
    from gm.frontend.query import tuned

    return tuned(query, tier="optimised")


def _call(graph: gm.Graph, request: dict[str, Any], fixed: bool = False) -> dict[str, Any]:
    start = perf_counter()
    query = gm.match(graph, request["pattern"]).using(**request["options"])
    query = query.induced() if request["induced"] else query
    query = query.mappings() if request["mappings"] else query
    result = (optimised(query) if fixed else query).run()
    return {
        "seconds": result.run_seconds if fixed else perf_counter() - start,
        "answer": result.count,
        "setting": f"{result.backend} {getattr(result, 'tier', '')}".strip(),
    }


def _repeated(graph: gm.Graph, request: dict[str, Any], fixed: bool) -> list[dict[str, Any]]:
    runs = [_call(graph, request, fixed)]
    while len(runs) < _MOST_RUNS and sum(run["seconds"] for run in runs) < _REPEATING_SECONDS:
        runs.append(_call(graph, request, fixed))
    return runs


def answer(request: dict[str, Any]) -> dict[str, Any]:
    """The first whole call; with `repeat`, also later ones and the runs of optimised code."""
    graph = gm.read(request["file"], directed=request["directed"], labels=request["labels"] or None)
    gm.match(graph, request["earlier"]).using(threads=request["options"]["threads"]).count()
    found: dict[str, Any] = {"package": gm.__path__[0], "first": [], "again": [], "run": []}
    try:
        found["first"] = [_call(graph, request)]
        if request["repeat"]:
            found["again"] = _repeated(graph, request, fixed=False)
            found["run"] = _repeated(graph, request, fixed=True)
    except gm.Timeout:
        pass
    return found


if __name__ == "__main__":
    print(json.dumps(answer(json.loads(sys.argv[1]))))
