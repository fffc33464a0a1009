"""The loop IR as text, for people to read.

A variable or constant is a `u64` unless the text gives its type. Operators have no precedence:
every nested one is in brackets.
"""

from collections.abc import Iterator

from gm.plan import ir

_INDENT = "  "


def program_text(program: ir.Program, routines: bool = False) -> str:
    """With `routines`, the functions that all programs share come first."""
    functions = (*program.routines, *program.functions) if routines else program.functions
    return "\n".join(map(function_text, functions))


def function_text(function: ir.Function) -> str:
    lines = [f"function {signature_text(function.signature)}:", *_indented(function.body)]
    return "\n".join(lines) + "\n"


def signature_text(signature: ir.Signature) -> str:
    parameters = ", ".join(_declared(name, type_) for name, type_ in signature.parameters)
    result = "" if signature.returns == ir.VOID else f" -> {type_text(signature.returns)}"
    return f"{signature.name}({parameters}){result}"


def type_text(type_: ir.Type) -> str:
    return (f"u{type_.bits}" if type_.kind == "int" else type_.kind) + "*" * type_.pointer


def statement_text(statement: ir.Stmt) -> str:
    """One line, without the blocks that the statement holds."""
    match statement:
        case ir.Let(var, value):
            return f"let {_declared(var.name, var.type)} = {expression_text(value)}"
        case ir.Array(var, length):
            return f"array {var.name}: {type_text(var.type.element)}[{length}]"
        case ir.Assign(var, value):
            return f"{var.name} = {expression_text(value)}"
        case ir.Store(array, index, value):
            return f"{_operand(array)}[{expression_text(index)}] = {expression_text(value)}"
        case ir.Do(call):
            return expression_text(call)
        case ir.If(condition):
            return f"if {expression_text(condition)}"
        case ir.For(var, begin, end):
            return f"for {var.name} in {_operand(begin)} .. {_operand(end)}"
        case ir.While(condition):
            return f"while {expression_text(condition)}"
        case ir.Jump(to):
            return to
        case ir.Return(value):
            return "return" if value is None else f"return {expression_text(value)}"
        case ir.Fork(body, job, worker, captured, begin, end, worthwhile):
            return (
                f"fork {body.name}({_listed(job, worker, captured)}) over {_operand(begin)} .. "
                f"{_operand(end)}, parallel if {expression_text(worthwhile)}"
            )
    raise TypeError(f"{type(statement).__name__} is no statement of the loop IR")


def expression_text(value: ir.Expr) -> str:
    match value:
        case ir.Const(ir.INT, number):
            return f"{number:#x}" if isinstance(number, int) and number >> 32 > 0 else f"{number}"
        case ir.Const(ir.REAL, number):
            return repr(float(number))
        case ir.Const(ir.BOOL, number):
            return "true" if number else "false"
        case ir.Const(type_, number):
            return f"{number}_{type_text(type_)}"
        case ir.Var(_, name):
            return name
        case ir.Binary(_, op, left, right):
            return f"{_operand(left)} {op} {_operand(right)}"
        case ir.Load(_, array, index):
            return f"{_operand(array)}[{expression_text(index)}]"
        case ir.Cast(type_, inner):
            return f"{_operand(inner)} as {type_text(type_)}"
        case ir.Select(_, condition, then, otherwise):
            return f"{_operand(condition)} ? {_operand(then)} : {_operand(otherwise)}"
        case ir.Call(_, callee, arguments):
            return f"{callee.name}({_listed(*arguments)})"
    raise TypeError(f"{type(value).__name__} is no expression of the loop IR")


def _declared(name: str, type_: ir.Type) -> str:
    return name if type_ == ir.INT else f"{name}: {type_text(type_)}"


def _operand(value: ir.Expr) -> str:
    text = expression_text(value)
    return f"({text})" if isinstance(value, ir.Binary | ir.Cast | ir.Select) else text


def _listed(*values: ir.Expr) -> str:
    return ", ".join(map(expression_text, values))


def _indented(block: ir.Block) -> list[str]:
    lines = [line for statement in block for line in _lines(statement)]
    return [_INDENT + line for line in lines or ["pass"]]


def _lines(statement: ir.Stmt) -> Iterator[str]:
    head = statement_text(statement)
    match statement:
        case ir.If(_, (ir.Jump() | ir.Return() as leave,), ()):
            yield f"{head}: {statement_text(leave)}"
        case ir.If() | ir.For() | ir.While():
            yield f"{head}:"
            yield from _indented(statement.body)
            if isinstance(statement, ir.If) and statement.otherwise:
                yield "else:"
                yield from _indented(statement.otherwise)
        case _:
            yield head
