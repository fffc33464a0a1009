"""The CPU features that Cling compiles for. They are those of its precompiled header."""

from gm.machine.cpu import compiler_name, cpu_features

# Those that the kernels use, or that the optimiser may.
_FEATURES = (
    "popcnt sse4_1 sse4_2 sse4a abm movbe bmi1 bmi2 avx avx2 fma gfni avx_vnni avx512f avx512bw "
    "avx512cd avx512dq avx512vl avx512ifma avx512vbmi avx512_bitalg avx512_vbmi2 avx512_vnni "
    "avx512_vpopcntdq avx512_vp2intersect"
)
_MACROS = {name: compiler_name(name).upper().replace(".", "_") for name in _FEATURES.split()}


def wanted_features() -> frozenset[str]:
    return cpu_features().intersection(_MACROS)


def features_source(variable: str) -> str:
    """C++ that defines a string of the features that it is compiled for."""
    names = "".join(f'#ifdef __{macro}__\n"{name} "\n#endif\n' for name, macro in _MACROS.items())
    return f'const char* {variable} = ""\n{names};'


def feature_flags() -> list[str]:
    """`-march=native` is not enough: a child of an emulated process may run on the real CPU."""
    if not (wanted := wanted_features()):
        return []  # not x86
    return [f"-m{'' if name in wanted else 'no-'}{compiler_name(name)}" for name in _MACROS]
