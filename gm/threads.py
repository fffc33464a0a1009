"""Threads that are kept between runs.

A new thread starts on the core of the one that made it and may wait there for milliseconds, while a
sleeping one is woken on an idle core. The standard pool joins its threads before `atexit` has had
the chance to stop their programs, so these are daemons.
"""

import os
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue

_IDLE_SECONDS = 10.0

Inbox = SimpleQueue[tuple[Callable[[], object], threading.Event, str]]

_idle: list[Inbox] = []
os.register_at_fork(after_in_child=_idle.clear)


def start(work: Callable[[], object], name: str = "gm") -> threading.Event:
    """Runs the work, which must not raise, on another thread. The event is set when it is done.

    Raises RuntimeError if the system refuses another thread.
    """
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = Inbox()
        threading.Thread(target=_serve, args=[inbox], daemon=True).start()
    done = threading.Event()
    inbox.put((work, done, name))
    return done


def _serve(inbox: Inbox) -> None:
    thread = threading.current_thread()
    while True:
        try:
            work, done, name = inbox.get(timeout=_IDLE_SECONDS)
        except Empty:
            try:
                _idle.remove(inbox)
            except ValueError:
                continue  # it has just been taken
            return
        thread.name = name
        try:
            work()
            _idle.append(inbox)
        finally:
            thread.name = "gm (idle)"
            del work
            done.set()
