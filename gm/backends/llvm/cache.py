"""Compiled code on disk. Whatever goes wrong here costs only the time to compile again."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from gm.backends.llvm.compiler import host
from gm.machine.folders import cache_folder, is_private
from gm.version import VERSION

LIMIT_BYTES = 128 << 20

# Each shelf keeps to its share of the limit, so that a write lists few files.
_SHELVES = 16
_BLOCK_BYTES = 4096
_SEAL_BYTES = hashlib.sha256().digest_size


def key_of(*parts: str) -> str:
    """Also covers all else that shapes the code: gm, its kernels, LLVM and the CPU."""
    return hashlib.sha256("\0".join((_toolchain(), *parts)).encode()).hexdigest()


def cached(key: str, build: Callable[[], bytes]) -> bytes:
    content = read(key)
    if content is None:
        content = build()
        _write(key, content)
    return content


def read(key: str) -> bytes | None:
    path = _path(key)
    try:
        entry = path.read_bytes() if _is_private(path.parent) else b""
    except OSError:
        return None
    seal, content = entry[:_SEAL_BYTES], entry[_SEAL_BYTES:]
    if seal != _seal(key, content):
        return None
    with suppress(OSError):
        os.utime(path)  # the entries used longest ago are the first to go
    return content


def _write(key: str, content: bytes) -> None:
    path = _path(key)
    with suppress(OSError):
        for folder in reversed(path.parents[:3]):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if _is_private(path.parent):
            # No fsync: the seal exposes an entry that a crash left incomplete.
            descriptor, draft = tempfile.mkstemp(dir=path.parent)
            try:
                with os.fdopen(descriptor, "wb") as file:
                    file.write(_seal(key, content) + content)
                Path(draft).replace(path)
            finally:
                Path(draft).unlink(missing_ok=True)
            _trim(path.parent)


def _trim(shelf: Path) -> None:
    entries = []
    for path in shelf.iterdir():
        with suppress(OSError):  # another process may be trimming too
            status = path.stat()
            entries.append((status.st_mtime_ns, max(status.st_size, _BLOCK_BYTES), path))
    room = LIMIT_BYTES // _SHELVES
    for _, size, path in sorted(entries, reverse=True):
        if (room := room - size) < 0:
            path.unlink(missing_ok=True)


def _is_private(shelf: Path) -> bool:
    """Entries are run as code, so nobody else may be able to put one there."""
    return is_private(shelf) and is_private(shelf.parent)


def _path(key: str) -> Path:
    return cache_folder() / "llvm" / key[0] / key


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


@cache
def _toolchain() -> str:
    package = Path(__file__).parent
    sources = sorted([*package.glob("*.py"), *package.glob("kernels/*.py")])
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return repr((VERSION, host(), digest))
