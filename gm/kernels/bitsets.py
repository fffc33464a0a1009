"""The operations on bitsets.

A bitset is `words` 64-bit words, where `words` is 1, 2, 4 or a multiple of 8. An output bitset may
be one of the inputs.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from gm.kernels.arrays import Vertices, Words, packed, unpacked, words_for
from gm.kernels.idioms import ALL_BITS, bit_of, complement, each_bit, popcount
from gm.kernels.record import Family, operation
from gm.kernels.trial_cases import Case, Cases, Draw, bitset_sizes, in_place
from gm.plan.builder import Builder
from gm.plan.ir import INT, VERTICES, VOID, WORDS, Expr, select


def random_bitset(draw: Draw) -> Words:
    members = draw.subset(draw.few, among=draw.many)
    return packed(np.isin(np.arange(draw.many), members), words_for(draw.many))


def _bitsets(draw: Draw) -> Case:
    room, words, inside = draw.many, words_for(draw.many), int(draw.rng.integers(draw.many))
    return {
        "a": random_bitset(draw),
        "b": random_bitset(draw),
        "words": words,
        "bound": draw.one_of(draw.few, room, 64 * words, inside),
        "bit": draw.one_of(inside, inside, inside, room - 1, 64 * words, 2**32),
    }


def _by_word(word: Callable[[Expr, Expr, Expr], Expr]) -> Callable[..., None]:
    """The body that stores `word(a[i], other, i)` for each i."""

    def body(code: Builder, out: Expr, a: Expr, other: Expr, words: Expr) -> None:
        with code.loop("i", 0, words) as i:
            code.store(out, i, word(a[i], other, i))

    return body


def _before(bound: Expr, i: Expr) -> Expr:
    """The bits of word i that come before bit `bound`."""
    last = bound >> 6
    return select(i < last, ALL_BITS, select(i.equals(last), bit_of(bound) - 1, 0))


def _only(bit: Expr, i: Expr) -> Expr:
    return select(i.equals(bit >> 6), bit_of(bit), 0)


_on_bits = partial(
    operation,
    family=Family.BITS,
    cases=Cases(bitset_sizes, _bitsets),
    price=lambda prices, words: prices.bit_operation + prices.word * words,
    inline=True,
    core=True,
)
_to_bits = partial(_on_bits, VOID, cases=Cases(bitset_sizes, _bitsets, in_place))
_TWO = {"out": WORDS, "a": WORDS, "b": WORDS, "words": INT}
_BOUNDED = {"out": WORDS, "a": WORDS, "bound": INT, "words": INT}


@_to_bits(_TWO, body=_by_word(lambda word, b, i: word & b[i]))
def bits_and(a: Words, b: Words) -> Words:
    """Keeps the bits that b has too."""
    return a & b


@_to_bits(_TWO, body=_by_word(lambda word, b, i: word & complement(b[i])))
def bits_and_not(a: Words, b: Words) -> Words:
    """Keeps the bits that b lacks."""
    return a & ~b


@_to_bits(_TWO, body=_by_word(lambda word, b, i: word | b[i]))
def bits_or(a: Words, b: Words) -> Words:
    """Adds the bits of b."""
    return a | b


@_to_bits(_BOUNDED, body=_by_word(lambda word, bound, i: word & _before(bound, i)))
def bits_below(a: Words, bound: int) -> Words:
    """Keeps the bits before `bound`."""
    return a & packed(np.arange(64 * len(a)) < bound, len(a))


@_to_bits(_BOUNDED, body=_by_word(lambda word, bound, i: word & complement(_before(bound, i))))
def bits_from(a: Words, bound: int) -> Words:
    """Keeps bit `bound` and those after it."""
    return a & packed(np.arange(64 * len(a)) >= bound, len(a))


@_to_bits(
    {"out": WORDS, "a": WORDS, "bit": INT, "words": INT},
    body=_by_word(lambda word, bit, i: word & complement(_only(bit, i))),
)
def bits_drop(a: Words, bit: int) -> Words:
    """Clears one bit, which may lie past the end."""
    return a & packed(np.arange(64 * len(a)) != bit, len(a))


def _count(code: Builder, a: Expr, words: Expr) -> Expr:
    size = code.variable("size", 0)
    with code.loop("i", 0, words) as i:
        code.assign(size, size + popcount(code, a[i]))
    return size


@_on_bits(INT, {"a": WORDS, "words": INT}, body=_count)
def bits_count(a: Words) -> int:
    """The number of set bits."""
    return int(np.bitwise_count(a).sum())


def _list(code: Builder, a: Expr, words: Expr, out: Expr) -> Expr:
    size = code.variable("size", 0)
    with each_bit(code, a, words) as x:
        code.store(out, size, x)
        code.assign(size, size + 1)
    return size


@_on_bits(INT, {"a": WORDS, "words": INT, "out": VERTICES}, body=_list)
def bits_list(a: Words) -> Vertices:
    """Writes the numbers of the set bits, and returns how many."""
    return np.flatnonzero(unpacked(a)).astype(np.uint32)
