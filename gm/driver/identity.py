"""What tells one gm from another."""

import os
import time
from collections.abc import Iterator
from functools import cache

import xxhash

import gm.version

_CODE = (".py", ".hpp", ".j2")
_IMPORTED = time.time_ns()


def identity() -> str:
    """The version and a digest of the code. A process keeps its first, as it does its modules."""
    return f"gm {gm.version.VERSION} (code {_sources()[0]})"


def is_as_imported() -> bool:
    """False if gm was upgraded under this process, whose identity is then another's."""
    return not _sources()[1]


@cache
def _sources() -> tuple[str, bool]:
    """Their digest, and whether any has changed since the import."""
    package, digest, changed = os.path.dirname(gm.version.__file__), xxhash.xxh3_64(), False  # noqa: PTH120
    for path in sorted(_files(package)):
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123 - pathlib triples the time
            digest.update(f"\0{path[len(package) :]}\0".encode() + file.read())
            changed |= _IMPORTED < os.fstat(file.fileno()).st_ctime_ns <= time.time_ns()
    return digest.hexdigest(), changed


def _files(folder: str) -> Iterator[str]:
    for entry in list(os.scandir(folder)):
        if entry.name.startswith((".", "__pycache__")):
            continue  # editors leave hidden copies beside the code
        if entry.name.endswith(_CODE):
            yield entry.path
        elif entry.is_dir():
            yield from _files(entry.path)
