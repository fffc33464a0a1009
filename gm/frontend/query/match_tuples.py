"""A match as a named tuple."""

from collections import namedtuple
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, cast

Row = tuple[Any, ...]


@lru_cache(maxsize=256)
def row_maker(names: tuple[str, ...]) -> Callable[[Iterable[Any]], Row]:
    fields = [name if name.isascii() else "" for name in names]
    kind = cast(Any, namedtuple)("Match", fields, rename=True)
    # Pickle cannot find a class that is made on the fly.
    kind.__reduce__ = lambda row: (_unpickled, (names, tuple(row)))
    return cast(Callable[[Iterable[Any]], Row], kind._make)


def _unpickled(names: tuple[str, ...], ids: Row) -> Row:
    return row_maker(names)(ids)
