"""A new operation, for both backends: the size of a & b & c, by one merge of three lists."""

from llvmlite import ir

import gm

I64 = ir.IntType(64)


def common_to_three(builder, a, na, b, nb, c, nc):
    start = builder.block
    test, step, done = map(builder.append_basic_block, ("test", "step", "done"))
    builder.branch(test)

    builder.position_at_end(test)
    i, j, k, common = (builder.phi(I64) for _ in range(4))
    inside = [builder.icmp_unsigned("<", *pair) for pair in ((i, na), (j, nb), (k, nc))]
    builder.cbranch(builder.and_(inside[0], builder.and_(*inside[1:])), step, done)

    # A list moves on if its member is below the largest of the three, or if all three agree.
    builder.position_at_end(step)
    x, y, z = (builder.load(builder.gep(data, [at])) for data, at in ((a, i), (b, j), (c, k)))
    agree = builder.and_(builder.icmp_unsigned("==", x, y), builder.icmp_unsigned("==", y, z))

    def moves(own, *others):
        behind = builder.or_(*(builder.icmp_unsigned("<", own, other) for other in others))
        return builder.or_(behind, agree)

    advances = moves(x, y, z), moves(y, x, z), moves(z, x, y), agree
    for counter, advance in zip((i, j, k, common), advances, strict=True):
        counter.add_incoming(I64(0), start)
        counter.add_incoming(builder.add(counter, builder.zext(advance, I64)), step)
    builder.branch(test)

    builder.position_at_end(done)
    return common


def one_too_many(builder, *arguments):
    return builder.add(common_to_three(builder, *arguments), I64(1))


gm.kernels.register("three-way", common_to_three=("|a & b & c|", common_to_three))

if __name__ == "__main__":
    print("cases passed:", gm.check_kernels("three-way"))
    print(gm.time_kernels("three-way", sizes=[64, 4096], skews=[1, 64]))

    cliques = gm.match(gm.datasets.karate(), "4-clique").using(bitsets=False)
    print(cliques.using(kernels="three-way").explain())

    # A kernel that is wrong on purpose changes the count, so it is what runs.
    gm.kernels.register("spoilt", common_to_three=("|a & b & c|", one_too_many))
    for backend in ("llvm", "cppyy_tbb"):
        right, wrong = (
            cliques.using(kernels=name, backend=backend).count() for name in ("three-way", "spoilt")
        )
        print(f"{backend}: {right} cliques, and {wrong} with the spoilt kernel")
