"""The options of `Query.using`."""

import os
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, cast, get_args

from gm.backends.registry import check_backend
from gm.errors import QueryError
from gm.frozen import frozen
from gm.kernels.registry import KernelSet, kernel_set
from gm.kernels.techniques import switches_for
from gm.machine import usable_cores
from gm.settings import Policy, Settings

MOST_THREADS = 4096

_SWITCHES = ("reuse", "nested", "bitsets", "algebra")


@frozen
class Options:
    backend: str = "auto"
    threads: int | None = None
    kernels: str | None = None
    memory_limit: int | None = None
    timeout: float | None = None
    progress: bool | Callable[[float], object] = False
    profile: bool = False
    cluster: Any = None
    checkpoint: str | os.PathLike[str] | None = None
    settings: Settings = Settings()

    def updated(self, changes: dict[str, Any]) -> "Options":
        if not changes:
            return self
        checked = {name: _checked(name, value) for name, value in changes.items()}
        planning = {name: checked.pop(name) for name in ("aux", *_SWITCHES) if name in checked}
        return replace(self, settings=replace(self.settings, **planning), **checked)

    def in_effect(self) -> "Options":
        """With the switches that follow from the others."""
        settings = _in_effect(self.settings, kernel_set(self.kernels), self.profile)
        return self if settings is None else replace(self, settings=settings)

    @property
    def thread_count(self) -> int:
        return self.threads or usable_cores()


@lru_cache(maxsize=64)
def _in_effect(asked: Settings, kernels: KernelSet, profile: bool) -> Settings | None:
    """None if they are those that were asked for."""
    # The interpreter has no profile and no auxiliary graphs.
    interpreting = asked.interpreting and not profile and asked.aux != "eager"
    implied = replace(asked, algebra=asked.algebra and not asked.order, interpreting=interpreting)
    implied = replace(implied, **switches_for(kernels))
    return None if implied == asked else implied


def is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _is_seconds(value: Any) -> bool:
    return bool(isinstance(value, Real) and not isinstance(value, bool) and cast(float, value) > 0)


_RULES: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "backend": ("a name", lambda v: isinstance(v, str)),
    "threads": (
        f"a whole number from 1 to {MOST_THREADS}",
        lambda v: v is None or (is_whole(v) and 1 <= v <= MOST_THREADS),
    ),
    "aux": ('"online", "eager" or "none"', lambda v: isinstance(v, str) and v in get_args(Policy)),
    **dict.fromkeys((*_SWITCHES, "profile"), ("True or False", lambda v: isinstance(v, bool))),
    "kernels": ("a name", lambda v: v is None or isinstance(v, str)),
    "memory_limit": ("a whole number of bytes", lambda v: v is None or (is_whole(v) and v >= 0)),
    "cluster": (
        "a Dask client, a cluster or a scheduler's address",
        lambda v: v is None or (isinstance(v, str) and v != "") or hasattr(v, "scheduler_info"),
    ),
    "checkpoint": ("a path", lambda v: v is None or (isinstance(v, str | os.PathLike) and v != "")),
    "timeout": ("a positive number of seconds", lambda v: v is None or _is_seconds(v)),
    "progress": (
        "True, False or a function",
        lambda v: v is None or isinstance(v, bool) or callable(v),
    ),
}

RUN_OPTIONS = tuple(_RULES)
OPTION_NAMES = (*RUN_OPTIONS, "order")


def _checked(name: str, value: Any) -> Any:
    if name == "order":
        raise QueryError("order names the vertices of one pattern, so only Query.using takes it")
    if name not in _RULES:
        from difflib import get_close_matches

        near = get_close_matches(name, OPTION_NAMES, n=1)
        hint = f"did you mean {near[0]}?" if near else f"the options are {', '.join(OPTION_NAMES)}"
        raise QueryError(f"unknown option {name!r}; {hint}")
    expected, holds = _RULES[name]
    if not holds(value):
        raise QueryError(f"{name} must be {expected}, not {value!r:.60}")
    if name == "backend":
        check_backend(value)
    if name == "kernels":
        kernel_set(value)
    if name == "timeout" and value is not None:
        return float(min(value, sys.float_info.max))
    return int(value) if is_whole(value) else value
