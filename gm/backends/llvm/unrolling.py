"""The word-by-word kernels at a constant width, as straight code in their caller.

Quick code saves a call that costs more than the work, and optimised code need unroll no loop.
"""

from collections.abc import Callable, Sequence

Define = Callable[[str], str]
"""Writes an instruction, and returns the operand that holds its result."""
Mask = Callable[[int], str]
"""Writes what computes the word at an index."""


def _at(define: Define, bits: str, index: int) -> str:
    return f"ptr {define(f'getelementptr i64, {bits}, i64 {index}')}" if index else bits


def _words(define: Define, bits: str) -> Mask:
    return lambda index: define(f"load i64, {_at(define, bits, index)}, align 8")


def _split(define: Define, bit: str) -> tuple[str, str]:
    """The index of the bit's word, and the bit within it."""
    return define(f"lshr {bit}, 6"), define(f"shl i64 1, {define(f'and {bit}, 63')}")


def _select(define: Define, comparison: str, then: str, otherwise: str) -> str:
    return define(f"select i1 {define(f'icmp {comparison}')}, i64 {then}, i64 {otherwise}")


def _before(define: Define, bound: str) -> Mask:
    last, bit = _split(define, bound)
    partial = define(f"add i64 {bit}, -1")

    def mask(index: int) -> str:
        rest = _select(define, f"eq i64 {last}, {index}", partial, "0") if index else partial
        return _select(define, f"ugt i64 {last}, {index}", "-1", rest)

    return mask


def _only(define: Define, number: str) -> Mask:
    last, bit = _split(define, number)
    return lambda index: _select(define, f"eq i64 {last}, {index}", bit, "0")


# The instruction, what makes its second operand, and whether that is inverted.
_COMBINING = {
    "bits_and": ("and", _words, False),
    "bits_and_not": ("and", _words, True),
    "bits_or": ("or", _words, False),
    "bits_below": ("and", _before, False),
    "bits_from": ("and", _before, True),
    "bits_drop": ("and", _only, True),
}
UNROLLED = frozenset({*_COMBINING, "bits_count"})


def unroll(
    kernel: str, arguments: Sequence[str], words: int, define: Define, add: Callable[[str], object]
) -> str:
    """The arguments have their types, and lack `words`. Returns the result, if there is one."""
    if kernel == "bits_count":
        word, total = _words(define, arguments[0]), ""
        for index in range(words):
            count = define(f"call i64 @llvm.ctpop.i64(i64 {word(index)})")
            total = define(f"add i64 {total}, {count}") if index else count
        return total
    (instruction, masks, inverted), (out, a, other) = _COMBINING[kernel], arguments
    word, mask = _words(define, a), masks(define, other)
    for index in range(words):
        second = define(f"xor i64 {mask(index)}, -1") if inverted else mask(index)
        result = define(f"{instruction} i64 {word(index)}, {second}")
        add(f"store i64 {result}, {_at(define, out, index)}, align 8")
    return ""
