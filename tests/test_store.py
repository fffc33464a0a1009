import os
from pathlib import Path

import pytest

from gm.store import DiskStore, digest_of

STORE, KEY = DiskStore("things", limit_bytes=16 * 35_000), digest_of("program")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_an_entry_is_built_once_and_is_private(folder):
    assert STORE.cached(KEY, lambda: b"first") == b"first"
    assert STORE.cached(KEY, lambda: b"second") == b"first"
    assert {path.stat().st_mode & 0o077 for path in [folder, *folder.rglob("*")]} == {0}


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"!", lambda b: b + b"\0"]
)
def test_a_damaged_entry_is_rebuilt(folder, damage):
    STORE.cached(KEY, lambda: b"first")
    (entry,) = files_in(folder)
    entry.write_bytes(damage(entry.read_bytes()))
    assert STORE.cached(KEY, lambda: b"second") == b"second"
    assert STORE.read(KEY) == b"second"


def test_an_entry_under_another_name_is_not_used(folder):
    STORE.cached("a1", lambda: b"first")
    (entry,) = files_in(folder)
    entry.rename(entry.with_name("a2"))
    assert STORE.read("a2") is None


def test_a_folder_that_cannot_be_made_only_costs_time(folder):
    folder.write_text("a file is in the way, even for root")
    assert STORE.cached(KEY, lambda: b"first") == b"first"
    assert STORE.cached(KEY, lambda: b"second") == b"second"


def test_a_failed_write_leaves_nothing(folder, monkeypatch):
    def fail(*arguments):
        raise OSError("no space left on device")

    monkeypatch.setattr(Path, "replace", fail)
    assert STORE.cached(KEY, lambda: b"first") == b"first"
    assert files_in(folder) == []


def test_a_folder_that_others_can_write_to_is_not_trusted(folder):
    STORE.cached(KEY, lambda: b"first")
    (folder / "things").chmod(0o777)
    assert STORE.cached(KEY, lambda: b"second") == b"second"


def test_a_folder_of_another_user_is_not_trusted(monkeypatch):
    STORE.cached(KEY, lambda: b"first")
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    assert STORE.read(KEY) is None


def test_the_entry_used_longest_ago_makes_room(folder):
    for age, key in enumerate(["a0", "a1", "a2"]):
        STORE.cached(key, lambda: bytes(10_000))
        os.utime(folder / "things" / "a" / key, (age, age))
    assert STORE.read("a0")
    STORE.cached("a3", lambda: bytes(10_000))
    assert sorted(path.name for path in files_in(folder)) == ["a0", "a2", "a3"]
