"""Which variables a block reads and declares, and the removal of those that nothing reads.

This walks every program several times, so it tests exact types, the commonest first.
"""

from typing import Any

from gm.plan import ir
from gm.plan.ir import Binary, Call, Cast, Const, Load, Select, Var

Reads = dict[str, Var]


def _note_reads(value: Any, reads: Reads) -> None:
    kind = type(value)
    if kind is Var:
        reads[value.name] = value
    elif kind is Binary:
        _note_reads(value.left, reads)
        _note_reads(value.right, reads)
    elif kind is not Const:
        for part in _operands(value):
            _note_reads(part, reads)


def _operands(value: Any) -> tuple[ir.Expr, ...]:
    kind = type(value)
    if kind is Load:
        return value.array, value.index
    if kind is Call:
        return tuple(value.arguments)
    if kind is Cast:
        return (value.value,)
    if kind is Select:
        return value.condition, value.then, value.otherwise
    return (value.left, value.right) if kind is Binary else ()


def _pure(value: ir.Expr) -> bool:
    return (not isinstance(value, Call) or value.callee.pure) and all(map(_pure, _operands(value)))


def _sweep(block: ir.Block, reads: Reads) -> ir.Block:
    """Walks backwards, so that `reads` ends as the variables that come from outside."""
    kept: list[ir.Stmt] = []
    for statement in reversed(block):
        if isinstance(statement, ir.Let):
            if not reads.pop(statement.var.name, None) and _pure(statement.value):
                continue
            _note_reads(statement.value, reads)
        elif isinstance(statement, ir.If):
            body, otherwise = _sweep(statement.body, reads), _sweep(statement.otherwise, reads)
            statement = ir.If(statement.condition, body, otherwise)
            _note_reads(statement.condition, reads)
        elif isinstance(statement, ir.For):
            body = _sweep(statement.body, reads)
            statement = ir.For(statement.var, statement.begin, statement.end, body)
            reads.pop(statement.var.name, None)
            _note_reads(statement.begin, reads)
            _note_reads(statement.end, reads)
        elif isinstance(statement, ir.While):
            statement = ir.While(statement.condition, _sweep(statement.body, reads))
            _note_reads(statement.condition, reads)
        elif isinstance(statement, ir.Array):
            reads.pop(statement.var.name, None)
        else:
            for part in vars(statement).values():
                if isinstance(part, ir.Expr):
                    _note_reads(part, reads)
        kept.append(statement)
    return tuple(reversed(kept))


def without_unused(block: ir.Block) -> ir.Block:
    return _sweep(block, {})


def swept(block: ir.Block) -> tuple[ir.Block, list[Var]]:
    """The block without its unused variables, and those that it reads from outside."""
    reads: Reads = {}
    return _sweep(block, reads), sorted(reads.values(), key=lambda var: var.name)


def free_variables(block: ir.Block) -> list[Var]:
    return swept(block)[1]
