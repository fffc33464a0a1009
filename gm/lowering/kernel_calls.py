"""Prefix sets that a user's kernel computes in one call."""

from functools import reduce
from operator import and_

from gm.kernels.derived import ALL_VERTICES, operation_for
from gm.lowering.context import Context
from gm.lowering.lists import ONE, Lists
from gm.lowering.scope import CountedSet, ListSet, Scope
from gm.plan.ir import Expr, Operand
from gm.plan.plan import KernelCall
from gm.plan.schedule import Bounds, Schedule


def call_kernel(
    context: Context, schedule: Schedule, lists: Lists, scope: Scope, call: KernelCall
) -> ListSet | CountedSet:
    expression, bounds = call.expression, schedule.sets[call.result].bounds
    arguments: list[Operand] = []
    bounded: list[tuple[ListSet, bool]] = []
    for operand, index in zip(expression.operands, call.operands, strict=True):
        prefix = schedule.sets[index]
        if index == call.start:
            listed = lists.cut(scope, scope.list(index), bounds.without(prefix.bounds))
        elif index == call.result:
            listed = lists.cut(scope, lists.operand(scope, index), bounds)
        else:
            listed = lists.cut(scope, lists.row(scope, prefix.operand, prefix.relation), bounds)
        bounded.append((listed, operand.kept))
        context.scanned(listed.counter, listed.size)
        if operand.row:
            whole = lists.row(scope, prefix.operand, prefix.relation)
            arguments += *whole[:2], scope.vertices[prefix.operand], context.index(prefix.relation)
        else:
            arguments += listed[:2]
    if expression.indexed:
        arguments += _range(scope, bounds)
    kernel, name = operation_for(expression), f"size{call.result}"
    if not expression.counted:
        out = lists.buffer(call.result)
        return ListSet(out, context.code.let(name, kernel(*arguments, out)))

    def holds(u: Expr) -> Expr:
        held = ((lists.holds(listed, u), kept) for listed, kept in bounded)
        return reduce(and_, (found if kept else ONE - found for found, kept in held))

    return CountedSet(context.code.let(name, kernel(*arguments)), holds)


def _range(scope: Scope, bounds: Bounds) -> tuple[Operand, Operand]:
    """Restrictions nest, so the latest vertex of the bounds is the tightest."""
    low, high = ALL_VERTICES
    if not bounds.vertices:
        return low, high
    u = scope.vertices[bounds.vertices.bit_length() - 1]
    return (low, u) if bounds.below else (u + 1, high)
