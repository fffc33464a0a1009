from dataclasses import replace

import pytest

from gm.conformance.forcing import LIFTED
from gm.driver.options import Options


@pytest.fixture
def compiled(monkeypatch):
    """Sends even a small graph down the compiled, algebraic path that large ones take."""
    updated = Options.updated

    def forcing(self, changes):
        options = updated(self, changes)
        return replace(
            options, settings=replace(options.settings, thresholds=LIFTED, interpreting=False)
        )

    monkeypatch.setattr(Options, "updated", forcing)
