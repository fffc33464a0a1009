"""The folders where gm keeps things."""

import atexit
import os
import pwd
import stat
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path


def cache_folder() -> Path:
    """Where compiled code is kept. It may not exist, and a chosen one may not be writable."""
    if (chosen := os.environ.get("GM_CACHE_DIR")) and (folder := located(chosen)):
        return folder
    for folder in usual_cache_folders():
        if is_writable(folder) and not _is_anothers(folder):
            return folder
    try:
        return _temporary_cache()
    except OSError:
        return Path(os.devnull, "gm")  # nothing can be written anywhere


def usual_cache_folders() -> list[Path]:
    bases = [Path(os.environ.get("XDG_CACHE_HOME", ""))]
    if (home := _home()) and os.path.isdir(home):  # noqa: PTH112 - Path.is_dir may raise
        bases.append(home / ("Library/Caches" if sys.platform == "darwin" else ".cache"))
    return [base / "gm" for base in bases if base.is_absolute()]


def located(path: str | os.PathLike[str]) -> Path | None:
    """The absolute path. None if it starts at a `~` that stands for no folder."""
    first, _, rest = os.fspath(path).partition("/")
    if not first.startswith("~"):
        return Path(path).absolute()
    home = _home(first[1:])
    return home / rest.lstrip("/") if home else None


def is_writable(folder: Path) -> bool:
    """Whether files can be put there, once the folder is made."""
    nearest = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
    return os.access(nearest, os.W_OK | os.X_OK) and nearest.is_dir()


def is_private(folder: Path) -> bool:
    """Whether nobody else can put a file there, as must hold for files that are run as code."""
    status = folder.stat()
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022


@cache
def process_folder() -> Path:
    """A private folder that lasts as long as this process."""
    import shutil
    import tempfile

    folder, maker = Path(tempfile.mkdtemp(prefix="gm-")), os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == maker:  # a forked child leaves it to its parent
            shutil.rmtree(folder, ignore_errors=True)

    return folder


def _home(user: str = "") -> Path | None:
    home = "" if user else os.environ.get("HOME", "")
    if not home.startswith("/"):
        with suppress(KeyError):
            home = (pwd.getpwnam(user) if user else pwd.getpwuid(os.geteuid())).pw_dir
    return Path(home) if home.startswith("/") else None


def _is_anothers(folder: Path) -> bool:
    with suppress(OSError):
        return folder.stat().st_uid != os.geteuid()
    return False


def _temporary_cache() -> Path:
    import tempfile

    folder = Path(tempfile.gettempdir(), f"gm-{os.geteuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        # Anyone could have taken this name first, with a folder or a link.
        mode = folder.lstat().st_mode
        if stat.S_ISDIR(mode) and not mode & 0o077 and not _is_anothers(folder):
            return folder
    return process_folder()
