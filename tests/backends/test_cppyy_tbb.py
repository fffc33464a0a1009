import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import gm
from gm.backends.cppyy_tbb import precompiled, tbb
from tests.using import python

VARIABLE = "CLING_STANDARD_PCH"


def test_signal_handlers_are_left_as_they_were():
    output = python("""
        import ctypes, os, signal, gm

        def handlers():
            found = {}
            for number in signal.Signals:
                state = (ctypes.c_size_t * 32)()
                ctypes.CDLL(None).sigaction(int(number), None, state)
                found[number] = state[0]
            return found

        signal.signal(signal.SIGUSR2, lambda *_: print("heard"))
        before = handlers()
        print(gm.match(gm.datasets.karate(), "triangle").using(backend="cppyy_tbb").count())
        print([number.name for number, handler in handlers().items() if handler != before[number]])
        signal.raise_signal(signal.SIGUSR2)
    """)
    assert output.splitlines() == ["45", "[]", "heard"]


def test_the_system_tbb_stands_in_for_the_wheels(tmp_path, monkeypatch):
    monkeypatch.setattr(tbb, "_in_wheel", lambda *_: None)
    monkeypatch.setattr(tbb, "_SYSTEM_HEADERS", [tmp_path])
    monkeypatch.setattr(tbb.ctypes.util, "find_library", lambda name: f"lib{name}.so.12")
    with pytest.raises(gm.BackendError, match="oneTBB was not found; install"):
        tbb.find_tbb()
    header = tmp_path / "oneapi/tbb/parallel_for.h"
    header.parent.mkdir(parents=True)
    header.touch()
    assert tbb.find_tbb() == (tmp_path, "libtbb.so.12")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A process before its first import of cppyy, with the trials of the header recorded."""
    state = SimpleNamespace(fits=True, builds=True, trials=0, features={"avx2"})

    def trial(environment):
        state.trials += 1
        if VARIABLE not in environment:
            return None if state.fits else "differs"
        Path(environment[VARIABLE]).write_text("header")
        return None if state.builds else "no compiler"

    monkeypatch.setattr(os, "environ", {"GM_CACHE_DIR": str(tmp_path / "cache")})
    monkeypatch.delitem(sys.modules, "cppyy", raising=False)
    monkeypatch.setattr(precompiled, "_trial", trial)
    monkeypatch.setattr(precompiled, "cpu_features", lambda: state.features)
    return state


def test_a_header_that_fits_is_tried_once_for_each_kind_of_cpu(machine):
    precompiled.choose_precompiled_header()
    precompiled.choose_precompiled_header()
    assert machine.trials == 1
    machine.features = {"avx"}
    precompiled.choose_precompiled_header()
    assert machine.trials == 2
    assert VARIABLE not in os.environ


def test_a_header_that_does_not_fit_is_replaced_once(machine):
    machine.fits = False
    for _ in range(2):
        precompiled.choose_precompiled_header()
        assert Path(os.environ.pop(VARIABLE)).read_text() == "header"
        assert machine.trials == 2


def test_a_header_is_built_even_where_the_cache_cannot_be_written(machine, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    machine.fits = False
    precompiled.choose_precompiled_header()
    assert Path(os.environ[VARIABLE]).read_text() == "header"


def test_a_header_that_cannot_be_built_is_an_error_and_leaves_nothing(machine, tmp_path):
    machine.fits = machine.builds = False
    with pytest.raises(gm.BackendError, match="does not start on this machine: no compiler"):
        precompiled.choose_precompiled_header()
    assert list(tmp_path.rglob("*.pch")) == []


def test_the_header_that_the_user_chose_is_kept(machine):
    os.environ[VARIABLE] = "mine"
    precompiled.choose_precompiled_header()
    assert (os.environ[VARIABLE], machine.trials) == ("mine", 0)


def test_the_trial_notices_a_header_for_other_features(monkeypatch):
    other = precompiled.cpu_features() ^ {"avx2"}
    monkeypatch.setattr(precompiled, "cpu_features", lambda: other)
    assert "differs from this CPU in avx2" in precompiled._trial({})
