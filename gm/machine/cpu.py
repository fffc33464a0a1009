"""The processor.

/proc/cpuinfo describes the host, which may have more features than a process is given under an
emulator or valgrind. So the features come from the CPU itself, as the compiler will see them.
"""

import platform
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

_CPUINFO = Path("/proc/cpuinfo")

# Where Linux's name for a feature is not the compilers'.
_COMPILER_NAMES = {
    "abm": "lzcnt",
    "asimd": "neon",
    "avx_vnni": "avxvnni",
    "bmi1": "bmi",
    "sse4_1": "sse4.1",
    "sse4_2": "sse4.2",
    **{
        f"avx512_{name}": f"avx512{name}"
        for name in ("bf16", "bitalg", "fp16", "vbmi2", "vnni", "vp2intersect", "vpopcntdq")
    },
}


@cache
def cpu_features() -> frozenset[str]:
    """The instructions that this process can run, as Linux names them."""
    try:
        from llvmlite import binding

        reported = binding.get_host_cpu_features()
    except (ImportError, OSError, RuntimeError):
        return frozenset(_listed("flags", "Features").split()) - _denied_by_numpy()
    linux_names = {name: linux for linux, name in _COMPILER_NAMES.items()}
    return frozenset(linux_names.get(name, name) for name, present in reported.items() if present)


def compiler_name(feature: str) -> str:
    return _COMPILER_NAMES.get(feature, feature)


def cpu_name() -> str:
    return _listed("model name") or platform.processor() or platform.machine()


def _listed(*keys: str) -> str:
    with suppress(OSError), _CPUINFO.open() as lines:
        return next((line for line in lines if line.startswith(keys)), "").partition(":")[2].strip()
    return ""


def _denied_by_numpy() -> set[str]:
    """NumPy asks the CPU too, though about fewer features than LLVM does."""
    reported = getattr(import_module("numpy._core._multiarray_umath"), "__cpu_features__", {})
    absent = {name.lower() for name, present in reported.items() if not present}
    return absent | {linux for linux, name in _COMPILER_NAMES.items() if name in absent}
