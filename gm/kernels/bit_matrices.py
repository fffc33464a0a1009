"""The operations on bit matrices. `rows` is a matrix of bitsets, each of `words` words.

A price is that of one row.
"""

from functools import partial

import numpy as np

from gm.kernels.arrays import Vertices, Words, packed, unpacked, words_for
from gm.kernels.bitsets import bits_list, random_bitset
from gm.kernels.idioms import bit_of, each_bit, popcount
from gm.kernels.record import Family, operation
from gm.kernels.trial_cases import Case, Cases, Draw, bitset_sizes
from gm.plan.builder import Builder
from gm.plan.ir import INT, VERTICES, VOID, WORDS, Expr, Var
from gm.plan.primitives import clear_words

_on_matrix = partial(operation, family=Family.BITS, core=True)
_LIST = {"a": VERTICES, "na": INT}


def _matrix(draw: Draw) -> Case:
    words = words_for(draw.many)
    rows = draw.rng.integers(2**64, size=(draw.many, words), dtype=np.uint64)
    return {"b": random_bitset(draw), "rows": rows, "size": draw.many, "words": words}


_summing_rows = partial(
    _on_matrix,
    INT,
    price=lambda prices, words: prices.fused_iteration + prices.fused_word * words,
    inline=True,
)


def _add_common(code: Builder, total: Var, b: Expr, row: Expr, words: Expr) -> None:
    row = code.let("row", row)
    with code.loop("w", 0, words) as w:
        code.assign(total, total + popcount(code, b[w] & row[w]))


def _pairs(code: Builder, a: Expr, b: Expr, rows: Expr, size: Expr, words: Expr) -> Expr:
    pairs = code.variable("pairs", 0)
    with each_bit(code, a, words) as x:
        _add_common(code, pairs, b, rows + x * words, words)
    return pairs


@_summing_rows(
    {"a": WORDS, "b": WORDS, "rows": WORDS, "size": INT, "words": INT},
    cases=Cases(bitset_sizes, lambda draw: _matrix(draw) | {"a": random_bitset(draw)}),
    body=_pairs,
)
def bits_pairs(a: Words, b: Words, rows: Words) -> int:
    """The sum of |b & rows[x]| over the bits x of a. They are below `size`, the number of rows."""
    return int(np.bitwise_count(rows[bits_list.reference(a)] & b).sum())


def _pairs_listed(
    code: Builder, a: Expr, na: Expr, places: Expr, b: Expr, rows: Expr, words: Expr
) -> Expr:
    pairs = code.variable("pairs", 0)
    with code.loop("i", 0, na) as i:
        _add_common(code, pairs, b, rows + places[a[i]] * words, words)
    return pairs


def _listed_rows(draw: Draw) -> Case:
    places = draw.rng.integers(draw.many, size=draw.vertices, dtype=np.uint32)
    return _matrix(draw) | {"a": draw.subset(draw.few), "places": places}


@_summing_rows(
    _LIST | {"places": VERTICES, "b": WORDS, "rows": WORDS, "words": INT},
    cases=Cases(bitset_sizes, _listed_rows),
    body=_pairs_listed,
)
def bits_pairs_listed(a: Vertices, places: Vertices, b: Words, rows: Words) -> int:
    """The sum of |b & rows[places[v]]| over the members v of a."""
    return int(np.bitwise_count(rows[places[a]] & b).sum())


def _set_bit(code: Builder, bits: Expr, bit: Expr) -> None:
    code.store(bits, bit >> 6, bits[bit >> 6] | bit_of(bit))


def _place(code: Builder, out: Expr, words: Expr, a: Expr, na: Expr, places: Expr) -> None:
    code.do(clear_words(out, words))
    with code.loop("i", 0, na) as i:
        place = code.let("place", places[a[i]])
        with code.when(place.differs(0)):
            _set_bit(code, out, code.let("bit", place - 1))


def _placed_list(draw: Draw) -> Case:
    places = np.zeros(draw.vertices, np.uint32)
    places[draw.subset(draw.many)] = np.arange(draw.many) + 1
    return {"words": words_for(draw.many), "a": draw.subset(draw.few), "places": places}


@_on_matrix(
    VOID,
    {"out": WORDS, "words": INT} | _LIST | {"places": VERTICES},
    cases=Cases(bitset_sizes, _placed_list),
    price=lambda prices, na: prices.matrix_row + prices.matrix_element * na,
    body=_place,
    inline=True,
)
def bits_place(words: int, a: Vertices, places: Vertices) -> Words:
    """Writes the bitset that has bit `places[v] - 1` for each member v whose place is not 0."""
    return packed(np.isin(np.arange(64 * words) + 1, places[a]), words)


def _mirror(code: Builder, out: Expr, size: Expr, words: Expr) -> None:
    # A row gains bits only from later rows, so it is still the lower half when its turn comes.
    with code.loop("i", 0, size) as i, each_bit(code, out + i * words, (i >> 6) + 1) as j:
        _set_bit(code, code.let("row", out + j * words), i)


def _lower_half(draw: Draw) -> Case:
    size, words = draw.many, words_for(draw.many)
    flags = draw.rng.random((-(-size // 64) * 64, size), np.float32) * size < draw.few
    return {"out": packed(np.tril(flags, -1), words), "size": size, "words": words}


@_on_matrix(
    VOID,
    {"out": WORDS, "size": INT, "words": INT},
    cases=Cases(bitset_sizes, _lower_half),
    price=lambda prices, words: prices.matrix_word * words,
    body=_mirror,
)
def bits_mirror(out: Words, size: int) -> Words:
    """Makes a matrix of `size` rows, with no bit on or above its diagonal, symmetric.

    It has room for `size` rounded up to a multiple of 64 rows, and may overwrite the spare ones.
    """
    lower = unpacked(out)[:size, :size]
    return packed(lower | lower.T, out.shape[1])


def _narrow(
    code: Builder,
    out: Expr,
    out_words: Expr,
    a: Expr,
    na: Expr,
    rows: Expr,
    keep: Expr,
    words: Expr,
) -> None:
    code.do(clear_words(out, na * out_words))
    column = code.variable("column", 0)
    with each_bit(code, keep, words) as x:
        with code.loop("i", 0, na) as i:
            held = (rows[a[i] * words + (x >> 6)] >> (x & 63)) & 1
            at = code.let("at", i * out_words + (column >> 6))
            code.store(out, at, out[at] | held.binary("<<", column & 63))
        code.assign(column, column + 1)


def _rows_and_columns(draw: Draw) -> Case:
    a = draw.subset(min(draw.few, 70), among=draw.many)
    return _matrix(draw) | {"a": a, "keep": random_bitset(draw), "out_words": words_for(draw.few)}


@_on_matrix(
    VOID,
    {"out": WORDS, "out_words": INT} | _LIST | {"rows": WORDS, "keep": WORDS, "words": INT},
    cases=Cases(bitset_sizes, _rows_and_columns),
    price=lambda prices, words: prices.narrowed_word * words,
    body=_narrow,
)
def bits_narrow(out_words: int, a: Vertices, rows: Words, keep: Words) -> Words:
    """Row i of the output is `rows[a[i]]`, with only the columns in `keep`, packed together."""
    return packed(unpacked(rows[a])[:, unpacked(keep)], out_words)
