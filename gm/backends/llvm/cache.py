"""Compiled code on disk."""

import hashlib
from functools import cache
from pathlib import Path

from gm.backends.llvm.compiler import host
from gm.store import DiskStore, digest_of
from gm.version import VERSION

_STORE = DiskStore("llvm", limit_bytes=128 << 20)
cached, read, write = _STORE.cached, _STORE.read, _STORE.write


def key_of(*parts: str) -> str:
    """Also covers all else that shapes the code: gm, its kernels, LLVM and the CPU."""
    return digest_of(_toolchain(), *parts)


@cache
def _toolchain() -> str:
    package = Path(__file__).parent
    sources = sorted([*package.glob("*.py"), *package.glob("kernels/*.py")])
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return repr((VERSION, host(), digest))
