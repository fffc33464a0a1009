"""The kernels for any CPU, where they beat the default bodies in gm/kernels.

The other sets start from this one and replace what they can do better.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, reduce
from operator import add

from gm.backends.llvm.kernels import merge
from gm.backends.llvm.kernels.control import choose, loop, repeat_while, when
from gm.backends.llvm.kernels.instructions import (
    clear_words,
    popcount,
    reduced,
    select,
    trailing_zeros,
    word,
)
from gm.backends.llvm.kernels.merge import Keep, List, MergeBlock
from gm.backends.llvm.kernels.values import U64, VECTOR, Value, Variable
from gm.kernels.arrays import FIXED_WIDTHS

Common = Callable[[Value, Value], Value]
"""Given the rows and the number of one, how many of its bits another bitset has too."""


@contextmanager
def _bits_of(a: Value, words: Value) -> Iterator[Value]:
    """Loops over the numbers of the set bits."""
    with loop(words) as i:
        left = Variable(a[i])
        with repeat_while(lambda: left.differs(0)):
            yield i * 64 + trailing_zeros(left)
            left.set(left & (left - 1))


def _total(count: Value, term: Callable[[Value], Value]) -> Value:
    total = Variable(0)
    with loop(count) as i:
        total += term(i)
    return total


def _summing_rows(words: Value, b: Value, total: Callable[[Common], Value]) -> Value:
    """Writes `total` for each fixed width, with b in registers, and once for the other widths."""

    def fixed(width: int) -> Value:
        kept = [b[k] for k in range(width)]
        return total(lambda rows, number: count_common(kept, rows + number * width))

    def wide(rows: Value, number: Value) -> Value:
        row, counts = rows + number * words, Variable(0, VECTOR)
        with loop(words, step=8) as i:
            counts += popcount((b + i).load(VECTOR) & (row + i).load(VECTOR))
        return reduced("add", counts)

    return choose(
        *((words.equals(width), partial(fixed, width)) for width in FIXED_WIDTHS),
        otherwise=lambda: total(wide),
    )


def count_common(kept: list[Value], row: Value) -> Value:
    return reduce(add, (popcount(bits & row[k]) for k, bits in enumerate(kept)))


class Portable:
    block = MergeBlock()

    def intersect(self, a: Value, na: Value, b: Value, nb: Value, out: Value) -> Value:
        return merge.combine(self.block, Keep.COMMON, List(a, na), List(b, nb), out)

    def intersect_count(self, a: Value, na: Value, b: Value, nb: Value) -> Value:
        return merge.combine(self.block, Keep.COMMON, List(a, na), List(b, nb), None)

    def subtract(self, a: Value, na: Value, b: Value, nb: Value, out: Value) -> Value:
        return merge.combine(self.block, Keep.REST, List(a, na), List(b, nb), out)

    def subtract_count(self, a: Value, na: Value, b: Value, nb: Value) -> Value:
        return na - self.intersect_count(a, na, b, nb)

    def rank(self, a: Value, na: Value, bound: Value) -> Value:
        return merge.rank(self.block, List(a, na), bound)

    def each_word(self, words: Value, step: Callable[["Words"], None]) -> None:
        """Runs the step on every word of a bitset, or on several at once."""
        with loop(words) as i:
            step(Words(i))

    def bits_and(self, out: Value, a: Value, b: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) & at.read(b)))

    def bits_and_not(self, out: Value, a: Value, b: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) & ~at.read(b)))

    def bits_or(self, out: Value, a: Value, b: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) | at.read(b)))

    def bits_below(self, out: Value, a: Value, bound: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) & at.before(bound)))

    def bits_from(self, out: Value, a: Value, bound: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) & ~at.before(bound)))

    def bits_drop(self, out: Value, a: Value, bit: Value, words: Value) -> None:
        self.each_word(words, lambda at: at.write(out, at.read(a) & ~at.only(bit)))

    def bits_count(self, a: Value, words: Value) -> Value:
        return _total(words, lambda i: popcount(a[i]))

    def bits_list(self, a: Value, words: Value, out: Value) -> Value:
        size = Variable(0)
        with _bits_of(a, words) as x:
            out[size] = x
            size += 1
        return size

    def bits_pairs(self, a: Value, b: Value, rows: Value, size: Value, words: Value) -> Value:
        def total(common: Common) -> Value:
            pairs = Variable(0)
            with _bits_of(a, words) as x:
                pairs += common(rows, x)
            return pairs

        return _summing_rows(words, b, total)

    def bits_pairs_listed(
        self, a: Value, na: Value, places: Value, b: Value, rows: Value, words: Value
    ) -> Value:
        return _summing_rows(
            words, b, lambda common: _total(na, lambda i: common(rows, places[a[i]]))
        )

    def bits_place(self, out: Value, words: Value, a: Value, na: Value, places: Value) -> None:
        clear_words(out, words)
        with loop(na) as i:
            place = places[a[i]]
            present = place.differs(0).to(U64)
            bit = place - present
            out[bit >> 6] |= present << (bit & 63)

    def bits_mirror(self, out: Value, size: Value, words: Value) -> None:
        # A row gains bits only from later rows, so it is still the lower half when its turn comes.
        with loop(size) as i, _bits_of(out + i * words, (i >> 6) + 1) as j:
            out[j * words + (i >> 6)] |= word(1) << (i & 63)

    def bits_narrow(
        self,
        out: Value,
        out_words: Value,
        a: Value,
        na: Value,
        rows: Value,
        keep: Value,
        words: Value,
    ) -> None:
        clear_words(out, na * out_words)
        filled = Variable(0)
        with loop(words) as k, when(keep[k].differs(0)):
            mask, shift, column = keep[k], filled & 63, out + (filled >> 6)

            def pack(straddles: bool) -> None:
                with loop(na) as i:
                    packed = self.extract(rows[a[i] * words + k], mask)
                    column[i * out_words] |= packed << shift
                    if straddles:
                        column[i * out_words + 1] = packed >> (word(64) - shift)

            choose((shift + popcount(mask) > 64, lambda: pack(True)), otherwise=lambda: pack(False))
            filled += popcount(mask)

    def extract(self, bits: Value, mask: Value) -> Value:
        """The bits under the mask, packed together."""
        packed, left = Variable(0), Variable(bits & mask)
        with repeat_while(lambda: left.differs(0)):
            packed |= word(1) << popcount(mask & ~left & (left - 1))
            left.set(left & (left - 1))
        return packed


class Words:
    """The word at one index, in every bitset of an operation."""

    type = U64

    def __init__(self, index: Value) -> None:
        self.index = index

    def read(self, bits: Value) -> Value:
        return (bits + self.index).load(self.type)

    def write(self, bits: Value, value: Value) -> None:
        (bits + self.index).store(value)

    def before(self, bound: Value) -> Value:
        """The bits that come before bit `bound`."""
        part, last = (word(1) << (bound & 63)) - 1, bound >> 6
        return select(self.index < last, word(-1), select(self.index.equals(last), part, 0))

    def only(self, bit: Value) -> Value:
        return self.index.equals(bit >> 6).to(U64) << (bit & 63)
