"""What the tests of queries, mining and the command share."""

import os
import subprocess
import sys
import textwrap
import threading
import time
from functools import cache
from itertools import combinations

import gm

BACKENDS = ["llvm", "cppyy_tbb"]


def query(graph, pattern, **options):
    return gm.match(graph, pattern).using(**{"backend": "llvm", **options})


@cache
def complete(size):
    return gm.Graph.from_edges(list(combinations(range(size), 2)))


def star(leaves):
    return gm.Graph.from_edges([(0, leaf) for leaf in range(1, leaves + 1)])


def endless(**options):
    """A query with 10^17 matches, which only a limit or a stop can end."""
    return query(complete(200), "8-path", algebra=False, **options)


def all_stopped():
    deadline = time.monotonic() + 10
    while any(thread.name == "gm" for thread in threading.enumerate()):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def python(script, **environment):
    """What a new process prints. It must end by itself, and without complaint."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=50, env=os.environ | environment
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()
