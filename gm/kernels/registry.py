"""The named sets of kernels that `using(kernels=...)` chooses from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name
from typing import Any

from gm.errors import BackendError, QueryError
from gm.kernels.derived import operation_for
from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.kernels.record import Operation
from gm.kernels.syntax import parse_expression
from gm.machine import cpu_features
from gm.plan.expression import SetExpression

ENTRY_POINT_GROUP = "gm.kernels"

Kernel = str | Callable[..., object]
"""C++ source, or a function that builds LLVM IR."""


@dataclass(frozen=True, eq=False)
class KernelSet:
    """A built-in set of kernels, perhaps with some replaced or added. Make one with `register`."""

    name: str
    base: str
    """The built-in set that supplies every operation that is not in `custom`."""
    custom: Mapping[str, Kernel] = field(default_factory=dict, repr=False)
    """The replaced and the added operations: C++ source, or functions that build LLVM IR."""
    expressions: Mapping[str, str] = field(default_factory=dict, repr=False)
    """For each added operation, the set expression that it computes."""
    index: Callable[..., object] | None = field(default=None, repr=False)
    """Builds the arrays that come with each `row(...)` of those expressions."""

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

CPU_NEEDS = {"avx512": _AVX512, "avx2": _AVX2, "portable": frozenset(), "scalar": frozenset()}
"""The built-in sets, the fastest first, and the CPU features that each needs."""

_SETS = {name: KernelSet(name, name) for name in CPU_NEEDS}


def register(
    name: str,
    /,
    *,
    base: str | None = None,
    index: Callable[..., object] | None = None,
    **kernels: Kernel | tuple[str, Kernel],
) -> None:
    """Name a set of kernels for `using(kernels=name)`. It replaces an earlier one of that name.

    Each keyword is an operation. Its value is C++ source that defines a function of that name, or
    a Python function that takes an `llvmlite.ir.IRBuilder` and the operation's arguments and writes
    the body. The other operations come from the built-in set `base`, by default the best for this
    CPU. Nothing is compiled until the set is used.

    To add an operation, give what it computes too: `common=("|a & b & c|", kernel)`. An operand
    written as `row(b)` is a whole row of the graph, and comes with the arrays that
    `index(offsets, neighbours)` returned for that graph.
    """
    if not isinstance(name, str) or not name or name in CPU_NEEDS:
        raise QueryError(
            f"kernels need a name that is text, and none of {', '.join(CPU_NEEDS)}; "
            f"not {name!r:.60}"
        )
    if base is not None and not (isinstance(base, str) and base in CPU_NEEDS):
        raise QueryError(
            f"base must be one of the built-in sets {', '.join(CPU_NEEDS)}; not {base!r:.60}"
        )
    if not kernels:
        raise QueryError(f"no kernel was given; try register({name!r}, intersect=...)")
    custom, expressions = {}, {}
    for operation, given in kernels.items():
        if isinstance(given, tuple | list):
            expressions[operation], custom[operation] = _added(operation, given)
        else:
            check_operation(operation, advice=f', or add it as {operation}=("a & b & c", kernel)')
            custom[operation] = given
        if not (isinstance(custom[operation], str) or callable(custom[operation])):
            raise QueryError(
                f"{operation} must be C++ source or a function that builds LLVM IR, "
                f"not {custom[operation]!r:.60}"
            )
    made = KernelSet(name, kernel_set(base).name, custom, expressions, index)
    _check_distinct(made)
    _check_index(made)
    _SETS[name] = made


def _added(operation: str, given: Sequence[Any]) -> tuple[str, Kernel]:
    if operation in OPERATIONS:
        raise QueryError(
            f"{operation} is built in; replace it without an expression, or choose another name"
        )
    if not (operation.isascii() and operation.isidentifier()):
        raise QueryError(f"an operation is named as a function is, not {operation!r:.60}")
    if len(given) != 2 or not isinstance(given[0], str):
        raise QueryError(
            f'{operation} must be a set expression and a kernel, as in ("|a & b & c|", kernel); '
            f"not {given!r:.60}"
        )
    return str(parse_expression(given[0])), given[1]


def _check_distinct(kernels: KernelSet) -> None:
    seen: dict[object, str] = {}
    for name, (operands, counted) in expressions_of(kernels):
        form = counted, *sorted((operand.kept, operand.row) for operand in operands)
        if (first := seen.setdefault(form, name)) != name:
            raise QueryError(f"{first} and {name} compute the same, so only one could ever run")


def _check_index(kernels: KernelSet) -> None:
    readers = [name for name, expression in expressions_of(kernels) if expression.indexed]
    if kernels.index is None:
        if readers:
            raise QueryError(
                f"{readers[0]} takes a row(...), so give index= a function to build it"
            )
    elif not callable(kernels.index):
        raise QueryError(
            f"index must be a function of offsets and neighbours, not {kernels.index!r:.60}"
        )
    elif not readers:
        raise QueryError(
            'no kernel would receive the index; add one, as in mine=("|a & row(b)|", kernel)'
        )


def adopt(kernels: KernelSet) -> None:
    """Registers a set from another machine, over the best base for this CPU if need be."""
    if kernels.custom:
        usable = kernels.base in usable_kernel_sets()
        _SETS[kernels.name] = kernels if usable else replace(kernels, base=kernel_set(None).name)


def forget(name: str) -> None:
    del _SETS[name]


def expressions_of(kernels: KernelSet) -> tuple[tuple[str, SetExpression], ...]:
    return tuple((name, parse_expression(text)) for name, text in kernels.expressions.items())


def operations_of(kernels: KernelSet) -> dict[str, Operation]:
    """The record of each of the user's kernels, by the user's name for it."""
    added = {name: operation_for(expression) for name, expression in expressions_of(kernels)}
    return {name: added.get(name) or CATALOGUE[name] for name in kernels.custom}


def is_vectorised(kernels: KernelSet) -> bool:
    return bool(CPU_NEEDS[kernels.base])


def check_operation(name: object, known: Collection[str] = CATALOGUE, advice: str = "") -> None:
    if not isinstance(name, str) or name not in known:
        from difflib import get_close_matches

        near = get_close_matches(str(name), known, n=1)
        hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(known)}{advice}"
        raise QueryError(f"unknown operation {name!r:.60}; {hint}")


def usable_kernel_sets() -> list[str]:
    """The names of the sets that this CPU can run: the default first, the registered ones last."""
    return [name for name, kernels in _SETS.items() if CPU_NEEDS[kernels.base] <= cpu_features()]


def kernel_set_names() -> list[str]:
    """The sets that this CPU can run, the default first, and then those of installed packages."""
    return usable_kernel_sets() + [name for name in _installed() if name not in _SETS]


def registered_kernel_sets() -> list[KernelSet]:
    return [kernels for kernels in _SETS.values() if kernels.custom]


def kernel_set(name: str | None) -> KernelSet:
    if name is None:
        return _SETS[usable_kernel_sets()[0]]
    if not isinstance(name, str) or name not in _SETS:
        _load_installed(name)
    if missing := CPU_NEEDS[_SETS[name].base] - cpu_features():
        raise BackendError(
            f"the {name} kernels need {', '.join(sorted(missing))}, which this CPU lacks; "
            f"choose from {', '.join(usable_kernel_sets())}"
        )
    return _SETS[name]


def _load_installed(name: str) -> None:
    """An entry point is a module that registers the set, or a function that does."""
    if not isinstance(name, str) or not (target := _installed().get(name)):
        raise QueryError(f"unknown kernels {name!r}; choose from {', '.join(kernel_set_names())}")
    try:
        if callable(loaded := resolve_name(target)):
            loaded()
    except Exception as error:
        raise BackendError(
            f"the kernels {name!r} cannot be loaded from {target}: {error}"
        ) from error
    if name not in _SETS:
        raise BackendError(
            f"the entry point {target} registers no kernels named {name!r}; "
            f"it must call gm.kernels.register({name!r}, ...)"
        )


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
