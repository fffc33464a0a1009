import os
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

import gm
from gm.backends.cppyy_tbb import precompiled
from gm.machine import cpu_features
from tests.using import python

VARIABLE = "CLING_STANDARD_PCH"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A process before its first import of cppyy, with the trials of headers counted."""
    state = SimpleNamespace(starts=True, trials=0, features={"avx2"}, installed=tmp_path / "pch")
    state.installed.write_text("installed")

    def trial(environment):
        state.trials += 1
        header = Path(environment.get(VARIABLE, state.installed))
        if not header.exists():
            header.write_text("built")
        if not state.starts:
            raise gm.BackendError("it crashed")
        return header, {"avx2"}

    monkeypatch.setattr(os, "environ", {"GM_CACHE_DIR": str(tmp_path / "cache")})
    monkeypatch.delitem(sys.modules, "cppyy", raising=False)
    monkeypatch.setattr(precompiled, "_trial", trial)
    monkeypatch.setattr(precompiled, "wanted_features", lambda: state.features)
    return state


def header():
    before = dict(os.environ)
    with precompiled.precompiled_header():
        chosen = Path(os.environ[VARIABLE])
    assert os.environ == before
    return chosen


def test_a_header_is_tried_once_for_each_kind_of_cpu(machine):
    assert (header(), header(), machine.trials) == (machine.installed, machine.installed, 1)
    machine.features = {"avx"}
    assert (header().read_text(), header().read_text(), machine.trials) == ("built", "built", 3)


@pytest.mark.parametrize("features", [{"avx2"}, {"avx"}], ids=["installed", "cached"])
@pytest.mark.parametrize("damage", [b"", b"bui", b"bu1lt", None])
def test_a_damaged_header_is_replaced(machine, features, damage):
    machine.features = features
    header().unlink() if damage is None else header().write_bytes(damage)
    assert header().read_text() == "built"


@pytest.mark.parametrize("record", [b"", b"\xff", b"7", b"[1, 2]"])
def test_a_header_without_a_sound_record_is_not_trusted(machine, record):
    machine.features = {"avx"}
    built = header()
    built.write_text("damaged")
    built.with_suffix(".json").write_bytes(record)
    assert header().read_text() == "built"


@pytest.mark.parametrize("fault", ["a file in the way", "open to others"])
def test_a_header_is_built_in_private_where_the_cache_will_not_do(machine, tmp_path, fault):
    machine.features = {"avx"}
    if fault == "a file in the way":
        (tmp_path / "cache").touch()
    else:
        header().parent.chmod(0o777)
    assert header().read_text() == "built"
    assert not header().is_relative_to(tmp_path / "cache")
    assert header().parent.stat().st_mode & 0o077 == 0


def test_a_header_that_cannot_be_built_is_an_error_and_leaves_nothing(machine, tmp_path):
    machine.starts = False
    with pytest.raises(gm.BackendError, match="does not start on this machine: it crashed"):
        header()
    assert list((tmp_path / "cache/cling").iterdir()) == []


def test_the_header_that_the_user_chose_is_kept_while_it_works(machine, tmp_path):
    os.environ[VARIABLE] = str(mine := tmp_path / "mine")
    assert (header(), header(), machine.trials) == (mine, mine, 1)
    mine.write_text("damaged")
    machine.starts = False
    with pytest.raises(gm.BackendError, match=f"mine; unset {VARIABLE}"):
        header()


def test_a_header_that_a_parent_process_named_is_not_the_users_choice(machine, tmp_path):
    for folder in (Path(find_spec("cppyy").origin).parent, tmp_path / "cache/cling"):
        os.environ[VARIABLE] = str(folder / "absent" / "inherited.pch")
        assert header() == machine.installed


@pytest.mark.skipif("avx2" not in cpu_features(), reason="needs a CPU with features to hide")
def test_real_headers_for_another_cpu(tmp_path):
    lesser = """
        from llvmlite import binding
        features = binding.get_host_cpu_features()
        features.update({n: False for n in features if n.startswith(("avx2", "avx512", "avxv"))})
        binding.get_host_cpu_features = lambda: features
    """
    count = """
        import os, warnings, gm
        warnings.showwarning = lambda message, *_: print(message)
        try:
            print(gm.match(gm.datasets.karate(), "triangle").using(backend="cppyy_tbb").count())
        except gm.BackendError as error:
            print(error)
        print([name for name in os.environ if "CLING" in name])
    """
    cache = {"GM_CACHE_DIR": str(tmp_path / "cache")}
    assert python(lesser + count, **cache) == "45\n[]"

    (built,) = tmp_path.rglob("*.pch")
    (mine := tmp_path / "mine").write_bytes(built.read_bytes())
    note, answer, _ = python(count, **cache, **{VARIABLE: str(mine)}).splitlines()
    assert ("uses the portable kernels in place of" in note, answer) == (True, "45")

    os.truncate(built, 1 << 20)
    assert python(lesser + count, **cache) == "45\n[]"
    refusal = python(lesser + "\n        import cppyy" + count, **cache)
    assert "avx2" in refusal.partition(", which this CPU lacks")[0]
