"""The results of a pure function, kept for this process and for later ones."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar

from gm.driver.cache.codec import from_json, to_json
from gm.driver.identity import identity, is_as_imported
from gm.recent import Recent
from gm.store import DiskStore, digest_of

T = TypeVar("T")

_STORE = DiskStore("plans", limit_bytes=64 << 20)


class Memo:
    """A key holds all that its value depends on, but for gm's code. Both are of `codec`'s types."""

    def __init__(self, name: str, most_in_memory: int) -> None:
        self._name, self._recent = name, Recent(most_in_memory)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        return self._recent.get(key, lambda: Entry(self._name, key).get(make))


class Entry:
    """One value on disk."""

    def __init__(self, name: str, key: object) -> None:
        self.key = digest_of(identity(), name, to_json(key)) if is_as_imported() else None
        """None if nothing may be kept."""

    def get(self, make: Callable[[], T]) -> T:
        value: T | None = self.read()
        if value is None:
            self.write(value := make())
        return value

    def read(self) -> Any:
        """None if it is missing or damaged."""
        with suppress(ValueError):
            if self.key and (content := _STORE.read(self.key)):
                return from_json(content)
        return None

    def write(self, value: object) -> None:
        if self.key:
            _STORE.write(self.key, to_json(value).encode())
