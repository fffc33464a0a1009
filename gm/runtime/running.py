"""A program at work in the background, so that the calling thread can still hear Ctrl-C."""

import atexit
import os
import threading
from collections.abc import Callable
from types import TracebackType
from typing import Self

from gm.backends.protocol import Executable
from gm.errors import BackendError, QueryError
from gm.runtime.memory import address
from gm.runtime.workspace import Workspace
from gm.threads import start

POLL_SECONDS = 0.05
# The garbage collector may close a stream on one of the very threads that it would wait for.
_LONGEST_WAIT = 1.0

_at_work: set["Running"] = set()


class Running:
    """Leaving the `with` block cancels the program. Its memory lives until it has ended."""

    def __init__(
        self, executable: Executable, workspace: Workspace, ended: Callable[[], None] = lambda: None
    ) -> None:
        self._executable, self._workspace, self._ended = executable, workspace, ended
        self._done, self._process = threading.Event(), os.getpid()
        self._error: BaseException | None = None

    def __enter__(self) -> Self:
        try:
            start(self._run)
        except RuntimeError as error:
            raise BackendError(f"the system gave the query no thread to run on: {error}") from None
        except BaseException:
            self._workspace.cancel()
            raise
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        self._workspace.cancel()
        if self._process == os.getpid():
            self._done.wait(_LONGEST_WAIT)
        if self._error and not error:
            raise self._error

    def wait(self, report: Callable[[], None]) -> None:
        """`report` is called now and then, and may raise."""
        while not self._done.wait(POLL_SECONDS):
            self.check_process()
            report()

    def check_process(self) -> None:
        if self._process != os.getpid():
            raise QueryError(
                "a forked process cannot go on with its parent's loop; start a new one"
            )

    def fail(self, error: BaseException) -> None:
        """Cancels the program, so that what it leaves is not taken for a result."""
        self._error = error
        self._workspace.cancel()

    def _run(self) -> None:
        _at_work.add(self)
        try:
            self._executable(address(self._workspace.job), self._workspace.threads)
        except BaseException as error:
            self._error = error
        finally:
            _at_work.discard(self)
            self._done.set()
            self._ended()


@atexit.register
def _stop_all() -> None:
    """Native threads must not call back into an interpreter that is shutting down."""
    for running in list(_at_work):
        running.fail(SystemExit())
        running._done.wait()


os.register_at_fork(after_in_child=_at_work.clear)
