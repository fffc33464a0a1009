"""A second Python process, for work that could end or damage this one."""

import atexit
import os
import subprocess
import sys
import threading

from gm.errors import BackendError

# It runs the code, module or script of its arguments, and ends as soon as its parent has.
_TETHERED = """
import os, runpy, sys, threading, time
def watch(parent):
    while os.getppid() == parent:
        time.sleep(0.05)
    os._exit(1)
_, parent, kind, *sys.argv = sys.argv
threading.Thread(target=watch, args=[int(parent)], daemon=True).start()
if kind == "-c":
    exec(sys.argv[0], {})
elif kind == "-m":
    runpy.run_module(sys.argv[0], run_name="__main__")
else:
    sys.argv.append(kind)
    runpy.run_path(kind, run_name="__main__")
"""

_children: set[subprocess.Popen[bytes]] = set()
# A fork must not copy pipes that are not yet on record: whoever reads them would wait for it.
_lock = threading.RLock()


def run_python(*arguments: str, given: str, **environment: str) -> bytes:
    """What the child prints. If it fails, `BackendError` has what it said."""
    with _lock:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _TETHERED, str(os.getpid()), *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | environment,
        )
        _children.add(child)
    with child:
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


def _disown_children() -> None:
    """In a fork. A child reads until every copy of its input is closed."""
    while _children:
        child = _children.pop()
        child.returncode = 0
        if child.stdin and not child.stdin.closed:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, child.stdin.fileno(), inheritable=False)
            os.close(nowhere)
    _lock.release()


os.register_at_fork(
    before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_disown_children
)
