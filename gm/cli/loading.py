"""`--load`: a user's Python file, which registers kernel sets or backends."""

import runpy
import sys
import traceback
from collections.abc import Iterable
from contextlib import redirect_stdout
from pathlib import Path

from gm.backends.registry import registered_backends
from gm.errors import QueryError
from gm.kernels.registry import registered_kernel_sets


def load(files: Iterable[str]) -> None:
    for name in dict.fromkeys(files):
        before = registered_kernel_sets(), registered_backends()
        _run(Path(name).expanduser())
        if (registered_kernel_sets(), registered_backends()) == before:
            raise QueryError(
                f"{name} registers nothing; call gm.kernels.register or gm.backends.register at "
                'its top level, outside any if __name__ == "__main__"'
            )


def _run(path: Path) -> None:
    """As if imported. It may import its neighbours, and what it prints is no result."""
    if not path.is_file():
        raise QueryError(f"cannot load {path}: it is {'no file' if path.exists() else 'missing'}")
    sys.path.append(str(path.resolve().parent))
    try:
        with redirect_stdout(sys.stderr):
            runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f", line {lines[-1]}" if lines else ""
        raise QueryError(f"cannot load {path}{place}: {type(error).__name__}: {error}") from error
