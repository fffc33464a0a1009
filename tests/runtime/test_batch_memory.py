"""Batches grow to their full size, and the memory of one that nobody holds is used again."""

from collections import deque
from contextlib import closing
from itertools import islice

import pytest

from gm.runtime import stream
from gm.runtime.memory import address
from tests.using import endless

FULL = stream._BATCH_BYTES


@pytest.fixture(autouse=True)
def _nothing_spare(monkeypatch):
    monkeypatch.setattr(stream, "_spare", deque(maxlen=stream._spare.maxlen))


def test_batches_start_small_and_grow():
    with closing(endless(threads=1, profile=True).batches()) as batches:
        sizes = [batch.nbytes for batch in islice(batches, 8)]
    assert sizes == sorted(sizes)
    assert (sizes[0], sizes[-1]) == (8 * 8, FULL)


def test_memory_is_used_again_once_the_last_view_of_it_has_gone():
    words = stream._recycled_words()
    where, view = address(words), words[:4].reshape(2, 2)
    del words
    other = stream._recycled_words()
    assert (address(other) != where, len(stream._spare)) == (True, 0)
    del view
    assert len(stream._spare) == 1
    assert address(stream._recycled_words()) == where


def test_a_batch_that_is_kept_never_changes():
    with closing(endless(threads=1).batches()) as batches:
        kept = next(batch for batch in batches if batch.nbytes == FULL)[:100]
        copy = kept.copy()
        deque(islice(batches, 12), maxlen=0)
    assert (kept == copy).all()
