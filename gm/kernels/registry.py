"""The named sets of kernels that `using(kernels=...)` chooses from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from gm.errors import BackendError, QueryError
from gm.kernels.operations import CATALOGUE
from gm.kernels.record import Family
from gm.machine import cpu_features

Kernel = str | Callable[..., object]
"""C++ source, or a function that builds LLVM IR."""


@dataclass(frozen=True, eq=False)
class KernelSet:
    """A built-in set of kernels, perhaps with some of them replaced. Make one with `register`."""

    name: str
    base: str
    """The built-in set that supplies every operation that is not in `custom`."""
    custom: Mapping[str, Kernel] = field(default_factory=dict, repr=False)
    """The replaced operations: C++ source, or functions that build LLVM IR."""

    @property
    def cpp(self) -> dict[str, str]:
        """The custom kernels that are C++ source."""
        return {name: kernel for name, kernel in self.custom.items() if isinstance(kernel, str)}


_AVX2 = frozenset({"avx2", "bmi1", "bmi2", "popcnt"})
_AVX512 = _AVX2 | {
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "avx512_vbmi2",
    "avx512_vpopcntdq",
}

# The CPU features that each needs. The fastest come first.
_BUILT_IN = {"avx512": _AVX512, "avx2": _AVX2, "portable": frozenset(), "scalar": frozenset()}
_SETS = {name: KernelSet(name, name) for name in _BUILT_IN}


def register(name: str, /, *, base: str | None = None, **kernels: Kernel) -> None:
    """Name a set of kernels for `using(kernels=name)`. It replaces an earlier one of that name.

    Each keyword is an operation. Its value is C++ source that defines a function of that name, or
    a Python function that takes an `llvmlite.ir.IRBuilder` and the operation's arguments and writes
    the body. The other operations come from the built-in set `base`, by default the best for this
    CPU. Nothing is compiled until the set is used.
    """
    if not isinstance(name, str) or not name or name in _BUILT_IN:
        raise QueryError(
            f"kernels need a name that is text, and none of {', '.join(_BUILT_IN)}; "
            f"not {name!r:.60}"
        )
    if base is not None and not (isinstance(base, str) and base in _BUILT_IN):
        raise QueryError(f"base must be one of {', '.join(_BUILT_IN)}, not {base!r:.60}")
    if not kernels:
        raise QueryError(f"no kernel was given; try register({name!r}, intersect=...)")
    for operation, kernel in kernels.items():
        check_operation(operation)
        if not (isinstance(kernel, str) or callable(kernel)):
            raise QueryError(
                f"{operation} must be C++ source or a function that builds LLVM IR, "
                f"not {kernel!r:.60}"
            )
    _SETS[name] = KernelSet(name, kernel_set(base).name, kernels)


def allows_probes(kernels: KernelSet) -> bool:
    """Probes would run in place of scalar or custom merges, so they stay only if custom too."""
    given = {CATALOGUE[name].family for name in kernels.custom}
    return Family.PROBE in given or not (kernels.base == "scalar" or Family.MERGE in given)


def allows_bitsets(kernels: KernelSet) -> bool:
    """Likewise, bit matrices would run in place of custom merges and probes."""
    given = {CATALOGUE[name].family for name in kernels.custom}
    return Family.BITS in given or not given & {Family.MERGE, Family.PROBE}


def is_vectorised(kernels: KernelSet) -> bool:
    return bool(_BUILT_IN[kernels.base])


def check_operation(name: object) -> None:
    if not isinstance(name, str) or name not in CATALOGUE:
        near = get_close_matches(str(name), CATALOGUE, n=1)
        hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(CATALOGUE)}"
        raise QueryError(f"unknown operation {name!r:.60}; {hint}")


def usable_kernel_sets() -> list[str]:
    """The names of the sets that this CPU can run: the default first, the registered ones last."""
    return [name for name, kernels in _SETS.items() if _BUILT_IN[kernels.base] <= cpu_features()]


def kernel_set(name: str | None) -> KernelSet:
    if name is None:
        return _SETS[usable_kernel_sets()[0]]
    if not isinstance(name, str) or name not in _SETS:
        raise QueryError(f"unknown kernels {name!r}; choose from {', '.join(usable_kernel_sets())}")
    if missing := _BUILT_IN[_SETS[name].base] - cpu_features():
        raise BackendError(
            f"the {name} kernels need {', '.join(sorted(missing))}, which this CPU lacks; "
            f"choose from {', '.join(usable_kernel_sets())}"
        )
    return _SETS[name]
