"""Finds a backend by its name. Nothing is imported until it is asked for."""

import threading
from collections.abc import Callable
from pkgutil import resolve_name

from gm.backends.protocol import Backend
from gm.errors import BackendError, QueryError

ENTRY_POINT_GROUP = "gm.backends"

_BUILT_IN = {
    "cppyy_tbb": "gm.backends.cppyy_tbb.backend:CppyyBackend",
    "llvm": "gm.backends.llvm.backend:LlvmBackend",
}
_registered: dict[str, Callable[[], Backend]] = {}
_made: dict[str, Backend] = {}
_lock = threading.RLock()


def register(name: str, factory: Callable[[], Backend]) -> None:
    """Name a backend for `using(backend=name)` in this process. `factory()` makes it."""
    if not isinstance(name, str) or name in ("", "auto", *_BUILT_IN):
        raise QueryError(
            f"a backend needs a name that is text, and none of auto, {', '.join(_BUILT_IN)}; "
            f"not {name!r:.60}"
        )
    if not callable(factory):
        raise QueryError(f"a backend is registered by its class, not {factory!r:.60}")
    with _lock:
        _registered[name] = factory
        _made.pop(name, None)


def backend_names() -> list[str]:
    """The built-in backends, then the registered ones, then those of installed packages."""
    return list(_BUILT_IN | _registered | _installed())


def registered_backends() -> dict[str, Callable[[], Backend]]:
    return dict(_registered)


def check_backend(name: object) -> None:
    # Looking through the installed packages is slow, so it comes last.
    if name not in ("auto", *_BUILT_IN, *_registered) and name not in backend_names():
        raise QueryError(
            f"unknown backend {name!r}; choose from auto, {', '.join(backend_names())}"
        )


def backend_named(name: str) -> Backend:
    with _lock:
        if name not in _made:
            check_backend(name)
            _made[name] = _make(name)
        return _made[name]


def is_built_in(name: str) -> bool:
    return name in _BUILT_IN


def backend_if_made(name: str) -> Backend | None:
    return _made.get(name)


def _make(name: str) -> Backend:
    try:
        factory = _registered.get(name) or resolve_name(_BUILT_IN.get(name) or _installed()[name])
        backend: Backend = factory()
    except Exception as error:
        raise BackendError(f"the {name} backend cannot be loaded: {error}") from error
    if missing := [part for part in ("nests", "source", "compile") if not hasattr(backend, part)]:
        raise BackendError(f"the {name} backend is not a Backend: it lacks {', '.join(missing)}")
    return backend


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    points = entry_points(group=ENTRY_POINT_GROUP)
    return {point.name: point.value for point in points if point.name != "auto"}
