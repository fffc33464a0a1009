"""Every way to pack some bytes."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pyarrow as pa


def zipped(
    content,
    names=("data/graph.txt", "README.txt", "__MACOSX/._graph.txt"),
    method=zipfile.ZIP_DEFLATED,
):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


PACKERS = {
    "gz": lambda content: gzip.compress(content, mtime=0),
    "bz2": bz2.compress,
    "xz": lambda content: lzma.compress(content, preset=0),
    "zst": lambda content: pa.compress(content, "zstd", asbytes=True),
    "lz4": lambda content: pa.compress(content, "lz4", asbytes=True),
    "zip": zipped,
    "bz2.zip": lambda content: zipped(content, ["graph"], zipfile.ZIP_BZIP2),
    "xz.zip": lambda content: zipped(content, ["graph"], zipfile.ZIP_LZMA),
    "tar.gz": lambda content: PACKERS["gz"](tarred({"./graph": content, "./README": b"a b c"})),
    "gz.zip": lambda content: zipped(PACKERS["gz"](content), ["graph.gz"]),
    "zip.gz": lambda content: PACKERS["gz"](zipped(content)),
}
