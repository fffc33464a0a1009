"""A kernel in LLVM IR, for both backends: a merge that never branches on the data."""

from llvmlite import ir

import gm

I64 = ir.IntType(64)


def intersect_count(builder, a, na, b, nb):
    start = builder.block
    test, step, done = map(builder.append_basic_block, ("test", "step", "done"))
    builder.branch(test)

    builder.position_at_end(test)
    i, j, common = builder.phi(I64), builder.phi(I64), builder.phi(I64)
    inside = builder.and_(builder.icmp_unsigned("<", i, na), builder.icmp_unsigned("<", j, nb))
    builder.cbranch(inside, step, done)

    builder.position_at_end(step)
    left, right = builder.load(builder.gep(a, [i])), builder.load(builder.gep(b, [j]))
    for counter, comparison in ((i, "<="), (j, ">="), (common, "==")):
        advance = builder.zext(builder.icmp_unsigned(comparison, left, right), I64)
        counter.add_incoming(I64(0), start)
        counter.add_incoming(builder.add(counter, advance), step)
    builder.branch(test)

    builder.position_at_end(done)
    return common


gm.kernels.register("branchless", intersect_count=intersect_count)

if __name__ == "__main__":
    print(gm.check_kernels("branchless"))
    print(gm.time_kernels("branchless", sizes=[64, 4096], skews=[1, 64]))
    triangles = gm.match(gm.datasets.karate(), "triangle")
    print(triangles.using(kernels="branchless", bitsets=False).count())
