"""Kernels for AVX2 with BMI2."""

from functools import reduce
from operator import or_

from llvmlite import ir

from gm.backends.llvm.compiler import host
from gm.backends.llvm.kernels.instructions import intrinsic, load_where, mask_of, popcount
from gm.backends.llvm.kernels.merge import List, MergeBlock
from gm.backends.llvm.kernels.portable import Portable
from gm.backends.llvm.kernels.values import BUILDER, U8, U32, U64, Value, vector

# These take hundreds of cycles for one pext.
_SLOW_PEXT = ("bdver4", "znver1", "znver2")


def _packings() -> Value:
    """For each mask of 8 lanes, the numbers of the lanes that it holds, a byte each."""
    module = BUILDER.get().module
    if "packings" not in module.globals:
        held = (bytes(lane for lane in range(8) if mask >> lane & 1) for mask in range(256))
        numbers = ir.Constant.literal_array([U64(int.from_bytes(h, "little")) for h in held])
        table = ir.GlobalVariable(module, numbers.type, "packings")
        table.initializer, table.global_constant, table.linkage = numbers, True, "private"
    return Value(module.globals["packings"]).viewed_as(U64.as_pointer())


class EightLanes(MergeBlock):
    size, skew = 8, 32

    def first(self, count: Value) -> Value:
        """The flags of the first lanes. `count` is at most the size."""
        return vector(U32, range(self.size)) < count

    def load(self, members: List) -> Value:
        """Missing members read as the largest number, which is no vertex."""
        return load_where(self.first(members.size), members.data, -1)

    def matches(self, block: Value, others: Value) -> Value:
        # Each lane meets every other. Most of these shuffles stay within 128 bits, which is cheap.
        lanes = range(self.size)
        quarters = [others.shuffled(i ^ step for i in lanes) for step in lanes[::4]]
        turned = (each.shuffled(i ^ step for i in lanes) for each in quarters for step in range(4))
        return mask_of(reduce(or_, map(block.equals, turned)))

    def store(self, out: Value, block: Value, kept: Value) -> None:
        lanes = _packings()[kept].viewed_as(ir.VectorType(U8, 8)).to(U32)
        out.store(intrinsic("x86.avx2.permd", block.type, block, lanes))

    def below(self, members: List, bound: Value) -> Value:
        return popcount(mask_of(self.load(members) < bound))


class Avx2(Portable):
    block = EightLanes()

    def extract(self, bits: Value, mask: Value) -> Value:
        if host().cpu in _SLOW_PEXT:
            return super().extract(bits, mask)
        return intrinsic("x86.bmi.pext.64", U64, bits, mask)
