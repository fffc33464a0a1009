"""Where results go: a path, written whole or not at all, or a file that is already open."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from gm.atomic import atomic_write, write_error
from gm.errors import Error, QueryError

Target = str | os.PathLike[str] | BinaryIO

FORMATS = ("csv", "tsv", "jsonl", "parquet")
_ENDINGS = {"ndjson": "jsonl", "pq": "parquet"}


def format_of(target: Target, format: str | None) -> str:
    if format is None and isinstance(target, str | os.PathLike):
        ending = Path(target).suffix.lower().removeprefix(".")
        if (format := _ENDINGS.get(ending, ending)) not in FORMATS:
            raise QueryError(
                f"cannot tell the format of {os.fspath(target)!r}; use a name that ends in "
                ".csv, .tsv, .jsonl or .parquet"
            )
    if format not in (None, *FORMATS):
        raise QueryError(f"unknown format {format!r:.60}; choose from {', '.join(FORMATS)}")
    return format or "csv"


@contextmanager
def opened(target: Target) -> Iterator[BinaryIO]:
    if not isinstance(target, str | os.PathLike):
        if isinstance(target, io.TextIOBase) or not hasattr(target, "write"):
            raise QueryError(f"cannot write to {target!r:.60}; give a path or a binary file")
        yield target
        return
    try:
        with atomic_write(target) as file:
            yield file
    except (BrokenPipeError, Error):
        raise
    except OSError as error:
        raise write_error(target, error, QueryError) from error
