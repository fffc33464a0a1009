"""Which variables a block reads and declares, and the removal of those that nothing reads."""

from collections.abc import Iterator
from dataclasses import replace

from gm.plan import ir


def _parts(node: ir.Expr | ir.Stmt) -> Iterator[ir.Expr]:
    """The expressions directly in a node, without the variable that it declares."""
    for name, part in vars(node).items():
        if name == "arguments":
            yield from part
        elif isinstance(part, ir.Expr) and (name != "var" or isinstance(node, ir.Assign)):
            yield part


def _note_reads(node: ir.Expr | ir.Stmt, reads: dict[str, ir.Var]) -> None:
    if isinstance(node, ir.Var):
        reads[node.name] = node
    else:
        for part in _parts(node):
            _note_reads(part, reads)


def _pure(value: ir.Expr) -> bool:
    return (not isinstance(value, ir.Call) or value.callee.pure) and all(map(_pure, _parts(value)))


def _sweep(block: ir.Block, reads: dict[str, ir.Var]) -> ir.Block:
    """Walks backwards, so that `reads` ends as the variables that come from outside."""
    kept: list[ir.Stmt] = []
    for statement in reversed(block):
        match statement:
            case ir.Let(var, value):
                if not reads.pop(var.name, None) and _pure(value):
                    continue
            case ir.Array(var):
                reads.pop(var.name, None)
            case ir.If(_, body, otherwise):
                statement = ir.If(
                    statement.condition, _sweep(body, reads), _sweep(otherwise, reads)
                )
            case ir.For() | ir.While():
                statement = replace(statement, body=_sweep(statement.body, reads))
        if isinstance(statement, ir.For):
            reads.pop(statement.var.name, None)
        _note_reads(statement, reads)
        kept.append(statement)
    return tuple(reversed(kept))


def without_unused(block: ir.Block) -> ir.Block:
    return _sweep(block, {})


def free_variables(block: ir.Block) -> list[ir.Var]:
    reads: dict[str, ir.Var] = {}
    _sweep(block, reads)
    return sorted(reads.values(), key=lambda var: var.name)
