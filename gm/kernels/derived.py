"""The record of a user's operation, derived from the set expression that it computes.

Each operand is a list and its length. A row adds its vertex and its index, which is the addresses
of the user's arrays. If there is a row, `low` and `high` follow, and the result lies in that range.
The other lists have been cut to it, but rows are whole.
"""

from functools import cache, partial
from typing import Any

from gm.kernels import sorted_lists
from gm.kernels.arrays import Vertices, held_by
from gm.kernels.record import Family, Operation, kernel
from gm.kernels.trial_cases import LAST_VERTEX, Case, Cases, Draw, list_sizes, moved_up
from gm.plan.builder import Builder
from gm.plan.expression import SetExpression, SetOperand
from gm.plan.ir import INT, VERTICES, WORDS, Const, Expr, Signature, Type, minimum
from gm.plan.layout import SLACK

ALL_VERTICES = 0, LAST_VERTEX + 1
"""`low` and `high` where nothing bounds the result."""

_BLOCK = 1024


@cache
def operation_for(expression: SetExpression) -> Operation:
    harder = _bounded if expression.indexed else _uneven
    return Operation(
        _signature(expression),
        Family.MERGE,
        meaning=str(expression),
        reference=partial(_reference, expression),
        cases=Cases(list_sizes, partial(_arguments, expression), partial(harder, expression)),
        price=_price,
        body=partial(_composition, expression),
    )


def _signature(expression: SetExpression) -> Signature:
    """Its name spells the expression, so that the user's name for it can clash with nothing."""
    words = ["count" if expression.counted else "list"]
    parameters: dict[str, Type] = {}
    for name, kept, row in expression.operands:
        words += ["and" if kept else "not"] * bool(parameters) + ["row"] * row + [name]
        parameters |= {name: VERTICES, f"n{name}": INT}
        if row:
            parameters |= {f"{name}_vertex": INT, f"{name}_index": WORDS}
    if expression.indexed:
        parameters |= {"low": INT, "high": INT}
    return kernel(
        "_".join(words), INT, parameters | ({} if expression.counted else {"out": VERTICES})
    )


def _reference(expression: SetExpression, /, **arguments: Any) -> Vertices | int:
    members: Vertices = arguments[expression.operands[0].name]
    if expression.indexed:
        members = _between(members, arguments["low"], arguments["high"])
    for name, kept, _ in expression.operands[1:]:
        members = members[held_by(members, arguments[name]) == kept]
    return len(members) if expression.counted else members


def _between(members: Vertices, low: int, high: int) -> Vertices:
    return members[(low <= members) & (members < high)]


def _arguments(expression: SetExpression, draw: Draw) -> Case:
    first, *others = expression.operands
    case = {first.name: draw.subset(draw.few)} | {x.name: draw.subset(draw.many) for x in others}
    return case | dict(zip(("low", "high"), ALL_VERTICES, strict=True))


def _thinned(expression: SetExpression, draw: Draw, case: Case) -> Case:
    """So that any operand may be the short one."""
    name = expression.operands[draw.one_of(*range(len(expression.operands)))].name
    return case | {name: case[name][draw.rng.random(len(case[name])) < draw.rng.random()]}


def _uneven(expression: SetExpression, draw: Draw, case: Case) -> Case:
    return moved_up(draw, _thinned(expression, draw, case))


def _bounded(expression: SetExpression, draw: Draw, case: Case) -> Case:
    case = _thinned(expression, draw, case)
    begin, end = sorted(draw.rng.integers(draw.vertices + 1, size=2).tolist())
    low, high = draw.one_of(begin, ALL_VERTICES[0]), draw.one_of(end, end, ALL_VERTICES[1])
    cut = {x.name: _between(case[x.name], low, high) for x in expression.operands if not x.row}
    return case | cut | {"low": low, "high": high}


def _price(prices: Any, leading: float, *others: float) -> float:
    return sum(sorted_lists.intersect.price(prices, leading, other) for other in others)


def _composition(expression: SetExpression, code: Builder, *arguments: Expr) -> Expr:
    """The built-in merges, one after another, on blocks that are small enough for the stack."""
    given = dict(zip(dict(code.signature.parameters), arguments, strict=True))
    leading, out = expression.leading, given.get("out")
    data, size = given[leading.name], given[f"n{leading.name}"]
    if leading.row:
        data, size = _cut(code, data, size, given["low"], given["high"])
    others = [
        (x, code.variable("other", given[x.name]), code.variable("left", given[f"n{x.name}"]))
        for x in sorted(expression.operands, key=lambda x: not x.kept)
        if x != leading
    ]
    if len(others) == 1:
        return _merged(data, size, *others[0], out)
    spare = [code.array("spare", VERTICES, _BLOCK + SLACK) for _ in others[:-1][:2]]
    done, total = code.variable("done", 0), code.variable("total", 0)
    with code.repeat_while(done < size):
        block, length = data + done, code.let("length", minimum(size - done, Const(INT, _BLOCK)))
        with code.when(done.differs(0)):
            for _, other, left in others:
                passed = code.let("passed", sorted_lists.rank(other, left, data[done]))
                code.assign(other, other + passed)
                code.assign(left, left - passed)
        for step, each in enumerate(others[:-1]):
            length = code.let("length", _merged(block, length, *each, spare[step % 2]))
            block = spare[step % 2]
        last = _merged(block, length, *others[-1], None if out is None else out + total)
        code.assign(total, total + last)
        code.assign(done, done + _BLOCK)
    return total


def _cut(code: Builder, data: Expr, size: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr]:
    end = code.let("end", sorted_lists.rank(data, size, high))
    begin = code.let("begin", sorted_lists.rank(data, end, low))
    return code.let("members", data + begin), code.let("size", end - begin)


def _merged(a: Expr, na: Expr, operand: SetOperand, b: Expr, nb: Expr, out: Expr | None) -> Expr:
    if out is None:
        return (sorted_lists.intersect_count if operand.kept else sorted_lists.subtract_count)(
            a, na, b, nb
        )
    return (sorted_lists.intersect if operand.kept else sorted_lists.subtract)(a, na, b, nb, out)
