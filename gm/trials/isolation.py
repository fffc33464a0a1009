"""Runs a user's kernel where a crash does no harm."""

import faulthandler
import os
import resource
import signal
import warnings
from collections.abc import Callable


def crash_of(work: Callable[[], object]) -> str | None:
    """Calls it in a fork, which has the compiled code already. None if it returned."""
    with warnings.catch_warnings():
        # Python warns of other threads, whose locks this work does not take.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        try:
            faulthandler.disable()
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            work()
            os._exit(0)
        finally:
            os._exit(1)
    try:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:  # SIGCHLD is ignored, so only the results can tell
        return None
    except BaseException:  # Ctrl-C, perhaps for a kernel that never returns
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise
    if status < 0:
        return signal.strsignal(-status)
    return f"exit status {status}" if status else None
