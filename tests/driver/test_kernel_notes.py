"""What gm says when a user's kernels turn a technique off."""

import warnings

import pytest

import gm
from tests.examples import defined_in

TRIANGLES = gm.match(gm.datasets.karate(), "triangle").using(backend="llvm")
merge = defined_in("kernels/llvm_kernel.py")["intersect_count"]


def notes_of(query):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        query.plan()
    return [str(each.message) for each in caught]


def off_in(query):
    lines = query.using(bitsets=False).explain().splitlines()
    return [line.removeprefix("off: ") for line in lines if line.startswith("off: ")]


def test_replacing_a_merge_gives_a_note_at_the_caller():
    gm.kernels.register("mine", intersect_count=merge)
    said = "'mine' turn the bit matrices off, because they would run in place of intersect_count"
    with pytest.warns(gm.Note, match=said) as caught:
        assert TRIANGLES.using(kernels="mine").count() == 45
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("options", [{"bitsets": False}, {"aux": "none"}, {"kernels": "scalar"}])
def test_there_is_no_note_if_nothing_is_lost(options):
    gm.kernels.register("mine", intersect_count=merge)
    assert len(notes_of(TRIANGLES.using(kernels="mine"))) == 1
    assert notes_of(TRIANGLES.using(kernels="mine").using(**options)) == []


def test_a_set_that_brings_a_kernel_for_bits_keeps_them():
    gm.kernels.register("mine", intersect_count=merge, bits_count=lambda _, a, words: words)
    assert notes_of(TRIANGLES.using(kernels="mine")) == []
    assert [line.split(",")[0] for line in off_in(TRIANGLES.using(kernels="mine"))] == ["probes"]


def test_explain_says_what_is_off_and_why():
    gm.kernels.register("mine", intersect_count=merge)
    assert off_in(TRIANGLES) == []
    assert off_in(TRIANGLES.using(kernels="mine")) == [
        "bit matrices, because they would run in place of intersect_count",
        "probes, because they would run in place of intersect_count",
    ]
