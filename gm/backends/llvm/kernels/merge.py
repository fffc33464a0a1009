"""Algorithms on sorted lists that the kernel sets share. A `MergeBlock` gives the vector steps."""

from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from gm.backends.llvm.kernels.control import choose, loop, repeat_while
from gm.backends.llvm.kernels.instructions import (
    copy_vertices,
    popcount,
    select,
    smaller,
    steady_select,
    word,
)
from gm.backends.llvm.kernels.values import U32, U64, Value, Variable


class Keep(Enum):
    COMMON = auto()
    REST = auto()


class List(NamedTuple):
    data: Value
    size: Value

    def after(self, skipped: Value) -> "List":
        return List(self.data + skipped, self.size - skipped)

    def holds_at(self, index: Value, member: Value) -> Value:
        """1 or 0. The index may lie past the end."""
        return choose(
            (index < self.size, lambda: self.data[index].equals(member).to(U64)),
            otherwise=lambda: word(0),
        )


class MergeBlock:
    """A block of one member makes the merge a scalar one that does not branch on the data."""

    size = 1
    skew = 16
    """The ratio of lengths from which galloping beats merging."""

    def load(self, members: List) -> Value:
        """The first block of a list that is not empty."""
        return members.data.load(U32)

    def matches(self, block: Value, others: Value) -> Value:
        """The mask of the block's members that are among the others."""
        return block.equals(others).to(U64)

    def store(self, out: Value, block: Value, kept: Value) -> None:
        """Writes the members in the mask, and perhaps more after them."""
        out.store(block)

    def below(self, members: List, bound: Value) -> Value:
        """The rank of the bound in a list of at most one block."""
        return choose(
            (members.size > 0, lambda: (members.data[0] < bound).to(U64)), otherwise=lambda: word(0)
        )


def rank(block: MergeBlock, a: List, bound: Value) -> Value:
    start, left = Variable(0), Variable(a.size)
    with repeat_while(lambda: left > block.size):
        half = left >> 1
        start.set(steady_select(a.data[start + half - 1] < bound, start + half, start))
        left.set(left - half)
    return start + block.below(List(a.data + start, left), bound)


def _gallop(block: MergeBlock, a: List, bound: Value) -> Value:
    """The rank of the bound, in time logarithmic in that rank."""
    skipped, stride = Variable(0), Variable(8 * block.size)

    def falls_short() -> Value:
        end = skipped + stride
        return choose((end < a.size, lambda: a.data[end - 1] < bound), otherwise=lambda: end < end)

    with repeat_while(falls_short):
        skipped += stride
        stride.set(stride * 4)
    return skipped + rank(block, List(a.data + skipped, smaller(stride, a.size - skipped)), bound)


def _search_each(block: MergeBlock, keep: Keep, a: List, b: List, out: Value | None) -> Value:
    """Looks each member of the short list a up in the long list b."""
    size, j = Variable(0), Variable(0)
    with loop(a.size) as i:
        member = a.data[i]
        j += _gallop(block, b.after(j), member)
        if out is not None:
            out[size] = member
        size += b.holds_at(j, member) ^ int(keep == Keep.REST)
    return size


def _copy_between(block: MergeBlock, a: List, b: List, out: Value) -> Value:
    """Copies the long list a, but for the members of the short list b."""
    size, i = Variable(0), Variable(0)
    with loop(b.size) as j:
        run = _gallop(block, a.after(i), b.data[j])
        copy_vertices(out + size, a.data + i, run)
        size += run
        i += run
        i += a.holds_at(i, b.data[j])
    copy_vertices(out + size, *a.after(i))
    return size + a.size - i


def _merge_blocks(block: MergeBlock, keep: Keep, a: List, b: List, out: Value | None) -> Value:
    """Compares a block of each list, all against all, and moves on from the one that ends lower."""
    size, i, j = Variable(0), Variable(0), Variable(0)
    found = Variable(0)  # in the current block of a

    def first_block(members: List) -> List:
        return List(members.data, smaller(members.size, block.size) if block.size > 1 else word(1))

    def emit(members: Value, kept: Value) -> None:
        if out is not None:
            block.store(out + size, members, kept)
        size.set(size + popcount(kept))

    with repeat_while(lambda: (i < a.size) & (j < b.size)):
        left, right = first_block(a.after(i)), first_block(b.after(j))
        last_a, last_b = left.data[left.size - 1], right.data[right.size - 1]
        next_a, next_b = word(0) - (last_a <= last_b), word(0) - (last_b <= last_a)
        members, valid = block.load(left), (word(1) << left.size) - 1
        kept = block.matches(members, block.load(right)) & valid
        if keep == Keep.REST:
            found |= kept
            kept = ~found & valid & next_a
            found.set(found & ~next_a)
        emit(members, kept)
        i += next_a & block.size
        j += next_b & block.size
    if keep == Keep.REST:
        with loop(a.size, begin=i, step=block.size) as start:
            left = first_block(a.after(start))
            emit(block.load(left), ~found & ((word(1) << left.size) - 1))
            found.set(0)
    return size


def combine(block: MergeBlock, keep: Keep, a: List, b: List, out: Value | None) -> Value:
    """Merges or gallops, whichever suits the lengths. Without `out` it only counts."""

    def merge() -> Value:
        return _merge_blocks(block, keep, a, b, out)

    few_a, few_b = a.size * block.skew < b.size, b.size * block.skew < a.size
    if keep == Keep.REST and out is not None:
        return choose(
            (few_a, lambda: _search_each(block, keep, a, b, out)),
            (few_b, lambda: _copy_between(block, a, b, out)),
            otherwise=merge,
        )

    def search() -> Value:
        short, long = (List(*map(partial(select, few_a), x, y)) for x, y in ((a, b), (b, a)))
        return _search_each(block, keep, short, long, out)

    return choose((few_a | few_b, search), otherwise=merge)
