import os
import pwd
import tempfile
from types import SimpleNamespace

import pytest

import gm
from gm.machine import cache_folder, folders


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    """A user whom the system does not know. Returns the cache that is left for such a one."""
    for name in ("HOME", "XDG_CACHE_HOME", "GM_CACHE_DIR", "GM_DATA"):
        monkeypatch.delenv(name, raising=False)
    for name in ("home", "tmp", "work"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setattr(folders, "process_folder", folders.process_folder.__wrapped__)
    return tmp_path / "tmp" / f"gm-{os.geteuid()}"


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "home/.cache/gm"),
        ({"XDG_CACHE_HOME": "{}/xdg"}, "xdg/gm"),
        ({"XDG_CACHE_HOME": ""}, "home/.cache/gm"),
        ({"XDG_CACHE_HOME": "relative"}, "home/.cache/gm"),
        ({"XDG_CACHE_HOME": "/dev/null/xdg"}, "home/.cache/gm"),
        ({"GM_CACHE_DIR": "~/mine"}, "home/mine"),
        ({"GM_CACHE_DIR": "mine"}, "work/mine"),
        ({"GM_CACHE_DIR": ""}, "home/.cache/gm"),
        ({"GM_CACHE_DIR": "~no such user/mine"}, "home/.cache/gm"),
    ],
)
def test_with_a_home(tmp_path, monkeypatch, variables, expected):
    for name, value in {"HOME": "{}/home", **variables}.items():
        monkeypatch.setenv(name, value.format(tmp_path))
    assert cache_folder() == tmp_path / expected


@pytest.mark.parametrize("home", ["", "relative"])
def test_the_system_may_know_the_home(tmp_path, monkeypatch, home):
    monkeypatch.setenv("HOME", home)
    monkeypatch.setattr(pwd, "getpwuid", lambda _: SimpleNamespace(pw_dir=str(tmp_path / "home")))
    assert cache_folder() == tmp_path / "home/.cache/gm"


@pytest.mark.parametrize(
    "variables", [{}, {"HOME": ""}, {"HOME": "."}, {"HOME": "{}/absent"}, {"GM_CACHE_DIR": "~/gm"}]
)
def test_without_a_home_the_cache_is_private(tmp_path, monkeypatch, temporary, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value.format(tmp_path))
    assert cache_folder() == temporary
    assert temporary.stat().st_mode & 0o777 == 0o700


def test_a_home_that_cannot_be_written(tmp_path, monkeypatch, temporary):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path / "home")  # even for root
    assert cache_folder() == temporary


@pytest.mark.parametrize("taken", ["link", "file", "open folder", "another's folder"])
def test_a_temporary_cache_that_is_not_private_is_passed_over(
    tmp_path, monkeypatch, temporary, taken
):
    if taken == "link":
        (tmp_path / "home").chmod(0o700)
        temporary.symlink_to(tmp_path / "home")
    elif taken == "file":
        temporary.touch()
    elif taken == "open folder":
        temporary.mkdir()
        temporary.chmod(0o777)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        temporary = temporary.with_name(f"gm-{os.geteuid()}")
        temporary.mkdir(mode=0o700)
    folder = cache_folder()
    assert folder != temporary
    assert (folder.parent, folder.lstat().st_mode & 0o777) == (temporary.parent, 0o700)


def test_data_under_an_unknown_home_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("GM_DATA", "~/data")
    with pytest.raises(gm.GraphError, match="~/data starts at a home folder that is not known"):
        gm.datasets.snap("wiki", mirror="none://")
    assert list((tmp_path / "work").iterdir()) == []
