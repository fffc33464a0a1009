"""What the command may do to its process, and the library may not."""

import gc
import io
import os
import signal
import sys
import threading
from typing import Any

TERMINATED = 128 + signal.SIGTERM
# More than the imports make, none of which is garbage.
_OBJECTS_PER_COLLECTION = 200_000

interrupted = threading.Event()
"""Set by Ctrl-C, which some libraries turn into an error of their own."""


def take_over() -> None:
    sys.set_int_max_str_digits(0)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    # gm does no linear algebra, and starting these threads slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in "stdin", "stdout", "stderr":
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: PTH123, SIM115 - kept to the end
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    # An exception removes the draft of an output file on its way out.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    sys.unraisablehook = _unraisable


def let_go() -> None:
    """Keeps Python's last steps, a flush among them, from adding complaints of their own."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # or Python goes through every object on its way out, several times


def _interrupt(*_: object) -> None:
    interrupted.set()
    raise KeyboardInterrupt


def _unraisable(event: Any) -> None:
    """Python drops a Ctrl-C that lands in a finaliser, so it is sent again."""
    if event.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(event)
