"""Kernels for AVX-512 with VBMI2 and VPOPCNTDQ (Ice Lake, Zen 4 and later)."""

from collections.abc import Callable
from functools import partial

from llvmlite import ir

from gm.backends.llvm.compiler import host
from gm.backends.llvm.kernels.avx2 import Avx2, EightLanes
from gm.backends.llvm.kernels.control import choose, loop, repeat_while, when
from gm.backends.llvm.kernels.instructions import (
    clear_words,
    compressed,
    flags_of,
    intrinsic,
    load_where,
    mask_of,
    popcount,
    reduced,
    select,
    shifted_left,
    signed_larger,
    smaller,
    word,
)
from gm.backends.llvm.kernels.portable import Portable, Words, count_common
from gm.backends.llvm.kernels.values import (
    BIT,
    BUILDER,
    U8,
    U32,
    U64,
    VECTOR,
    Value,
    Variable,
    as_type,
    on_stack,
    vector,
)

_portable = Portable()


class SixteenLanes(EightLanes):
    size, skew = 16, 48

    def first(self, count: Value) -> Value:
        return flags_of((word(1) << count) - 1, 16)

    def matches(self, block: Value, others: Value) -> Value:
        if "+avx512vp2intersect" not in host().features:
            return super().matches(block, others)
        masks = ir.LiteralStructType([ir.VectorType(BIT, 16)] * 2)
        both = intrinsic("x86.avx512.vp2intersect.d.512", masks, block, others)
        return mask_of(Value(BUILDER.get().extract_value(both.raw, 0)))

    def store(self, out: Value, block: Value, kept: Value) -> None:
        # Compressing straight to memory is very slow on Zen 4.
        out.store(compressed(block, flags_of(kept, 16)))


class EightWords(Words):
    type = VECTOR

    def before(self, bound: Value) -> Value:
        return ~shifted_left(-1, signed_larger(self._distances(bound), 0))

    def only(self, bit: Value) -> Value:
        return shifted_left(1, self._distances(bit))

    def _distances(self, bit: Value) -> Value:
        """How far the start of each word lies before the bit: negative for later words."""
        return as_type(bit - self.index * 64, VECTOR) - vector(U64, range(0, 512, 64))


class Avx512(Avx2):
    block = SixteenLanes()

    def each_word(self, words: Value, step: Callable[[Words], None]) -> None:
        def wide() -> None:
            with loop(words, step=8) as i:
                step(EightWords(i))

        choose((words < 8, lambda: _portable.each_word(words & 7, step)), otherwise=wide)

    def bits_count(self, a: Value, words: Value) -> Value:
        def wide() -> Value:
            counts = Variable(0, VECTOR)
            with loop(words, step=8) as i:
                counts += popcount((a + i).load(VECTOR))
            return reduced("add", counts)

        return choose((words < 8, lambda: _portable.bits_count(a, words & 7)), otherwise=wide)

    def bits_list(self, a: Value, words: Value, out: Value) -> Value:
        size = Variable(0)
        with loop(words) as i:
            count, packed = popcount(a[i]), compressed(vector(U8, range(64)), flags_of(a[i], 64))

            def append(*starts: int) -> None:
                for start in starts:
                    numbers = packed.shuffled(range(start, start + 16)).to(U32) + i * 64
                    (out + size + start).store(numbers)

            append(0, 16)
            with when(count > 32):
                append(32, 48)
            size += count
        return size

    def bits_pairs(self, a: Value, b: Value, rows: Value, size: Value, words: Value) -> Value:
        def wide() -> Value:
            listed, pairs = on_stack(U32, 16 * 64 + 32), Variable(0)
            with loop(words, step=16) as i:
                count = self.bits_list(a + i, smaller(words - i, 16), listed)
                pairs += _sum_rows(count, lambda j: listed[j], b, rows + i * 64 * words, words)
            return pairs

        return choose(
            (words.equals(1), lambda: _pairs_of_one_word(a, b, rows, size)),
            (words.equals(2), lambda: _pairs_of_two_words(a, b, rows, size)),
            otherwise=wide,
        )

    def bits_pairs_listed(
        self, a: Value, na: Value, places: Value, b: Value, rows: Value, words: Value
    ) -> Value:
        def narrow(width: int) -> Value:
            kept, pairs = [b[k] for k in range(width)], Variable(0)
            with loop(na) as i:
                pairs += count_common(kept, rows + places[a[i]] * width)
            return pairs

        return choose(
            *((words.equals(width), partial(narrow, width)) for width in (1, 2)),
            otherwise=lambda: _sum_rows(na, lambda i: places[a[i]], b, rows, words),
        )

    def bits_place(self, out: Value, words: Value, a: Value, na: Value, places: Value) -> None:
        def bits_at(i: Value) -> Value:
            return _places_of(a + i, self.block.first(smaller(na - i, 16)), places)

        def narrow(width: int) -> None:
            row = [Variable(0, VECTOR) for _ in range(width)]
            with loop(na, step=16) as i:
                both = bits_at(i).viewed_as(VECTOR)
                for k, bits in enumerate(row):
                    for half in (both & 0xFFFFFFFF, both >> 32):
                        bits |= shifted_left(1, half - 64 * k)
            for k, bits in enumerate(row):
                out[k] = reduced("or", bits)

        def wide() -> None:
            with loop(words, step=8) as k:
                (out + k).store(as_type(0, VECTOR))
            hits = on_stack(U32, 256 + 16)
            with loop(na, step=256) as start:
                count = Variable(0)
                with loop(smaller(na, start + 256), begin=start, step=16) as i:
                    bits = bits_at(i)
                    present = mask_of(bits.differs(-1))
                    self.block.store(hits + count, bits, present)
                    count += popcount(present)
                with loop(count) as i:
                    out[hits[i] >> 6] |= word(1) << (hits[i] & 63)

        choose(*((words.equals(w), partial(narrow, w)) for w in (1, 2, 4)), otherwise=wide)

    def bits_mirror(self, out: Value, size: Value, words: Value) -> None:
        def by_blocks() -> None:
            block = on_stack(U64, 64)
            with loop(size, step=64) as top, loop(top + 1, step=64) as left:
                clear_words(block, word(64))
                seen = Variable(0)
                with loop(smaller(size - top, 64)) as i:
                    block[i] = out[(top + i) * words + (left >> 6)]
                    seen |= block[i]
                with when(seen.differs(0)):
                    _transpose(block)
                    with loop(smaller(size - left, 64)) as i:
                        out[(left + i) * words + (top >> 6)] |= block[i]

        choose((size < 12, lambda: _portable.bits_mirror(out, size, words)), otherwise=by_blocks)


def _sum_rows(
    count: Value, row: Callable[[Value], Value], b: Value, rows: Value, words: Value
) -> Value:
    """The sum of |b & row| over `count` rows, where `row(i)` is the number of the i-th."""

    def by_vectors(lanes: int, width: Value) -> Value:
        counts = Variable(0, ir.VectorType(U64, lanes))
        with loop(width, step=lanes) as k:
            kept = (b + k).load(counts.type)
            with when(mask_of(kept.differs(0)).differs(0)), loop(count) as i:
                counts += popcount(kept & (rows + row(i) * width + k).load(counts.type))
        return reduced("add", counts)

    return choose(
        (words.equals(4), lambda: by_vectors(4, word(4))), otherwise=lambda: by_vectors(8, words)
    )


def _pairs_of_one_word(a: Value, b: Value, rows: Value, size: Value) -> Value:
    """Narrow rows lie several to a vector.

    Going through all of them under a mask takes the same number of steps each time, where a loop
    over the bits of a would end in a misprediction.
    """
    counts, left, kept = Variable(0, VECTOR), Variable(a[0]), as_type(b[0], VECTOR)
    with loop(size, step=8) as x:
        counts += popcount(kept & load_where(flags_of(left, 8), rows + x, 0))
        left.set(left >> 8)
    return reduced("add", counts)


def _pairs_of_two_words(a: Value, b: Value, rows: Value, size: Value) -> Value:
    counts, kept = Variable(0, VECTOR), select(flags_of(word(0x55), 8), as_type(b[0], VECTOR), b[1])
    with loop(size, step=32) as x:
        chosen = select(x < 64, a[0], a[1]) >> (x & 32)
        doubled = intrinsic("x86.bmi.pdep.64", U64, chosen, word(0x5555555555555555)) * 3
        for i in range(0, 64, 8):
            counts += popcount(kept & load_where(flags_of(doubled >> i, 8), rows + x * 2 + i, 0))
    return reduced("add", counts)


def _places_of(a: Value, valid: Value, places: Value) -> Value:
    """The bit numbers of up to 16 members; an absent one gives the largest number."""
    # Indices are signed, so the base moves up by 2^31 members and each index down by as many.
    base, indices = places + (1 << 31), load_where(valid, a, 0) ^ (1 << 31)
    zeros, scale = as_type(0, indices.type), as_type(4, U32)
    gather = "x86.avx512.mask.gather.dpi.512"
    return intrinsic(gather, indices.type, zeros, base, indices, valid, scale) - 1


def _transpose(block: Value) -> None:
    """Exchanges the off-diagonal quarters of ever smaller squares, in 64 by 64 bits."""

    def low_columns(step: int) -> int:
        return sum(1 << column for column in range(64) if not column & step)

    # Loops, since unrolling them would double the time to compile all kernels of a matrix.
    step, low = Variable(32), Variable(low_columns(32))
    with repeat_while(lambda: step >= 8):
        columns, distance = as_type(low, VECTOR), as_type(step, VECTOR)
        with loop(32, step=8) as i:
            upper = block + i + (i & ~(step - 1))
            own, partner = upper.load(VECTOR), (upper + step).load(VECTOR)
            changed = ((own >> distance) ^ partner) & columns
            upper.store(own ^ (changed << distance))
            (upper + step).store(partner ^ changed)
        step.set(step >> 1)
        low.set(low ^ (low << step))
    with loop(64, step=8) as i:
        own = (block + i).load(VECTOR)
        for lanes in (4, 2, 1):
            partner = own.shuffled(lane ^ lanes for lane in range(8))
            # A rotation brings either quarter to its place.
            turns = vector(U64, (64 - lanes if lane & lanes else lanes for lane in range(8)))
            moved = intrinsic("fshl.v8i64", VECTOR, partner, partner, turns)
            kept = low_columns(lanes)
            stays = vector(U64, (~kept if lane & lanes else kept for lane in range(8)))
            own = moved ^ ((own ^ moved) & stays)
        (block + i).store(own)
