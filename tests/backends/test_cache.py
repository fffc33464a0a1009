import pytest

from gm.backends.llvm import cache

KEY = cache.key_of("program")


@pytest.mark.parametrize("change", ["version", "cpu", "features", "llvm_version", "sources"])
def test_the_key_covers_the_toolchain(change, monkeypatch):
    host, read_bytes = cache.host(), cache.Path.read_bytes
    monkeypatch.setattr(cache, "_toolchain", cache._toolchain.__wrapped__)
    assert cache.key_of("program") == KEY != cache.key_of("another program")
    if change == "version":
        monkeypatch.setattr(cache, "VERSION", "0")
    elif change == "sources":
        monkeypatch.setattr(
            cache.Path, "read_bytes", lambda p: read_bytes(p) + b"#" * (p.name == "avx2.py")
        )
    else:
        monkeypatch.setattr(cache, "host", lambda: host._replace(**{change: "other"}))
    assert cache.key_of("program") != KEY
