"""The value of a formula, in exact integers."""

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.errors import BackendError
from gm.graph.ids import chunks
from gm.plan.plan import Formula, plans_of

_LARGEST = np.iinfo(np.int64).max
_IN_CACHE = 1 << 15


class _Counted(NamedTuple):
    values: NDArray[Any]
    """As int64, if they fit."""
    top: int


def evaluate(formula: Formula, totals: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Combines what the terms counted. The result is int64 if it fits, else Python integers."""
    return _combined(formula, [_counted(total) for total in totals])


def evaluate_all(formulas: Sequence[Formula], totals: Sequence[NDArray[Any]]) -> list[NDArray[Any]]:
    """The totals are in the order of `plans_of`. Many formulas read each."""
    counted = dict(zip(map(id, plans_of(formulas)), map(_counted, totals), strict=True))
    return [_combined(f, [counted[id(term.plan)] for term in f.terms]) for f in formulas]


def _counted(total: NDArray[Any]) -> _Counted:
    top = int(total.max(initial=1))
    if top > _LARGEST or total.dtype != np.uint64:
        return _Counted(total, top)
    return _Counted(np.ascontiguousarray(total).view(np.int64), top)


def _combined(formula: Formula, totals: Sequence[_Counted]) -> NDArray[Any]:
    coefficients = [term.coefficient for term in formula.terms]
    divisor = lcm(*(each.denominator for each in coefficients))
    factors = [each.numerator * (divisor // each.denominator) for each in coefficients]
    terms = list(zip(factors, totals, strict=True))
    fits = max(divisor, sum(abs(factor) * total.top for factor, total in terms)) <= _LARGEST
    values = np.zeros(len(totals[0].values), np.int64 if fits else object)
    exact = True
    for part in chunks(len(values), _IN_CACHE):
        scaled = values[part]
        for factor, total in terms:
            scaled += factor * total.values[part].astype(values.dtype, copy=False)
        if divisor > 1:
            whole = scaled // divisor
            exact &= bool((whole * divisor == scaled).all())
            scaled[:] = whole
    if not exact or values.min(initial=0) < 0:
        raise BackendError(
            "the terms of a count do not add up; a kernel, a backend or gm is at fault"
        )
    return values if fits or values.max(initial=0) > _LARGEST else values.astype(np.int64)
