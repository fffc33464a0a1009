import pytest

from gm.io import read, text
from gm.io.tables import bulk


@pytest.fixture
def write(tmp_path):
    def write(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=["small", "large"])
def load(request, monkeypatch, write):
    """Read some content as a small file is read, and in many blocks through pyarrow."""
    if request.param == "large":
        monkeypatch.setattr(bulk, "ARROW_FROM", 0)
        monkeypatch.setattr(text, "BLOCK_SIZE", 24)
    return lambda content, name="graph.txt", **options: read(write(content, name), **options)
