"""A long-lived process has gaps all over its address space, and new code goes into them."""

import sys

import pytest

from tests.using import BACKENDS, python

SCRIPT = """
    import ctypes, mmap, os
    import gm
    from gm.conformance.forcing import forced

    libc, size_t = ctypes.CDLL(None), ctypes.c_size_t
    libc.mmap.restype = size_t

    def reserve(size):
        flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
        return libc.mmap(None, size_t(size), 0, flags, -1, size_t(0))

    def free(start, size):
        libc.munmap(size_t(start), size_t(size))

    def leave_only_single_pages_4_gib_apart():
        region = reserve(256 << 32)
        for size in (mmap.PAGESIZE << power for power in range(20, -1, -1)):
            while (start := reserve(size)) > region and start < 1 << 63:
                pass
            free(start, size)
        for gap in range(1, 256):
            free(region + (gap << 32), mmap.PAGESIZE)

    for pattern in ("4-clique", "5-clique", "diamond"):
        query = gm.match(gm.datasets.karate(), pattern).using(backend=os.environ["BACKEND"])
        print(forced(query.induced(), algebra=False).count())
        leave_only_single_pages_4_gib_apart()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it relies on where Linux puts new mappings")
@pytest.mark.parametrize("backend", BACKENDS)
def test_code_runs_wherever_it_is_loaded(backend):
    assert python(SCRIPT, BACKEND=backend).split() == ["11", "2", "85"]
