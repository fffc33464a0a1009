"""The verifier's rules for expressions: their types, and where they may have effects."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from gm.plan import ir
from gm.plan.ir import BOOL, INT, Signature, Type
from gm.plan.printing import expression_text, signature_text, type_text

_OPERATORS = {
    "word": {"+", "-", "*", "/", "&", "|", "<<", ">>", *ir.COMPARISONS},
    "wide": {"+", "*"},
    "real": {"+", "-", "*", "/", *ir.COMPARISONS},
    "bool": {"&", "|", "==", "!="},
    "pointer": {"+", *ir.COMPARISONS},
}
_CASTS = {
    "word": {"wide", "real", "pointer"},
    "wide": {"word"},
    "real": set(),
    "bool": {"word", "wide", "real"},
    "pointer": {"word", "pointer"},
}

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The keywords of C and C++, and the names of types in generated code.
_KEYWORDS = """
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr
    constinit continue decltype default delete do double dynamic_cast else enum explicit export
    extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
    return short signed sizeof static static_assert static_cast struct switch template this
    thread_local throw true try typedef typeid typename typeof union unsigned using virtual void
    volatile wchar_t while xor xor_eq real u8 u32 u64 Wide
"""
_RESERVED = frozenset(_KEYWORDS.split())


class InvalidProgram(Exception):
    """A fault of whatever wrote the program, and so no `gm.Error`."""


def require(holds: object, rule: str) -> None:
    if not holds:
        raise InvalidProgram(rule)


def check_name(name: str) -> None:
    if name in _RESERVED or not _IDENTIFIER.fullmatch(name):
        raise InvalidProgram(f"the name {name!r} is reserved, or no plain identifier")


def sort_of(type_: Type) -> str:
    """What the rules go by. A wide integer has several words; narrow ones are only in arrays."""
    kind, bits = type_.kind, type_.bits
    if kind == "int" and bits > 0 and bits % 64 == 0:
        return "pointer" if type_.pointer else "word" if bits == 64 else "wide"
    if (kind, bits) == ("real", 64):
        return "pointer" if type_.pointer else "real"
    if type_ in (BOOL, ir.VERTICES, ir.BYTES):
        return "pointer" if type_.pointer else "bool"
    raise InvalidProgram(f"no value has the type {type_text(type_)}")


def element_of(array: ir.Expr) -> Type:
    """The type that is loaded from an array, and stored in it."""
    if not array.type.pointer:
        raise InvalidProgram(f"{expression_text(array)} is no pointer")
    return INT if array.type.kind == "int" and array.type.bits <= 64 else array.type.element


@dataclass
class TypeChecker:
    """Each check returns how many calls with an effect it met, so that callers can limit them."""

    callees: dict[str, Signature]
    variables: dict[str, Type] = field(default_factory=dict)

    def check(self, value: ir.Expr, wanted: Type) -> int:
        if (rule := _RULES.get(type(value))) is None:
            raise InvalidProgram(f"{type(value).__name__} is no expression of the IR")
        effects = rule(self, value)
        if value.type is not wanted:
            _check_type(value, wanted)
        return effects

    def call(self, call: ir.Call) -> int:
        callee, name = call.callee, call.callee.name
        if callee.kind == "kernel" and name not in self.callees:
            check_name(name)
            self.callees[name] = callee
        if (known := self.callees.get(name)) is None:
            raise InvalidProgram(f"{name} is neither a primitive nor defined before")
        if callee is not known and callee != known:
            raise InvalidProgram(f"{name} is the {known.kind} {signature_text(known)} elsewhere")
        if name in self.variables and callee.kind != "kernel":  # those have their own namespace
            raise InvalidProgram(f"a variable hides the {callee.kind} {name}")
        if len(call.arguments) != len(callee.parameters):
            raise InvalidProgram(f"{name} takes {len(callee.parameters)} arguments")
        _check_type(call, callee.returns)
        types = [type_ for _, type_ in callee.parameters]
        return unordered(sum(map(self.check, call.arguments, types))) or int(not callee.pure)

    def _result(self, call: ir.Call) -> int:
        sort_of(call.type)
        return self.call(call)

    def _variable(self, var: ir.Var) -> int:
        if (declared := self.variables.get(var.name)) is None:
            raise InvalidProgram(f"{var.name} is not declared here")
        if var.type is not declared:
            _check_type(var, declared)
        return 0

    def _constant(self, constant: ir.Const) -> int:
        type_, number, sort = constant.type, constant.value, sort_of(constant.type)
        if sort == "pointer":
            raise InvalidProgram("a constant pointer must be a cast of an address")
        if sort == "real":
            require(isfinite(number), "a real constant must be finite")
        elif not (isinstance(number, int) and 0 <= number < (2 if sort == "bool" else 2**64)):
            raise InvalidProgram(f"{number} is out of range for a constant of {type_text(type_)}")
        return 0

    def _binary(self, value: ir.Binary) -> int:
        op, left, right, sort = value.op, value.left, value.right, sort_of(value.left.type)
        if op not in _OPERATORS[sort]:
            raise InvalidProgram(f"{type_text(left.type)} has no operator {op}")
        _check_type(value, BOOL if op in ir.COMPARISONS else left.type)
        if op in ("<<", ">>", "/") and isinstance(right, ir.Const):
            require(op == "/" or right.value < 64, "a shift must be below 64")
            require(op != "/" or right.value, "a divisor must not be zero")
        wanted = INT if value.type.pointer else left.type
        return unordered(self.check(left, left.type) + self.check(right, wanted))

    def _load(self, load: ir.Load) -> int:
        _check_type(load, element_of(load.array))
        return unordered(self.check(load.array, load.array.type) + self.check(load.index, INT))

    def _cast(self, cast: ir.Cast) -> int:
        source = cast.value.type
        if sort_of(cast.type) not in _CASTS[sort_of(source)]:
            raise InvalidProgram(f"{type_text(source)} has no cast to {type_text(cast.type)}")
        return self.check(cast.value, source)

    def _select(self, select: ir.Select) -> int:
        effects = self.check(select.then, select.type) + self.check(select.otherwise, select.type)
        require(not effects, "both choices may be evaluated, so they must have no effect")
        return self.check(select.condition, BOOL)


# A table, since the tests check millions of nodes and `match` takes twice as long.
_RULES: dict[type, Callable[[TypeChecker, Any], int]] = {
    ir.Var: TypeChecker._variable,
    ir.Const: TypeChecker._constant,
    ir.Binary: TypeChecker._binary,
    ir.Load: TypeChecker._load,
    ir.Cast: TypeChecker._cast,
    ir.Select: TypeChecker._select,
    ir.Call: TypeChecker._result,
}


def unordered(effects: int) -> int:
    if effects > 1:
        raise InvalidProgram("operands are evaluated in any order, so only one may have an effect")
    return effects


def _check_type(value: ir.Expr, wanted: Type) -> None:
    if value.type is not wanted and value.type != wanted:
        raise InvalidProgram(
            f"{expression_text(value)} is {type_text(value.type)}, not {type_text(wanted)}"
        )
