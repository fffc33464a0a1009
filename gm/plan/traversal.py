"""What a program is made of."""

from collections.abc import Iterator

from gm.plan import ir


def statements(block: ir.Block) -> Iterator[ir.Stmt]:
    """Every statement of a block, however deep, in no particular order."""
    waiting = list(block)
    while waiting:
        yield (statement := waiting.pop())
        if isinstance(statement, ir.If):
            waiting += statement.body + statement.otherwise
        elif isinstance(statement, ir.For | ir.While):
            waiting += statement.body


def size_of(program: ir.Program) -> int:
    """The number of statements, which the time to compile follows."""
    return sum(1 for function in program.functions for _ in statements(function.body))


def called_by(program: ir.Program) -> set[str]:
    """The names of all that the program calls, directly or through a routine."""
    routines = {routine.signature.name: routine for routine in program.routines}
    called: set[str] = set()
    waiting: list[object] = list(program.functions)
    while waiting:
        node = waiting.pop()
        if isinstance(node, ir.Call) and node.callee.name not in called:
            called.add(node.callee.name)
            waiting.append(routines.get(node.callee.name))
        if isinstance(node, tuple):
            waiting += node
        elif isinstance(node, ir.Function | ir.Stmt | ir.Expr):
            waiting += vars(node).values()
    return called
