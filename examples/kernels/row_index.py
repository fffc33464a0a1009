"""A new representation: each row as blocks of 64 vertices, with a word of bits for each block."""

import numpy as np

import gm

SOURCE = """
u64 common_bits(const u32*, u64, u64 u, const u64* a, const u32*, u64, u64 v, const u64* b,
                u64 low, u64 high) {
  const u64 *a_starts = (u64*)a[0], *a_blocks = (u64*)a[1], *a_words = (u64*)a[2];
  const u64 *b_starts = (u64*)b[0], *b_blocks = (u64*)b[1], *b_words = (u64*)b[2];
  // The bits of a block that stand for vertices below a bound.
  const auto below = [](u64 bound, u64 block) -> u64 {
    return block < bound / 64 ? ~0ull : block == bound / 64 ? (1ull << bound % 64) - 1 : 0;
  };
  u64 common = 0;
  for (u64 i = a_starts[u], j = b_starts[v]; i < a_starts[u + 1] && j < b_starts[v + 1];) {
    const u64 left = a_blocks[i], right = b_blocks[j];
    if (64 * left >= high) break;
    const u64 both = left == right ? a_words[i] & b_words[j] : 0;
    common += __builtin_popcountll(both & below(high, left) & ~below(low, left));
    i += left <= right;
    j += right <= left;
  }
  return common;
}
"""
LATEST = {}  # only so that the index can be spoilt below


def blocks_of_bits(offsets, neighbours):
    """Where each row's blocks start, the number of each block, and its word."""
    rows = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    blocks, bits = np.divmod(neighbours.astype(np.uint64), np.uint64(64))
    opens = np.ones(len(rows), bool)
    opens[1:] = (rows[1:] != rows[:-1]) | (blocks[1:] != blocks[:-1])
    firsts = np.flatnonzero(opens)
    words = np.bitwise_or.reduceat(np.uint64(1) << bits, firsts)
    LATEST["words"] = words
    return np.searchsorted(firsts, offsets).astype(np.uint64), blocks[firsts], words


gm.kernels.register("blocks", index=blocks_of_bits, common_bits=("|row(a) & row(b)|", SOURCE))

if __name__ == "__main__":
    print("cases passed:", gm.check_kernels("blocks"))
    print(gm.time_kernels("blocks", sizes=[64, 4096], skews=[1, 64]))

    triangles = gm.match(gm.datasets.karate(), "triangle").using(kernels="blocks", bitsets=False)
    print(triangles.explain())
    right = triangles.count()

    # An index without bits finds no triangle, so it is what the query reads.
    LATEST["words"][:] = 0
    print(f"{right} triangles, and {triangles.count()} with the spoilt index")
