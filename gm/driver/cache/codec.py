"""The frozen data between the passes as JSON, for this very code to read again.

The text is a list of entries, and the last is the value. An entry is a number, a text, a truth
value or null, or else a list: the name of a type, and the places of earlier entries to make it
from. Equal parts are written once, so equal values give equal texts.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.cost.thresholds import Thresholds
from gm.driver.target import Target
from gm.lowering.interface import Interface, Statistic
from gm.lowering.program import Extents
from gm.plan import expression, layout, plan, schedule, shape
from gm.plan.bytecode import Bytecode
from gm.settings import Settings, Tier


class _Form(NamedTuple):
    parts: Callable[[Any], Iterable[object]]
    make: Callable[..., object]


_ATOMS = (int, float, str, bool, type(None))
_RECORDS: tuple[type, ...] = (
    *(shape.Link, shape.Domain, shape.Shape, Target, Settings, Thresholds, Tier),
    *(schedule.Bounds, schedule.Step, schedule.PrefixSet, schedule.Lookup, schedule.Loop),
    *(schedule.Wedges, schedule.Schedule, expression.SetOperand, expression.SetExpression),
    *(plan.Candidates, plan.Sink, plan.PrunedLists, plan.BitMatrix, plan.Probe, plan.KernelCall),
    *(plan.Plan, plan.Term, plan.Formula, layout.Source, layout.Input, layout.Extent),
    *(layout.Scratch, Statistic, Interface, Extents, Bytecode),
)


def to_json(value: object) -> str:
    """Raises TypeError for a type that has no form."""
    forms = _forms()
    places: dict[Any, int] = {}
    entries: list[object] = []
    seen: dict[int, int] = {}
    alive = []

    def place_of(part: Any) -> int:
        if (place := seen.get(id(part))) is not None:
            return place
        kind = type(part)
        key: tuple[object, ...]
        if kind in _ATOMS:
            entry, key = part, (kind, part)  # 1, 1.0 and True are equal, but not the same
        elif kind.__name__ in forms:
            entry = key = (kind.__name__, *map(place_of, forms[kind.__name__].parts(part)))
        elif isinstance(part, float):  # one of NumPy's
            return place_of(float(part))
        else:
            raise TypeError(f"{kind.__name__} cannot be written as JSON")
        place = seen[id(part)] = places.setdefault(key, len(entries))
        if place == len(entries):
            entries.append(entry)
        alive.append(part)
        return place

    place_of(value)
    return json.dumps(entries, separators=(",", ":"))


def from_json(text: str | bytes) -> Any:
    """Makes nothing but the types that are listed here. Raises ValueError for any other text."""
    forms = _forms()
    values: list[object] = []
    try:
        for entry in json.loads(text):
            if isinstance(entry, list):
                values.append(forms[entry[0]].make(*map(values.__getitem__, entry[1:])))
            else:
                values.append(entry)
        return values[-1]
    except (LookupError, TypeError, ArithmeticError) as error:
        raise ValueError(f"not a value that gm wrote: {error!r}") from None


@cache
def _forms() -> dict[str, _Form]:
    return {
        "tuple": _Form(iter, lambda *parts: parts),
        "frozenset": _Form(sorted, lambda *parts: frozenset(parts)),
        "ndarray": _Form(lambda a: (a.dtype.str, a.shape, a.tobytes().hex()), _array),
        "Fraction": _Form(Fraction.as_integer_ratio, Fraction),
        **{kind.__name__: _form_of(kind) for kind in _RECORDS},
    }


def _array(dtype: str, size: tuple[int, ...], digits: str) -> NDArray[Any]:
    return np.frombuffer(bytes.fromhex(digits), dtype).reshape(size).copy()


def _form_of(kind: type) -> _Form:
    if issubclass(kind, Enum):
        return _Form(lambda member: [member.name], kind.__members__.__getitem__)
    if is_dataclass(kind):
        return _Form(attrgetter(*(field.name for field in fields(kind))), kind)
    return _Form(iter, kind)
