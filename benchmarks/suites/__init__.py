"""Every suite, by name."""

from benchmarks.suites import (
    censuses,
    cluster,
    comparison,
    extremes,
    labelled,
    listing,
    orbits,
    pinned,
    reading,
    scale,
    small,
    startup,
    threads,
    variants,
)

BY_THE_CLOCK = (
    comparison.INDUCED,
    comparison.EDGE_INDUCED,
    comparison.MORE_GRAPHS,
    startup.SUITE,
    orbits.SUITE,
    small.SINGLE,
    small.COLLECTIONS,
    pinned.SUITE,
)
_OTHERS = (
    comparison.LIBRARIES,
    labelled.SUITE,
    censuses.SUITE,
    scale.SUITE,
    variants.BASELINE,
    variants.ABLATIONS,
    variants.BACKENDS,
    threads.SUITE,
    cluster.SUITE,
    listing.SUITE,
    extremes.SUITE,
    reading.SUITE,
)

SUITES = {suite.name: suite for suite in (*BY_THE_CLOCK, *_OTHERS, comparison.CUSTOM)}
SETS = {"clock": BY_THE_CLOCK, "rest": _OTHERS, "all": BY_THE_CLOCK + _OTHERS}
