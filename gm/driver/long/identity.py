"""What tells one gm from another."""

from functools import cache
from pathlib import Path

import xxhash

import gm.version

_CODE = (".py", ".hpp", ".j2")


@cache
def identity() -> str:
    """The version and a digest of the code. A process keeps its first, as it does its modules."""
    package, digest = Path(gm.version.__file__).parent, xxhash.xxh3_64()
    files = (file.relative_to(package) for file in package.rglob("*") if file.suffix in _CODE)
    # Editors leave hidden copies beside the code.
    for name in sorted(file.as_posix() for file in files if "/." not in f"/{file}"):
        digest.update(f"\0{name}\0".encode() + (package / name).read_bytes())
    return f"gm {gm.version.VERSION} (code {digest.hexdigest()})"
