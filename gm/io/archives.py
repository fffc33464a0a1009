"""Unpacking: compressed streams, and zip and tar archives that hold one graph."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path, PurePath
from typing import IO, TYPE_CHECKING, Any

from gm.errors import GraphError
from gm.io import unpacking
from gm.io.openings import TUDATASET
from gm.io.source import ByteSource, Layer, damaged_archive, reporting

if TYPE_CHECKING:
    from zipfile import ZipFile

MAX_DEPTH = 3
MAX_TAR_MEMBERS = 1000
_PACKERS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "lzma": rb"\xfd7zXZ\x00",
    "zstd": rb"(?s)(\x50\x2a\x4d\x18\x04\0\0\0....)?\x28\xb5\x2f\xfd",  # pzstd puts a size first
    "lz4": rb"\x04\x22\x4d\x18",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\0| +\0)",
}
_SUFFIXES = {".gz", ".bz2", ".xz", ".zst", ".lz4", ".zip", ".tar", ".tgz"}
_CLUTTER = (
    r"(?i)/$|(^|/)(\.(?!\.?/)|__MACOSX/|readme|licen[cs]e)"
    r"|(^|/)(meta|ent|rel)\.[^/.]{4,}(\.[^/]+)?$"  # what KONECT ships beside out.NAME
)
_DOCUMENT = r"\[Content_Types\]\.xml|mimetype|[^/]+/data\.pkl|" + TUDATASET


def unpacked(name: str, file: Path | None, stream: IO[bytes], stack: ExitStack) -> ByteSource:
    """What is left when every layer of packing is off. `stack` keeps the layers open."""
    layer = outermost = Layer(name, stream, lambda: None)
    filename = file.name if file else ""
    source = layer.source(filename)
    source.path = file if file and file.is_file() else None
    for depth in range(MAX_DEPTH + 1):
        packer = next((p for p, magic in _PACKERS.items() if re.match(magic, source.head)), None)
        if packer is None:
            # A browser may have unpacked it and kept the name, but this is too short to be whole.
            if source.suffix in _SUFFIXES and len(source.head) < 10 and b"\n" not in source.head:
                raise EOFError
            return source
        packed: Callable[[], int | None] = source.packed if depth else lambda: outermost.count
        if packer != "tar":
            layer.limit = unpacking.REPACKED
        if packer == "zip":
            whole, size = source.seekable()
            outermost.count = max(outermost.count, size)
            archive = stack.enter_context(open_zip(whole, name))
            if _is_format(members := archive.namelist()):
                if isinstance(whole, io.BytesIO):
                    source.stream = io.BytesIO(whole.getvalue())
                return replace(source, members=tuple(members))
            filename = _only([m for m in members if not re.search(_CLUTTER, m)], name)
            stream = stack.enter_context(open_member(archive, filename, name))
        elif packer == "tar":
            filename, stream = stack.enter_context(_tar_member(source))
        else:
            filename = PurePath(filename).stem
            stream = stack.enter_context(_decompressed(packer, source.stream))
        if packer in ("zip", "tar"):
            name = f"{name} ({filename})"
        layer = Layer(name, stream, packed)
        source = layer.source(filename)
    raise GraphError(f"{name} is packed more than {MAX_DEPTH} times over; unpack it first")


def _decompressed(packer: str, stream: IO[bytes]) -> Any:
    if packer in ("zstd", "lz4"):
        import pyarrow as pa

        return pa.CompressedInputStream(stream, packer)
    return import_module(packer).open(stream)


def _is_format(members: list[str]) -> bool:
    """Whether the members of a zip archive make one document, or one set of arrays."""
    arrays = bool(members) and all(member.endswith(".npy") for member in members)
    return arrays or any(re.fullmatch(_DOCUMENT, member) for member in members)


def _only(members: list[str], name: str) -> str:
    if len(members) != 1:
        raise GraphError(
            f"{name} holds {len(members)} files that may be the graph {members[:8]}; "
            "unpack it and read the right one"
        )
    return members[0]


def open_zip(whole: Path | io.BytesIO, name: str) -> "ZipFile":
    from zipfile import ZipFile

    with _reporting_zip(name):
        return ZipFile(whole)


def open_member(archive: "ZipFile", member: str, name: str) -> Any:
    from zipfile import ZIP_DEFLATED, ZIP_STORED

    with _reporting_zip(name):
        entry = archive.getinfo(member)
        stream = archive.open(entry)
        if entry.compress_type in (ZIP_STORED, ZIP_DEFLATED):
            return stream
        unpacking.HELD.check(entry.file_size, entry.compress_size, name)
        return io.BufferedReader(_Sips(stream))


class _Sips(io.RawIOBase):
    """zipfile unpacks all the bzip2 or LZMA that it takes in, so let it take in little at once."""

    def __init__(self, member: Any) -> None:
        member.MIN_READ_SIZE = 1
        self._member, self._rest = member, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._rest.readinto(buffer):
            return size
        self._rest = io.BytesIO(self._member.read1(128))
        return self._rest.readinto(buffer)


@contextmanager
def _reporting_zip(name: str) -> Iterator[None]:
    try:
        with reporting(name):
            yield
    except GraphError:
        raise
    except RuntimeError as error:  # a password, or an unknown method
        raise GraphError(f"cannot unpack {name}: {error}; unpack it first") from None
    except (ValueError, OverflowError) as error:  # a name or an offset that makes no sense
        raise damaged_archive(name, error) from None


@contextmanager
def _tar_member(source: ByteSource) -> Iterator[tuple[str, Any]]:
    """A tar archive has no index, so that it holds one graph is known only after reading it."""
    files = _tar_files(source)
    if (first := next(files, None)) is None:
        raise GraphError(f"{source.name} holds no file that may be a graph")
    try:
        yield first
    except GraphError as error:
        try:  # a fault in the first file may only mean that another is the graph
            others = [name for name, _ in files]
        except GraphError:
            raise error from None
        _only([first[0], *others], source.name)
        raise
    _only([first[0], *(name for name, _ in files)], source.name)


def _tar_files(source: ByteSource) -> Iterator[tuple[str, Any]]:
    import tarfile

    try:
        with (
            reporting(source.name),
            tarfile.open(fileobj=_Forward(source), mode="r:") as archive,
        ):
            for count, member in enumerate(archive):
                if count == MAX_TAR_MEMBERS:
                    raise GraphError(f"{source.name} holds over {count:,} files; unpack it first")
                if member.isfile() and not re.search(_CLUTTER, member.name):
                    yield member.name, archive.extractfile(member)
    except GraphError:
        raise
    except (ValueError, OverflowError, IndexError, RecursionError) as error:
        raise damaged_archive(source.name, error) from None
    while source.read(1 << 20):  # a packer's checksum comes last
        pass


class _Forward(io.BytesIO):
    """A source that seeks by skipping. tarfile's own stream mode is several times as slow."""

    def __init__(self, source: ByteSource) -> None:
        self._source, self._at = source, 0

    def read(self, size: int | None = -1) -> bytes:
        # tarfile holds a long name or an extended header whole, whatever size it declares.
        if size is None or not 0 <= size <= unpacking.HELD.floor:
            raise EOFError("a header is too long")
        content = self._source.read(size)
        self._at += len(content)
        return content

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = 0) -> int:
        while self._at < offset and self.read(min(offset - self._at, 1 << 20)):
            pass
        if self._at != offset:
            raise EOFError
        return offset
