import os
import tempfile

import pytest

from gm.backends import registry as backends
from gm.kernels import registry as kernels
from gm.plan import ir
from gm.plan.verifier import verify


def pytest_configure(config):
    """Each run starts from an empty cache of its own, which parallel workers inherit."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="gm-tests-")
        config.add_cleanup(folder.cleanup)
        os.environ["GM_CACHE_DIR"] = folder.name


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time, and parallel workers must agree on the names of tests."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True, scope="session")
def _verified_programs():
    """Every program that is made in this process is verified, whoever makes it."""
    initialise = ir.Program.__init__

    def initialise_and_verify(program, *arguments, **fields):
        initialise(program, *arguments, **fields)
        verify(program)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ir.Program, "__init__", initialise_and_verify)
        yield


@pytest.fixture(autouse=True)
def _own_kernel_sets(monkeypatch):
    monkeypatch.setattr(kernels, "_SETS", dict(kernels._SETS))


@pytest.fixture
def own_backends(monkeypatch):
    """Not for every test, since a backend first made under it has to be made again."""
    monkeypatch.setattr(backends, "_registered", {})
    monkeypatch.setattr(backends, "_made", dict(backends._made))
