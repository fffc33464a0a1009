"""The primitives that are functions: in line, they would slow a quick compilation down."""

from collections.abc import Callable

from llvmlite import ir

from gm.backends.llvm.kernels.instructions import clear_words, intrinsic
from gm.backends.llvm.kernels.values import BUILDER, U32, VOID, Value
from gm.plan import primitives
from gm.plan.ir import Signature


def _prefetch(address: Value) -> None:
    reading, into_every_cache, data = (Value(U32(flag)) for flag in (0, 3, 1))
    intrinsic("prefetch.p0", VOID, address, reading, into_every_cache, data)


def _store_release(word: Value, value: Value) -> None:
    BUILDER.get().store_atomic(value.raw, word.raw, "release", 8)


def _fetch_add(word: Value, value: Value) -> Value:
    return Value(BUILDER.get().atomic_rmw("add", word.raw, value.raw, "monotonic"))


def _compare_exchange(word: Value, expected: Value, value: Value) -> Value:
    outcome = BUILDER.get().cmpxchg(word.raw, expected.raw, value.raw, "acq_rel", "acquire")
    return Value(BUILDER.get().extract_value(outcome, 1))


def _call_back(address: Value, worker: Value) -> None:
    function = BUILDER.get().inttoptr(
        address.raw, ir.FunctionType(VOID, [worker.type]).as_pointer()
    )
    BUILDER.get().call(function, [worker.raw])


PRIMITIVES: dict[Signature, Callable[..., Value | None]] = {
    primitives.clear_words: clear_words,
    primitives.prefetch: _prefetch,
    primitives.store_release: _store_release,
    primitives.fetch_add: _fetch_add,
    primitives.compare_exchange: _compare_exchange,
    primitives.call_back: _call_back,
}
