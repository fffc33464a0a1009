"""A kernel in C++, for the cppyy_tbb backend: intersection by binary search."""

import gm

SOURCE = """
#include <algorithm>

u64 intersect_count(const u32* a, u64 na, const u32* b, u64 nb) {
  if (nb < na) return intersect_count(b, nb, a, na);
  const u32* end = b + nb;
  u64 common = 0;
  for (u64 i = 0; i < na; ++i) {
    b = std::lower_bound(b, end, a[i]);
    common += b != end && *b == a[i];
  }
  return common;
}
"""

gm.kernels.register("searching", intersect_count=SOURCE)

if __name__ == "__main__":
    print(gm.check_kernels("searching"))
    print(gm.time_kernels("searching", sizes=[64, 4096], skews=[1, 64]))
    triangles = gm.match(gm.datasets.karate(), "triangle")
    print(triangles.using(kernels="searching", bitsets=False).count())
