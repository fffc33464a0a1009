"""A bounded memo for several threads."""

import threading
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

T = TypeVar("T")


class Recent:
    """Keeps the values that were used last."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._entries: dict[Hashable, tuple[object, object]] = {}

    def __contains__(self, key: Hashable) -> bool:
        return bool(self._entries) and key in self._entries

    def get(self, key: Hashable, make: Callable[[], T], keeping: object = None) -> T:
        """`keeping` stays alive with the entry, for keys that hold the identity of an object."""
        with self._lock:
            entry = self._entries.pop(key, None)
        entry = entry or (make(), keeping)
        with self._lock:
            self._entries[key] = entry
            if len(self._entries) > self._most:
                del self._entries[next(iter(self._entries))]
        return cast(T, entry[0])
