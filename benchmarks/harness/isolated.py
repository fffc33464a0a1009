"""New processes, which have their own peak of memory and their own caches."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]


def python(
    *words: str | Path,
    cache: Path | None = None,
    checkout: Path = ROOT,
    variables: Mapping[str, str] | None = None,
    limit: float | None = None,
) -> str:
    """What Python prints. `cache` is gm's cache folder; an empty one makes a cold start."""
    search_path = os.pathsep.join(filter(None, [str(checkout), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PYTHONPATH": search_path} | ({"GM_CACHE_DIR": str(cache)} if cache else {})
    # -P keeps the current folder, which may be another checkout, off the search path.
    command = [sys.executable, "-P", *words]
    done = subprocess.run(
        command, env=env | dict(variables or {}), capture_output=True, text=True, timeout=limit
    )
    if done.returncode:
        last = done.stderr.strip().rpartition("\n")[2]
        raise ChildProcessError(last or f"exit status {done.returncode}")
    return done.stdout


def in_child(
    function: Callable[..., T],
    *arguments: Any,
    cache: Path | None = None,
    limit: float | None = None,
) -> T:
    """Raises `subprocess.TimeoutExpired` after `limit` seconds."""
    with TemporaryDirectory() as folder:
        letter = Path(folder) / "call"
        letter.write_bytes(pickle.dumps((function, arguments)))
        python("-m", __name__, letter, cache=cache, limit=limit)
        result: T = pickle.loads(letter.read_bytes())
    return result


def peak_bytes() -> int:
    """From Linux's own record: getrusage would include the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def restart_peak() -> int:
    """Forget the peak so far, and give the present size."""
    Path("/proc/self/clear_refs").write_text("5")
    return peak_bytes()


def _answer(letter: Path) -> None:
    function, arguments = pickle.loads(letter.read_bytes())
    letter.write_bytes(pickle.dumps(function(*arguments)))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
