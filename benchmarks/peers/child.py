"""The program that hosts one peer: load a graph, then answer jobs until killed."""

import fcntl
import os
import sys
from multiprocessing.connection import Connection


def die_with_parent() -> None:
    # When the parent's end of stdin closes, the kernel sends SIGIO, which ends the whole group.
    # A watching thread would starve while a peer holds the GIL.
    fcntl.fcntl(0, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)


def serve(parent: Connection) -> None:
    adapter, graph, scratch = parent.recv()
    adapter.load(graph, scratch)
    parent.send(None)
    while True:
        prepared = adapter.prepare(parent.recv())
        parent.send(prepared.compile_seconds)
        found, seconds = prepared.run()
        parent.send(seconds)
        parent.send(prepared.answer(found))


if __name__ == "__main__":
    die_with_parent()
    serve(Connection(int(sys.argv[1])))
