"""A second Python process, for work that could end or damage this one."""

import atexit
import os
import subprocess
import sys

from gm.errors import BackendError

_children: set[subprocess.Popen[bytes]] = set()
os.register_at_fork(after_in_child=_children.clear)


def run_python(*arguments: str, given: str, **environment: str) -> bytes:
    """What the child prints. If it fails, `BackendError` has what it said."""
    with subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | environment,
    ) as child:
        _children.add(child)
        try:
            printed, said = child.communicate(given.encode())
        finally:
            _children.discard(child)
            child.kill()
    if child.returncode:
        message = said.decode(errors="replace").strip()
        raise BackendError(message or f"the compiler ended with status {child.returncode}")
    return printed


@atexit.register
def end_children() -> None:
    """Nobody is left to wait for them."""
    for child in list(_children):
        child.kill()
