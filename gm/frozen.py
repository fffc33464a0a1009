"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six functions for each class. For the dozens that a count needs,
that took half as long as importing NumPy. Here only `__init__` is compiled.
"""

from collections.abc import Callable
from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields, is_dataclass
from functools import partial
from operator import attrgetter
from typing import Any, NoReturn, TypeVar, dataclass_transform, overload

T = TypeVar("T")


@overload
def frozen(cls: type[T], /) -> type[T]: ...
@overload
def frozen(*, eq: bool) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Any = None, /, *, eq: bool = True) -> Any:
    """As `dataclass(frozen=True, eq=eq)`, for fields that are all plain arguments."""
    if cls is None:
        return partial(frozen, eq=eq)
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from the signature, slowly
    dataclass(cls, init=False, repr=False, eq=False, frozen=is_dataclass(cls))
    cls.__dataclass_params__.frozen = True
    methods = {"__init__": _initialiser(cls), "__repr__": _repr}
    methods |= {"__setattr__": _refuse, "__delattr__": _refuse} | (_equality(cls) if eq else {})
    for name, method in methods.items():
        if vars(cls).get(name) is None:
            setattr(cls, name, method)
    return cls


def _initialiser(cls: Any) -> Any:
    parameters, lines = ["self"], []
    scope: dict[str, Any] = {"_set": object.__setattr__, "_MISSING": MISSING}
    for each in fields(cls):
        assert each.init
        assert not each.kw_only
        name, value = each.name, each.name
        if each.default_factory is not MISSING:
            scope[f"_default_{name}"], value = (
                each.default_factory,
                f"_default_{name}() if {name} is _MISSING else {name}",
            )
            parameters.append(f"{name}=_MISSING")
        else:
            scope[f"_default_{name}"] = each.default
            parameters.append(name if each.default is MISSING else f"{name}=_default_{name}")
        lines.append(f"_set(self, {name!r}, {value})")
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    exec(f"def __init__({', '.join(parameters)}): {'; '.join(lines)}", scope)
    scope["__init__"].__qualname__ = f"{cls.__qualname__}.__init__"
    return scope["__init__"]


def _equality(cls: Any) -> dict[str, Any]:
    compared = attrgetter(*(each.name for each in fields(cls) if each.compare))

    def equals(self: Any, other: Any) -> Any:
        if other.__class__ is not self.__class__:
            return NotImplemented
        return compared(self) == compared(other)

    return {"__eq__": equals, "__hash__": lambda self: hash(compared(self))}


def _repr(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: object, name: str, *_: object) -> NoReturn:
    raise FrozenInstanceError(f"cannot change the field {name!r}")
