"""LLVM values with Python's operators, so that kernels read as arithmetic.

Integers are unsigned. A Python integer takes the type of the other operand, and a scalar that
meets a vector fills all its lanes.
"""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any, Self

from llvmlite import ir

BIT, U8, U32, U64, VOID = *map(ir.IntType, (1, 8, 32, 64)), ir.VoidType()
VECTOR = ir.VectorType(U64, 8)
"""Wide bitsets are made of these. LLVM splits one where registers are smaller."""

BUILDER: ContextVar[ir.IRBuilder] = ContextVar("builder")
"""Where instructions go."""

Operator = Callable[["Value", "Operand"], "Value"]


def _arithmetic(instruction: str) -> Operator:
    def apply(left: "Value", right: "Operand") -> "Value":
        return Value(getattr(BUILDER.get(), instruction)(left.raw, as_type(right, left.type).raw))

    return apply


def _comparison(op: str) -> Operator:
    def apply(left: "Value", right: "Operand") -> "Value":
        # Python swaps the sides where the right one is a Variable, so either may be the vector.
        if isinstance(right, Value) and isinstance(right.type, ir.VectorType):
            left = as_type(left, right.type)
        return Value(BUILDER.get().icmp_unsigned(op, left.raw, as_type(right, left.type).raw))

    return apply


class Value:
    def __init__(self, raw: Any) -> None:
        self._raw, self.type = raw, raw.type

    @property
    def raw(self) -> Any:
        """The value as llvmlite's builder takes it."""
        return self._raw

    __sub__, __mul__ = _arithmetic("sub"), _arithmetic("mul")
    __and__, __or__, __xor__ = _arithmetic("and_"), _arithmetic("or_"), _arithmetic("xor")
    __lshift__, __rshift__ = _arithmetic("shl"), _arithmetic("lshr")
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    equals, differs = _comparison("=="), _comparison("!=")

    def __add__(self, other: "Operand") -> "Value":
        """A pointer moves by elements."""
        if self.type.is_pointer:
            return Value(BUILDER.get().gep(self.raw, [as_type(other, U64).raw]))
        return _arithmetic("add")(self, other)

    def __invert__(self) -> "Value":
        return self ^ -1

    def __bool__(self) -> bool:
        raise TypeError("a value is only known when the kernel runs; use when() or choose()")

    def __getitem__(self, index: "Operand") -> "Value":
        """An element of an array, widened to 64 bits."""
        return (self + index).load(self.type.pointee).to(U64)

    def __setitem__(self, index: "Operand", value: "Operand") -> None:
        (self + index).store(as_type(value, self.type.pointee))

    def load(self, type_: ir.Type) -> "Value":
        """Reads any type from where this points, which is only aligned for its own elements."""
        source = self.viewed_as(type_.as_pointer())
        return Value(BUILDER.get().load(source.raw, align=self.type.pointee.width // 8))

    def store(self, value: "Value") -> None:
        target = self.viewed_as(value.type.as_pointer())
        BUILDER.get().store(value.raw, target.raw, align=self.type.pointee.width // 8)

    def to(self, integer: ir.IntType) -> "Value":
        """Widens or truncates an integer, or each lane of a vector."""
        own, target = self.type, integer
        if isinstance(own, ir.VectorType):
            own, target = own.element, ir.VectorType(integer, own.count)
        if own == integer:
            return self
        convert = BUILDER.get().zext if own.width < integer.width else BUILDER.get().trunc
        return Value(convert(self.raw, target))

    def viewed_as(self, type_: ir.Type) -> "Value":
        return Value(BUILDER.get().bitcast(self.raw, type_))

    def shuffled(self, lanes: Iterable[int]) -> "Value":
        """The vector of these lanes."""
        order = vector(U32, lanes)
        return Value(BUILDER.get().shuffle_vector(self.raw, self.raw, order.raw))


Operand = Value | int


class Variable(Value):
    """A value that can change. Each use reads what it then holds."""

    def __init__(self, start: Operand, type_: ir.Type = U64) -> None:
        self.type = start.type if isinstance(start, Value) else type_
        self._slot = on_stack(self.type)
        self.set(start)

    @property
    def raw(self) -> Any:
        return BUILDER.get().load(self._slot.raw)

    def set(self, value: Operand) -> Self:
        BUILDER.get().store(as_type(value, self.type).raw, self._slot.raw)
        return self

    def __iadd__(self, other: Operand) -> Self:
        return self.set(self + other)

    def __ior__(self, other: Operand) -> Self:
        return self.set(self | other)


def as_type(value: Operand, type_: ir.Type) -> Value:
    if isinstance(type_, ir.VectorType):
        if not isinstance(value, Value):
            return vector(type_.element, [value] * type_.count)
        if not isinstance(value.type, ir.VectorType):
            single = value.to(type_.element).viewed_as(ir.VectorType(type_.element, 1))
            return single.shuffled([0] * type_.count)
    if not isinstance(value, Value):
        return Value(type_(value))
    return value if value.type == type_ else value.to(type_)


def vector(element: ir.IntType, numbers: Iterable[int]) -> Value:
    lanes = [element(number) for number in numbers]
    return Value(ir.Constant(ir.VectorType(element, len(lanes)), lanes))


def on_stack(type_: ir.Type, length: int | None = None) -> Value:
    """A pointer to new memory. Only what the entry block allocates can move to registers."""
    with BUILDER.get().goto_entry_block():
        return Value(BUILDER.get().alloca(type_, length))
