"""The suite that every backend and every kernel set must pass. It needs pytest and NetworkX.

Subclass it in a test module::

    from gm.conformance import Suite

    class TestMine(Suite):
        options = {"backend": "mine"}
"""

import pytest

pytest.register_assert_rewrite(
    "gm.conformance.suite",
    "gm.conformance.cases",
    "gm.conformance.kernel_sets",
    "gm.conformance.tier_changes",
)

from gm.conformance.suite import Suite  # noqa: E402 - after the rewrite is asked for

__all__ = ["Suite"]
