"""What default bodies need and the loop IR has no operator for."""

from collections.abc import Iterator
from contextlib import contextmanager

from gm.plan.builder import Builder
from gm.plan.ir import INT, Const, Expr, Operand, select
from gm.plan.primitives import trailing_zeros

ONE, ALL_BITS = Const(INT, 1), Const(INT, 2**64 - 1)


def one_if(condition: Expr) -> Expr:
    return select(condition, ONE, 0)


def complement(word: Expr) -> Expr:
    return ALL_BITS - word


def bit_of(number: Expr) -> Expr:
    """The mask of a bit within its word."""
    return ONE.binary("<<", number & 63)


def popcount(code: Builder, word: Expr) -> Expr:
    """In the form that optimising compilers turn into one instruction."""
    word = code.let("word", word)
    twos = code.let("twos", word - ((word >> 1) & 0x5555555555555555))
    fours = code.let("fours", (twos & 0x3333333333333333) + ((twos >> 2) & 0x3333333333333333))
    return (((fours + (fours >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56


@contextmanager
def each_bit(code: Builder, bits: Expr, words: Operand) -> Iterator[Expr]:
    """Loops over the numbers of the set bits."""
    with code.loop("k", 0, words) as k:
        left = code.variable("left", bits[k])
        with code.repeat_while(left.differs(0)):
            yield code.let("x", k * 64 + trailing_zeros(left))
            code.assign(left, left & (left - 1))
