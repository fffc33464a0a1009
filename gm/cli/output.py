"""Results go to standard output or to a file, and all else to standard error."""

import os
import select
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gm.atomic import expanded
from gm.errors import QueryError

if TYPE_CHECKING:
    from numpy.typing import NDArray


def say(message: str) -> None:
    with suppress(OSError):
        print(f"gm: {message}", file=sys.stderr)


def print_json(value: object) -> None:
    import json

    print(json.dumps(value, indent=2))


def print_each(names: Sequence[str], rows: "NDArray[Any]", json: bool) -> None:
    """A row of numbers for each graph of a collection, as CSV or as JSON Lines."""
    import numpy as np

    from gm.io.output.match_columns import GRAPH
    from gm.io.output.writers import write_counts

    keys = {GRAPH: np.arange(len(rows))}
    write_counts(sys.stdout.buffer, "jsonl" if json else "csv", keys, names, rows, raw=False)


def check_output(output: str, *inputs: str | None) -> None:
    """Refuses, before any long work, a file that could not be written or would replace an input."""
    path = Path(os.path.realpath(expanded(output)))
    if not path.parent.is_dir():
        raise QueryError(f"cannot write {output}: there is no folder {path.parent}; make it first")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise QueryError(f"cannot write {output}: permission denied; name another place")
    if any(os.path.realpath(given) == str(path) for given in inputs if given):
        raise QueryError(f"{output} is also an input; write to another file")


@contextmanager
def while_read() -> Iterator[None]:
    """Ends the process once nobody reads its output, even if the next row is far off."""
    done, poll = threading.Event(), select.poll()
    with suppress(OSError):  # a stand-in for standard output has no descriptor
        poll.register(sys.stdout, select.POLLERR)

    def watch() -> None:
        while not done.wait(0.05):
            if poll.poll(0):
                os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
