"""The loop IR: the small imperative language that every backend translates.

Integers are unsigned and wrap. Loads from narrow arrays widen to 64 bits, and stores truncate.
"""

from functools import cache
from typing import Literal

from gm.frozen import frozen


@frozen
class Type:
    kind: Literal["int", "real", "bool", "void"]
    bits: int = 64
    pointer: bool = False

    @property
    def array(self) -> "Type":
        return _type(self.kind, self.bits, True)

    @property
    def element(self) -> "Type":
        return _type(self.kind, self.bits, False)


# One object for each type, so that most comparisons end at identity.
_type = cache(Type)


INT, REAL, BOOL, VOID = (
    each.element for each in (Type("int"), Type("real"), Type("bool", 1), Type("void", 0))
)
BYTES, VERTICES, WORDS = Type("int", 8).array, Type("int", 32).array, INT.array

Operator = Literal["+", "-", "*", "/", "&", "|", "<<", ">>", "<", "<=", "==", "!="]
COMPARISONS = ("<", "<=", "==", "!=")
_NEUTRAL = {"+": 0, "-": 0, "*": 1}


@frozen
class Signature:
    name: str
    parameters: tuple[tuple[str, Type], ...]
    returns: Type
    kind: Literal["kernel", "primitive", "function"]
    pure: bool = False
    """A call has no effect but its value."""

    def __call__(self, *arguments: "Operand") -> "Call":
        values = [operand(a, t) for a, (_, t) in zip(arguments, self.parameters, strict=True)]
        return Call(self.returns, self, tuple(values))


@frozen
class Expr:
    type: Type

    def binary(self, op: Operator, other: "Operand") -> "Expr":
        right = operand(other, INT if self.type.pointer and op == "+" else self.type)
        neutral = _NEUTRAL.get(op)
        if isinstance(right, Const) and right.value == neutral:
            return self
        if isinstance(self, Const) and self.value == neutral and op != "-":
            return right
        return Binary(BOOL if op in COMPARISONS else self.type, op, self, right)

    def __add__(self, other: "Operand") -> "Expr":
        return self.binary("+", other)

    def __sub__(self, other: "Operand") -> "Expr":
        return self.binary("-", other)

    def __mul__(self, other: "Operand") -> "Expr":
        return self.binary("*", other)

    def __and__(self, other: "Operand") -> "Expr":
        return self.binary("&", other)

    def __or__(self, other: "Operand") -> "Expr":
        return self.binary("|", other)

    def __rshift__(self, other: "Operand") -> "Expr":
        return self.binary(">>", other)

    def __lt__(self, other: "Operand") -> "Expr":
        return self.binary("<", other)

    def __le__(self, other: "Operand") -> "Expr":
        return self.binary("<=", other)

    def equals(self, other: "Operand") -> "Expr":
        return self.binary("==", other)

    def differs(self, other: "Operand") -> "Expr":
        return self.binary("!=", other)

    def __getitem__(self, index: "Operand") -> "Load":
        element = self.type.element
        return Load(INT if element.bits < 64 else element, self, operand(index, INT))

    def to(self, type_: Type) -> "Expr":
        if type_ is self.type or type_ == self.type:
            return self
        if isinstance(self, Const) and not type_.pointer:
            return Const(type_, self.value)
        return Cast(type_, self)


Operand = Expr | int | float


@frozen
class Const(Expr):
    value: int | float


@frozen
class Var(Expr):
    name: str


@frozen
class Binary(Expr):
    """Both sides have one type, but for a pointer plus a number of elements. Both are evaluated."""

    op: Operator
    left: Expr
    right: Expr


@frozen
class Load(Expr):
    array: Expr
    index: Expr


@frozen
class Cast(Expr):
    """Between integers, from an integer to a real, or between an address and a pointer."""

    value: Expr


@frozen
class Select(Expr):
    """Both choices may be evaluated."""

    condition: Expr
    then: Expr
    otherwise: Expr


@frozen
class Call(Expr):
    callee: Signature
    arguments: tuple[Expr, ...]


@frozen
class Let:
    """Declares a variable, for the rest of its block."""

    var: Var
    value: Expr


@frozen
class Array:
    """Declares a pointer to `length` uninitialised elements on the stack."""

    var: Var
    length: int


@frozen
class Assign:
    var: Var
    value: Expr


@frozen
class Store:
    array: Expr
    index: Expr
    value: Expr


@frozen
class Do:
    call: Call


@frozen
class If:
    condition: Expr
    body: "Block"
    otherwise: "Block" = ()


@frozen
class For:
    var: Var
    begin: Expr
    end: Expr
    body: "Block"


@frozen
class While:
    condition: Expr
    body: "Block"


@frozen
class Jump:
    to: Literal["break", "continue"]


@frozen
class Return:
    value: Expr | None = None


@frozen
class Fork:
    """Calls `body(job, worker, captured, begin, end)` on ranges that together cover begin to end.

    A backend may run the ranges on other threads, each with its own worker, if `worthwhile`.
    """

    body: Signature
    job: Expr
    worker: Expr
    captured: Expr
    begin: Expr
    end: Expr
    worthwhile: Expr


Stmt = Let | Array | Assign | Store | Do | If | For | While | Jump | Return | Fork
Block = tuple[Stmt, ...]


@frozen
class Function:
    signature: Signature
    body: Block


@frozen(eq=False)
class Program:
    """Callees come before their callers. The last function is the entry: `run(job, worker)`."""

    routines: tuple[Function, ...]
    """Functions that are the same in every program, so that a backend can compile them once."""
    functions: tuple[Function, ...]


def operand(value: Operand, type_: Type) -> Expr:
    if not isinstance(value, Expr):
        return Const(type_, value)
    if value.type is not type_ and value.type != type_:
        raise TypeError(f"expected {type_}, got {value.type}")
    return value


def select(condition: Expr, then: Expr, otherwise: Operand) -> Expr:
    return Select(then.type, condition, then, operand(otherwise, then.type))


def minimum(first: Expr, second: Expr) -> Expr:
    return select(first < second, first, second)
