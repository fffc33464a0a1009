"""Copies of frozen records, of which the planner makes very many."""

from typing import Any, TypeVar

T = TypeVar("T")


def changed(record: T, **changes: Any) -> T:
    """As `dataclasses.replace`, in a third of the time. It runs no `__init__`."""
    old, copy = record.__dict__, object.__new__(type(record))
    fields = record.__dataclass_fields__  # type: ignore[attr-defined]
    if not changes.keys() <= fields.keys():
        raise TypeError(f"{type(record).__name__} lacks one of {', '.join(changes)}")
    copy.__dict__.update({name: old[name] for name in fields}, **changes)
    return copy
