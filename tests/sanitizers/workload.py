"""Runs programs that use every mechanism. The test starts it with the sanitizers preloaded."""

import os
import sys
from pathlib import Path

import gm
from gm.conformance import cases
from gm.conformance.forcing import forced
from gm.frontend.query import question_of, tuned
from gm.runtime import memory, workspace
from gm.settings import Tier
from tests.sanitizers.gxx import GxxBackend

FLAGS = ["-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def queries():
    hubs = gm.Graph.from_edges(sorted(cases.hub_graph().edges))
    small = gm.datasets.power_law(150, 900, seed=2)
    for kernels in gm.kernels.names():
        yield gm.match(hubs, "5-clique").using(kernels=kernels)
        yield gm.match(small, "house").induced().using(kernels=kernels, algebra=False)
    yield gm.match(hubs, "P3").induced().using(algebra=False)
    yield tuned(gm.match(hubs, "P3").induced().using(algebra=False), retrying="always")
    yield gm.match(small, "P6")
    yield gm.match(small, "square")
    yield gm.match(hubs, "12-star")
    yield cases.mixed_case(5).query.using(algebra=False)
    yield tuned(gm.match(small, "house"), tier=Tier.INTERPRETED)


def main():
    del os.environ["LD_PRELOAD"]  # g++ itself is to run without
    # Mapped memory has no red zones, so every buffer comes from malloc.
    memory._MAPPED_FROM = 1 << 62
    gm.backends.register("gxx", lambda: GxxBackend(Path(sys.argv[1]), FLAGS))
    lifted = [forced(query).using(threads=3) for query in queries()]
    counts = [query.using(backend="llvm").count() for query in lifted]
    lifted = [query.using(backend="gxx") for query in lifted]
    for query in lifted:
        query.source()
    listed = question_of(lifted[0])
    driver = listed.driver()
    driver.programs([driver.listing_plan(listed.target)]).source()

    for query, count in zip(lifted, counts, strict=True):
        for memory_limit in (1 << 22, 1 << 14):
            assert query.using(memory_limit=memory_limit).count() == count > 0
    assert len(lifted[0].to_numpy()) == counts[0]
    print("all counts agree", flush=True)

    print("now an overrun", file=sys.stderr, flush=True)
    workspace.SLACK = -590
    lifted[0].using(memory_limit=0).count()


if __name__ == "__main__":
    main()
