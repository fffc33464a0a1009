"""A short list is looked up in a far longer one, which is not read from end to end."""

import numpy as np
import pytest

from gm.backends.health import run_alone
from gm.backends.linking import linked
from gm.backends.registry import backend_named
from gm.kernels.operations import CATALOGUE
from gm.kernels.registry import kernel_set
from gm.runtime.memory import address
from gm.trials.bench import calling
from tests.using import BACKENDS


@pytest.mark.parametrize("name", BACKENDS)
def test_a_stretch_that_would_end_a_merge_is_leapt_over(name):
    long = np.arange(100_000, dtype=np.uint32)
    long[1024:1088] = 2**32 - 2
    lists = [(address(each), len(each)) for each in (long[-2:], long)]
    table = np.array([[*a, *b, 0] for a, b in (lists, lists[::-1])], np.uint64)
    backend = backend_named(name)
    program = linked(calling(CATALOGUE["intersect_count"]), backend, kernel_set(None))
    run_alone(backend.compile(*program, True), [address(table), len(table), 1])
    assert table[:, -1].tolist() == [2, 2]
