import os
import tempfile

import pytest

from gm.backends import registry as backends
from gm.kernels import registry as kernels


def pytest_configure(config):
    """Each run starts from an empty cache of its own, which parallel workers inherit."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="gm-tests-")
        config.add_cleanup(folder.cleanup)
        os.environ["GM_CACHE_DIR"] = folder.name


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time, and parallel workers must agree on the names of tests."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def _own_kernel_sets(monkeypatch):
    monkeypatch.setattr(kernels, "_SETS", dict(kernels._SETS))


@pytest.fixture
def own_backends(monkeypatch):
    """Not for every test, since a backend first made under it has to be made again."""
    monkeypatch.setattr(backends, "_registered", {})
    monkeypatch.setattr(backends, "_made", dict(backends._made))
