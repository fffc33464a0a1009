"""The answers that the conformance suite expects of every backend, against NetworkX."""

import pytest

from gm.conformance import cases

VARIANTS = pytest.mark.parametrize("induced", [False, True], ids=["edge", "vertex"])


def check(case):
    assert set(case.mappings) == case.mappings_by_networkx() != set()


@VARIANTS
@pytest.mark.parametrize("index", range(31))
def test_every_pattern_to_five_vertices(index, induced):
    check(cases.atlas_case(index, induced))


@VARIANTS
@pytest.mark.parametrize("seed", range(6))
def test_random_patterns_to_eight_vertices(seed, induced):
    check(cases.large_case(seed, induced))


@pytest.mark.parametrize("seed", range(24))
def test_mixtures(seed):
    check(cases.mixed_case(seed))
