"""A file of finished pieces. docs/long-jobs.md describes it.

Each line is a checksum and a JSON object, and lines are only ever appended, so a torn write spoils
no line but the last.
"""

import fcntl
import io
import json
import os
import re
import time
import zlib
from typing import Any, Self

from gm.atomic import expanded, write_error
from gm.driver.long.pieces import Done
from gm.errors import QueryError

VERSION = 1
_FORMAT = "gm-checkpoint"
_OPENING = b'{"format":"gm-checkpoint"'
_SYNC_SECONDS = 1.0


def _line(record: Any) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _parsed(line: bytes) -> Any:
    """The record of a whole line, or None."""
    text = line[9:-1]
    whole = line.endswith(b"\n") and line[:9] == b"%08x " % zlib.crc32(text)
    return json.loads(text) if whole and text else None


def _is_torn(first: bytes, header: bytes) -> bool:
    """Whether a file's first line is only the start of this header, or clearly of another of gm's.

    A few digits may be another header's checksum, but may as well be a user's data.
    """
    if first.endswith(b"\n"):
        return False
    opens = re.match(b'[0-9a-f]{8} {"', first) and _OPENING.startswith(first[9:][: len(_OPENING)])
    return bool(opens) or header.startswith(first)


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str], header: dict[str, Any]) -> None:
        """Once it is open, `header` is the one in the file, and `done` has the pieces by number."""
        self._path = expanded(path)
        self.header = json.loads(json.dumps({"format": _FORMAT, "version": VERSION, **header}))
        self._synced = time.monotonic()
        self.done: dict[int, Done] = {}

    def __enter__(self) -> Self:
        try:
            if self._path.exists() and not self._path.is_file():
                raise QueryError(f"the checkpoint {self._path} is not a regular file; name another")
            self._file = self._path.open("a+b", buffering=0)
        except OSError as error:
            raise QueryError(
                f"cannot open the checkpoint {self._path}: {error.strerror}"
            ) from error
        try:
            self._lock()
            self._resume()
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            os.fsync(self._file.fileno())

    def record(self, piece: int, done: Done) -> None:
        self._append({"piece": piece, "places": done.places, "totals": done.totals})

    def _refuse(self, why: str) -> QueryError:
        return QueryError(
            f"the checkpoint {self._path} {why}; it is unchanged: delete it or name another"
        )

    def _lock(self) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise QueryError(
                f"the checkpoint {self._path} is in use by another count; wait for it to end, "
                "or name another file"
            ) from None
        except OSError:
            pass  # some network file systems have no locks

    def _resume(self) -> None:
        self._file.seek(0)
        first, *lines = io.BytesIO(self._file.read()).readlines() or [b""]
        if _is_torn(first, _line(self.header)):
            self._file.truncate(0)  # new, or torn in its very first line
            self._append(self.header)
            return
        self._adopt(_parsed(first))
        # A damaged line only means that its piece is counted again.
        for record in filter(None, map(_parsed, lines)):
            self.done[record["piece"]] = Done(record["places"], record["totals"])
        if lines and not lines[-1].endswith(b"\n"):
            self._file.truncate(self._file.tell() - len(lines[-1]))

    def _adopt(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise self._refuse("is not one of gm's")
        if header["version"] != VERSION:
            raise self._refuse(f"has format version {header['version']}, which needs a later gm")
        differs = {key: header[key] != ours for key, ours in self.header.items()}
        if differs["graph"]:
            raise self._refuse("belongs to another graph")
        if differs["question"]:
            raise self._refuse("belongs to another pattern or question")
        if differs["options"] and differs["recipe"]:
            began = ", ".join(f"{name}={value}" for name, value in header["options"].items())
            raise self._refuse(f"belongs to another plan, made with {began}")
        self.header = header

    def _append(self, record: Any) -> None:
        line = _line(record)
        try:
            while line:
                line = line[self._file.write(line) :]
        except OSError as error:
            raise write_error(self._path, error, QueryError) from error
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()
