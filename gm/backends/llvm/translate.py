"""The loop IR as LLVM IR.

Every query passes here, so this writes text: llvmlite's builder takes several times as long.
"""

import struct
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from gm.backends.llvm.unrolling import UNROLLED, unroll
from gm.kernels.arrays import FIXED_WIDTHS
from gm.plan import ir, primitives
from gm.plan.traversal import statements

# The instruction for integers, and the one for reals.
_INSTRUCTIONS = {
    "+": ("add", "fadd"),
    "-": ("sub", "fsub"),
    "*": ("mul", "fmul"),
    "/": ("udiv", "fdiv"),
    "&": ("and",),
    "|": ("or",),
    "<<": ("shl",),
    ">>": ("lshr",),
    "<": ("icmp ult", "fcmp olt"),
    "<=": ("icmp ule", "fcmp ole"),
    "==": ("icmp eq", "fcmp oeq"),
    "!=": ("icmp ne", "fcmp une"),
}


_INTRINSICS = "declare i64 @llvm.ctpop.i64(i64)\ndeclare i64 @llvm.cttz.i64(i64, i1)\n"


class Module(NamedTuple):
    text: str
    imports: list[str]
    """What it calls and does not define."""


def translated(
    functions: Collection[ir.Function], exports: Collection[str], replaced: frozenset[str]
) -> Module:
    """A kernel that the user has `replaced` is always called."""
    callees: dict[str, ir.Signature] = {}
    definitions = [
        _Writer(function, callees, UNROLLED - replaced).text(function.signature.name not in exports)
        for function in functions
    ]
    for function in functions:
        callees.pop(function.signature.name, None)
    declarations = "".join(f"declare {_heading(callee)}\n" for callee in callees.values())
    return Module("\n".join([*definitions, declarations + _INTRINSICS]), list(callees))


def _heading(signature: ir.Signature) -> str:
    parameters = ", ".join(f"{_type(type_)} %{name}" for name, type_ in signature.parameters)
    return f"{_type(signature.returns)} @{signature.name}({parameters}) nounwind"


def _type(type_: ir.Type) -> str:
    if type_.pointer:
        return "ptr"
    return "double" if type_.kind == "real" else f"i{type_.bits}" if type_.bits else "void"


def _element(array: ir.Type) -> str:
    """The type that has the size of an element. LLVM would pad a wide integer to 16 bytes."""
    return f"[{array.bits // 64} x i64]" if array.bits > 64 else f"i{array.bits}"


def _conversion(source: ir.Type, target: ir.Type) -> str | None:
    if source.pointer or target.pointer:
        return "inttoptr" if not source.pointer else "ptrtoint" if not target.pointer else None
    if target.kind == "real":
        return "uitofp"
    return "zext" if source.bits < target.bits else "trunc"


def _assigned(block: ir.Block) -> set[str]:
    return {s.var.name for s in statements(block) if isinstance(s, ir.Assign)}


class _Writer:
    """Variables that are assigned again live on the stack; the others are plain values."""

    def __init__(
        self, function: ir.Function, callees: dict[str, ir.Signature], unrolled: frozenset[str]
    ) -> None:
        self._function, self._callees, self._unrolled = function, callees, unrolled
        self._assigned = _assigned(function.body)
        self._values: dict[str, str] = {}
        self._stack: list[str] = []
        self._lines: list[str] = []
        self._loops: list[dict[str, str]] = []

    def text(self, internal: bool) -> str:
        signature = self._function.signature
        for name, type_ in signature.parameters:
            self._bind(ir.Var(type_, name), f"%{name}")
        self._block(self._function.body)
        self._add("ret void" if signature.returns == ir.VOID else "unreachable")
        opening = f"define {'internal ' * internal}{_heading(signature)} {{"
        return "\n".join([opening, *self._stack, *self._lines, "}\n"])

    def _block(self, block: ir.Block) -> None:
        for statement in block:
            self._statement(statement)

    def _statement(self, statement: ir.Stmt) -> None:
        match statement:
            case ir.Let(var, value):
                self._bind(var, self._value(value, var.name))
            case ir.Array(var, length):
                self._bind(var, self._allocate(var.name, f"[{length} x {_element(var.type)}]"))
            case ir.Assign(var, value):
                self._add(f"store {self._typed(value)}, ptr {self._values[var.name]}, align 8")
            case ir.Store(array, index, value):
                self._store(array, index, value)
            case ir.Do(call):
                self._value(call)
            case ir.If(condition, body, otherwise):
                self._branch(condition, body, otherwise)
            case ir.For(var, begin, end, body):
                self._assigned.add(var.name)
                self._bind(var, self._value(begin))
                self._loop(var < end, body, (ir.Assign(var, var + 1),))
            case ir.While(condition, body):
                self._loop(condition, body, ())
            case ir.Jump(to):
                self._add(f"br label %{self._loops[-1][to]}")
            case ir.Return(value):
                self._add("ret void" if value is None else f"ret {self._typed(value)}")
            case ir.Fork(body, job, worker, captured, begin, end):
                self._value(body(job, worker, captured, begin, end))

    def _bind(self, var: ir.Var, value: str) -> None:
        if var.name in self._assigned:
            slot = self._allocate(var.name, _type(var.type))
            self._add(f"store {_type(var.type)} {value}, ptr {slot}, align 8")
            value = slot
        self._values[var.name] = value

    def _store(self, array: ir.Expr, index: ir.Expr, value: ir.Expr) -> None:
        stored = self._typed(value if array.type.bits >= 64 else value.to(array.type.element))
        alignment = min(array.type.bits // 8, 8)
        self._add(f"store {stored}, ptr {self._address(array, index)}, align {alignment}")

    def _branch(self, condition: ir.Expr, body: ir.Block, otherwise: ir.Block) -> None:
        test = self._value(condition)
        yes, no, after = self._labels("then", "else", "endif")
        self._add(f"br i1 {test}, label %{yes}, label %{no if otherwise else after}")
        self._basic_block(yes, body, after)
        if otherwise:
            self._basic_block(no, otherwise, after)
        self._lines.append(f"{after}:")

    def _loop(self, condition: ir.Expr, body: ir.Block, step: ir.Block) -> None:
        test, inside, onward, after = self._labels("test", "loop", "next", "done")
        self._add(f"br label %{test}")
        self._lines.append(f"{test}:")
        self._add(f"br i1 {self._value(condition)}, label %{inside}, label %{after}")
        self._loops.append({"continue": onward, "break": after})
        self._basic_block(inside, body, onward)
        self._loops.pop()
        self._basic_block(onward, step, test)
        self._lines.append(f"{after}:")

    def _basic_block(self, label: str, body: ir.Block, onward: str) -> None:
        self._lines.append(f"{label}:")
        self._block(body)
        if not (body and isinstance(body[-1], ir.Jump | ir.Return)):
            self._add(f"br label %{onward}")

    def _value(self, value: ir.Expr, name: str = "t") -> str:
        """Writes what computes the expression, and returns the operand that holds it."""
        match value:
            case ir.Var(type_, variable):
                held = self._values[variable]
                if variable not in self._assigned:
                    return held
                return self._define(name, f"load {_type(type_)}, ptr {held}, align 8")
            case ir.Const(type_, number) if type_.kind == "real":
                return f"0x{struct.pack('>d', number).hex()}"
            case ir.Const(type_, number):
                return str(int(number) % (1 << type_.bits))
            case ir.Binary(type_, _, left, right) if type_.pointer:
                return self._address(left, right, name)
            case ir.Binary(_, op, left, right):
                instruction = _INSTRUCTIONS[op][left.type.kind == "real"]
                return self._define(
                    name, f"{instruction} {self._typed(left)}, {self._value(right)}"
                )
            case ir.Load(type_, array, index):
                source, bits = self._address(array, index), array.type.bits
                if bits >= 64:
                    return self._define(name, f"load {_type(type_)}, ptr {source}, align 8")
                narrow = self._define("t", f"load i{bits}, ptr {source}")
                return self._define(name, f"zext i{bits} {narrow} to i64")
            case ir.Cast(type_, inner):
                if not (conversion := _conversion(inner.type, type_)):
                    return self._value(inner, name)
                return self._define(name, f"{conversion} {self._typed(inner)} to {_type(type_)}")
            case ir.Select(_, condition, then, otherwise):
                operands = ", ".join(map(self._typed, (condition, then, otherwise)))
                return self._define(name, f"select {operands}")
            case ir.Call():
                return self._call(value, name)
        raise TypeError(value)

    def _call(self, call: ir.Call, name: str) -> str:
        callee, arguments = call.callee, list(map(self._typed, call.arguments))
        if callee.name == primitives.trailing_zeros.name:
            return self._define(name, f"call i64 @llvm.cttz.i64({arguments[0]}, i1 true)")
        if callee.name == primitives.load_acquire.name:
            return self._define(name, f"load atomic i64, {arguments[0]} acquire, align 8")
        if callee.name in self._unrolled:
            words = call.arguments[-1]
            if isinstance(words, ir.Const) and words.value in FIXED_WIDTHS:
                define = partial(self._define, "t")
                return unroll(callee.name, arguments[:-1], int(words.value), define, self._add)
        self._callees[callee.name] = callee
        instruction = f"call {_type(call.type)} @{callee.name}({', '.join(arguments)})"
        return self._define(name, instruction) if call.type.bits else self._add(instruction)

    def _typed(self, value: ir.Expr) -> str:
        return f"{_type(value.type)} {self._value(value)}"

    def _address(self, array: ir.Expr, index: ir.Expr, name: str = "t") -> str:
        operands = f"{self._typed(array)}, {self._typed(index)}"
        return self._define(name, f"getelementptr {_element(array.type)}, {operands}")

    def _allocate(self, name: str, type_: str) -> str:
        """In the entry block, which is the only place from which LLVM moves it to registers."""
        slot = f"%{name}.at{len(self._stack)}"
        self._stack.append(f"  {slot} = alloca {type_}, align 8")
        return slot

    def _labels(self, *names: str) -> list[str]:
        return [f"{name}-{len(self._lines)}" for name in names]

    def _define(self, name: str, instruction: str) -> str:
        result = f"%{name}.{len(self._lines)}"
        self._lines.append(f"  {result} = {instruction}")
        return result

    def _add(self, instruction: str) -> str:
        self._lines.append(f"  {instruction}")
        return ""
