import sys

import pytest
from numpy._core import _multiarray_umath

from gm.machine import cpu, cpu_features
from tests.using import python


@pytest.mark.skipif("popcnt" not in cpu_features(), reason="needs x86")
@pytest.mark.parametrize(("hidden", "kernels"), [("avx512", "avx2"), ("bmi", "portable")])
def test_kernels_follow_the_cpu_as_the_compiler_sees_it(hidden, kernels):
    """As under an emulator, where /proc/cpuinfo still describes the host."""
    output = python(f"""
        from llvmlite import binding
        features = binding.get_host_cpu_features()
        features.update({{name: False for name in features if name.startswith({hidden!r})}})
        binding.get_host_cpu_features = lambda: features

        import gm
        query = gm.match(gm.datasets.karate(), "4-clique")
        print(query.count(), query.explain())
    """)
    assert output.startswith("11 ")
    assert f"{kernels if 'avx2' in cpu_features() else 'portable'} kernels" in output


def test_features_have_their_linux_names(monkeypatch):
    binding = pytest.importorskip("llvmlite.binding")
    reported = {"bmi": True, "avx512vbmi2": True, "sse4.2": True, "avx2": True, "avx512f": False}
    monkeypatch.setattr(binding, "get_host_cpu_features", lambda: reported)
    assert cpu_features.__wrapped__() == {"bmi1", "avx512_vbmi2", "sse4_2", "avx2"}


def test_without_llvm_numpy_corrects_the_hosts_list(tmp_path, monkeypatch):
    (tmp_path / "cpuinfo").write_text("model name\t: Z: 80\nflags\t: avx2 avx512f avx512_vbmi2\n")
    reported = {"AVX2": True, "AVX512F": False, "AVX512VBMI2": False}
    monkeypatch.setattr(cpu, "_CPUINFO", tmp_path / "cpuinfo")
    monkeypatch.setattr(_multiarray_umath, "__cpu_features__", reported)
    monkeypatch.setitem(sys.modules, "llvmlite", None)
    assert (cpu_features.__wrapped__(), cpu.cpu_name()) == ({"avx2"}, "Z: 80")
