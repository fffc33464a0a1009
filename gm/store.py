"""What gm keeps on disk to save time. Whatever goes wrong here costs only that time."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gm.frozen import frozen
from gm.machine.folders import cache_folder, is_private

# Each shelf keeps to its share of the limit, so that a write lists few files.
_SHELVES = 16
_BLOCK_BYTES = 4096
_SEAL_BYTES = hashlib.sha256().digest_size


def digest_of(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="surrogatepass")).hexdigest()


@frozen
class DiskStore:
    """A private folder in the cache, which processes share. Its keys come from `digest_of`."""

    name: str
    limit_bytes: int

    def cached(self, key: str, build: Callable[[], bytes]) -> bytes:
        content = self.read(key)
        if content is None:
            content = build()
            self.write(key, content)
        return content

    def read(self, key: str) -> bytes | None:
        path = self._path(key)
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

    def write(self, key: str, content: bytes) -> None:
        path = self._path(key)
        draft = path.with_name(os.urandom(8).hex())
        with suppress(OSError):
            for folder in reversed(path.parents[:3]):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(path.parent):
                # No fsync: the seal exposes an entry that a crash left incomplete.
                try:
                    draft.touch(mode=0o600, exist_ok=False)
                    draft.write_bytes(_seal(key, content) + content)
                    draft.replace(path)
                finally:
                    draft.unlink(missing_ok=True)
                self._trim(path.parent)

    def _trim(self, shelf: Path) -> None:
        entries = []
        for entry in list(os.scandir(shelf)):
            with suppress(OSError):  # another process may be trimming too
                status = entry.stat()
                entries.append((status.st_mtime_ns, max(status.st_size, _BLOCK_BYTES), entry.name))
        room = self.limit_bytes // _SHELVES
        for _, size, name in sorted(entries, reverse=True):
            if (room := room - size) < 0:
                (shelf / name).unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return cache_folder() / self.name / key[0] / key


def _is_private(shelf: Path) -> bool:
    """Entries decide what code runs, so nobody else may be able to put one there."""
    return is_private(shelf) and is_private(shelf.parent)


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
