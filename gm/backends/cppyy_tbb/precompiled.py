"""Picks a precompiled header that is whole, and suits this CPU.

cppyy builds its header with `-march=native` when it is installed, and all later code inherits those
features. In an environment shared between machines, that can end in an illegal instruction, and a
damaged header ends in a segmentation fault. So a child process tries the header once for each kind
of CPU, and builds another if it does not fit. A record keeps the choice and its checksum.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

import xxhash

from gm.atomic import draft_beside
from gm.backends.child import run_python
from gm.backends.cppyy_tbb.cling_features import feature_flags, features_source, wanted_features
from gm.errors import BackendError
from gm.machine.folders import cache_folder, is_private, is_writable, process_folder

_HEADER, _FLAGS = "CLING_STANDARD_PCH", "EXTRA_CLING_ARGS"
_TRIAL = f"""
import cppyy, json, os, sys
cppyy.cppdef(sys.stdin.read())
print(json.dumps([os.environ["{_HEADER}"], str(cppyy.gbl.gm_features).split()]))
"""


@contextmanager
def precompiled_header() -> Iterator[None]:
    """Import cppyy in this block. It leaves no variable behind for child processes to inherit."""
    spec = find_spec("cppyy")
    if spec is None or spec.origin is None:
        raise BackendError("cppyy is not installed; pip install cppyy")
    before = {name: os.environ.get(name) for name in (_HEADER, _FLAGS)}
    try:
        if "cppyy" not in sys.modules:
            chosen = _users_choice(os.environ.pop(_HEADER, ""), Path(spec.origin))
            os.environ[_HEADER] = str(_header(chosen, Path(spec.origin)))
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value


def _users_choice(named: str, cppyy: Path) -> Path | None:
    """cppyy names its own header in the variable, so that one may come from another machine."""
    header, packages = Path(named).absolute(), cppyy.parents[1]
    automatic = packages / "cppyy", packages / "cppyy_backend", cache_folder() / "cling"
    return header if named and not any(map(header.is_relative_to, automatic)) else None


def _header(chosen: Path | None, cppyy: Path) -> Path:
    identity = repr((sorted(wanted_features()), str(cppyy), cppyy.stat().st_mtime_ns, str(chosen)))
    record = _folder() / f"{hashlib.sha256(identity.encode()).hexdigest()[:24]}.json"
    changed = False
    with suppress(OSError, ValueError, TypeError):
        path, checksum = json.loads(record.read_bytes())
        if _checksum(Path(path)) == checksum:
            return Path(path)
        # Cling reads a header lazily, so a trial can miss the damage.
        changed = True
    if chosen:
        header = _tried_choice(chosen)
    else:
        header = (None if changed else _installed()) or _built(record.with_suffix(".pch"))
    with suppress(OSError):  # a record that is torn or absent costs one more trial
        record.write_text(json.dumps([str(header), _checksum(header)]))
    return header


def _folder() -> Path:
    """A header is code, so nobody else may be able to put one here."""
    folder = cache_folder() / "cling"
    with suppress(OSError):
        for each in (folder.parent, folder):
            each.mkdir(mode=0o700, parents=True, exist_ok=True)
        if is_private(folder) and is_writable(folder):
            return folder
    try:
        return process_folder()
    except OSError:
        return Path(os.devnull)  # the installed header may still do


def _checksum(header: Path) -> str:
    with suppress(OSError), header.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_128).hexdigest()
    return "unreadable"


def _tried_choice(header: Path) -> Path:
    try:
        return _trial({_HEADER: str(header)})[0]
    except BackendError as error:
        raise BackendError(
            f"cppyy does not start with {header}; unset {_HEADER}, or delete that file: {error}"
        ) from None


def _installed() -> Path | None:
    with suppress(BackendError):
        header, features = _trial({})
        if features == wanted_features():
            return header
    return None


def _built(header: Path) -> Path:
    draft = draft_beside(header)
    flags = " ".join([os.environ.get(_FLAGS, "-O2 -march=native"), *feature_flags()])
    try:
        _trial({_HEADER: str(draft), _FLAGS: flags})
        draft.chmod(0o600)
        return draft.replace(header)
    except (BackendError, OSError) as error:
        raise BackendError(f"cppyy does not start on this machine: {error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _trial(environment: dict[str, str]) -> tuple[Path, frozenset[str]]:
    """Starts cppyy, which builds an absent header. Returns the header and its features."""
    try:
        printed = run_python("-c", _TRIAL, given=features_source("gm_features"), **environment)
    except BackendError as error:
        raise BackendError(str(error).partition("\n#0 ")[0][-400:]) from None  # no stack trace
    header, features = json.loads(printed.splitlines()[-1])
    return Path(header), frozenset(features)
