import sys

import pytest

import gm

TRIANGLES = gm.match(gm.datasets.karate(), "triangle").using(backend="llvm", bitsets=False)
PACKAGE = """
import gm

def none(builder, a, na, b, nb):
    return na.type(0)

def register():
    gm.kernels.register("called", intersect_count=none)

gm.kernels.register("imported", intersect_count=none)
"""
ENTRY_POINTS = """[gm.kernels]
imported = gm_sets
called = gm_sets:register
misnamed = gm_sets:register
absent = gm_absent
scalar = gm_absent
"""


@pytest.fixture(autouse=True)
def _installed(tmp_path, monkeypatch):
    (tmp_path / "gm_sets.py").write_text(PACKAGE)
    (info := tmp_path / "gm_sets-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: gm-sets\nVersion: 1\n")
    (info / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("gm_sets", None)


def test_installed_sets_are_listed_without_being_imported():
    assert gm.kernels.names()[-5:] == ["scalar", "imported", "called", "misnamed", "absent"]
    with pytest.raises(gm.QueryError, match=r"unknown kernels 'importd'.* imported"):
        TRIANGLES.using(kernels="importd")
    assert TRIANGLES.using(kernels="scalar").count() == 45
    assert "gm_sets" not in sys.modules


@pytest.mark.parametrize("name", ["imported", "called"])
def test_an_entry_point_is_a_module_or_a_function(name):
    assert TRIANGLES.using(kernels=name).count() == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [("misnamed", "registers no kernels named 'misnamed'"), ("absent", "No module named")],
)
def test_a_broken_entry_point_is_named(name, message):
    with pytest.raises(gm.BackendError, match=message):
        TRIANGLES.using(kernels=name)
