"""The bytes of a file, an archive or standard input."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO, Any

from gm.atomic import expanded
from gm.errors import GraphError
from gm.io import unpacking

HEAD_SIZE = 1 << 16
_CHUNK = 1 << 23


@dataclass
class ByteSource:
    """A stream of unpacked bytes whose start can be looked at first."""

    name: str
    """What messages call it."""
    suffix: str
    """In lower case, less that of any archive."""
    stream: IO[bytes]
    head: bytes
    path: Path | None = None
    """The regular file that holds exactly these bytes, if one does; or the folder."""
    packed: Callable[[], int | None] = lambda: None
    """How many packed bytes have been used up so far, if these were packed."""
    members: tuple[str, ...] = ()
    """What is in a folder, or in a zip archive that is itself a format, as a workbook is."""

    @classmethod
    def of(cls, name: str, content: bytes, suffix: str = "") -> "ByteSource":
        return cls(name, suffix, io.BytesIO(content), content[:HEAD_SIZE])

    @property
    def is_folder(self) -> bool:
        return self.path is not None and self.path.is_dir()

    def read(self, size: int = -1) -> bytes:
        if size >= 0:
            with reporting(self.name):
                return self.stream.read(size)
        whole = io.BytesIO()
        while whole.write(self.read(_CHUNK)):
            unpacking.HELD.check(whole.tell(), self.packed(), self.name)
        return whole.getvalue()

    def seekable(self) -> tuple[Path | io.BytesIO, int]:
        """Everything, for a reader that jumps about, and how many bytes it was stored in."""
        if self.path:
            return self.path, self.path.stat().st_size
        content = self.read()
        return io.BytesIO(content), self.packed() or len(content)


class Layer(io.RawIOBase):
    """A stream whose start is read ahead and put back, since a pipe cannot seek.

    It counts its bytes, and holds those that come out of an archive to a limit.
    """

    def __init__(self, name: str, stream: Any, packed: Callable[[], int | None]) -> None:
        self.limit = unpacking.STREAMED
        self.head = stream.read(HEAD_SIZE)
        self.count = len(self.head)
        self._name, self._packed = name, packed
        self._ahead, self._rest = io.BytesIO(self.head), stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._ahead.readinto(buffer):
            return size
        with reporting(self._name):
            size = int(self._rest.readinto(buffer))
        self.count += size
        self.limit.check(self.count, self._packed(), self._name)
        return size

    def source(self, filename: str) -> ByteSource:
        suffix = PurePath(filename).suffix.lower()
        return ByteSource(
            self._name, suffix, io.BufferedReader(self), self.head, packed=self._packed
        )


@contextmanager
def open_source(path: str | os.PathLike[str]) -> Iterator[ByteSource]:
    """Open a path, or standard input for "-", and unpack it if it is compressed."""
    from gm.io.archives import unpacked

    name = "standard input" if path == "-" else os.fspath(path)
    with ExitStack() as stack:
        with reporting(name):
            file = None if path == "-" else expanded(path)
            if file and file.is_dir():
                members = tuple(sorted(entry.name for entry in file.iterdir()))
                source = ByteSource(name, "", io.BytesIO(), b"", file, members=members)
            else:
                stream = stack.enter_context(file.open("rb")) if file else sys.stdin.buffer
                source = unpacked(name, file, stream, stack)
        yield source


@contextmanager
def reporting(name: str) -> Iterator[None]:
    """Turns the faults of the file system and of the unpackers into errors that name the file."""
    try:
        yield
    except FileNotFoundError:
        raise GraphError(f"{name}: no such file; check the path") from None
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise GraphError(f"cannot read {name}: {error.strerror.lower()}") from None
        # Each unpacker has its own class of error, and small plain files import none of them.
        if isinstance(error, OSError | EOFError) or type(error).__module__ in (
            "zlib",
            "_lzma",
            "zipfile",
            "tarfile",
        ):
            raise damaged_archive(name, error) from None
        raise


def damaged_archive(name: str, error: Exception) -> GraphError:
    return GraphError(
        f"{name} is a damaged or truncated archive ({str(error) or 'it ends early'}); "
        "copy or download it again"
    )
