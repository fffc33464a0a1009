"""Fits a program to a backend: a kernel that the backend lacks becomes its default body."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.kernels.record import Family, Operation
from gm.kernels.registry import KernelSet, operations_of
from gm.plan import ir
from gm.plan.traversal import called_by

Lacking = tuple[Operation, ...]

_relinked: WeakKeyDictionary[ir.Program, dict[Lacking, ir.Program]] = WeakKeyDictionary()


class LinkedProgram(NamedTuple):
    """The first two arguments of a backend's `source` and `compile`."""

    program: ir.Program
    kernels: KernelSet


def linked(program: ir.Program, backend: object, kernels: KernelSet) -> LinkedProgram:
    """Every program passes here on its way to a backend, which meets only the kernels it has."""
    handed = handed_to(backend, kernels)
    supplied = {*_supplies(backend), *(each.name for each in operations_of(handed).values())}
    operations = dict.fromkeys([*CATALOGUE.values(), *operations_of(kernels).values()])
    lacking = tuple(each for each in operations if each.name not in supplied)
    if lacking and (program.routines or called_by(program) & {each.name for each in lacking}):
        known = _relinked.setdefault(program, {})
        program = known.get(lacking) or known.setdefault(lacking, _with_defaults(program, lacking))
    return LinkedProgram(program, handed)


def handed_to(backend: object, kernels: KernelSet) -> KernelSet:
    """The set, without the user's kernels for operations that the backend has never heard of."""
    if getattr(backend, "takes_any_kernel", False):
        return kernels
    supplies = _supplies(backend)
    known = tuple(x for x in kernels.custom if x in supplies and x not in kernels.expressions)
    return kernels if len(known) == len(kernels.custom) else _only(kernels, known)


def default_kernels(kernels: KernelSet) -> tuple[ir.Function, ...]:
    """The kernels of a set that the built-in backends do not write: the default bodies serve.

    Those are the probes, and for the scalar set the merges too.
    """
    families = (Family.PROBE, Family.MERGE) if kernels.base == "scalar" else (Family.PROBE,)
    return tuple(
        ir.Function(each.signature, each.default.body)
        for name, each in CATALOGUE.items()
        if each.core and each.family in families and name not in kernels.custom
    )


def _supplies(backend: object) -> Collection[str]:
    return getattr(backend, "supplies", OPERATIONS)


@lru_cache(maxsize=256)
def _only(kernels: KernelSet, names: tuple[str, ...]) -> KernelSet:
    """Remembered, since backends know a set by its identity."""
    return KernelSet(kernels.name, kernels.base, {name: kernels.custom[name] for name in names})


def _with_defaults(program: ir.Program, lacking: Lacking) -> ir.Program:
    """A user's operations go among the functions: routines are the same in every program."""
    built_in = tuple(each for each in lacking if each.name in CATALOGUE)
    called = called_by(program) if built_in != lacking else set()
    added = tuple(x.default for x in lacking if x not in built_in and x.name in called)
    functions = _redirected(added + program.functions, {each.name: each for each in lacking})
    return ir.Program(_routines(program.routines, built_in), functions)


@lru_cache(maxsize=16)
def _routines(routines: tuple[ir.Function, ...], lacking: Lacking) -> tuple[ir.Function, ...]:
    defaults = tuple(each.default for each in lacking)
    return tuple(_redirected(defaults + routines, {each.name: each for each in lacking}))


def _redirected(node: Any, lacking: Mapping[str, Operation]) -> Any:
    """The node, with its calls of those kernels made calls of their default bodies."""
    if isinstance(node, tuple):
        parts = tuple(_redirected(part, lacking) for part in node)
        return node if all(new is old for new, old in zip(parts, node, strict=True)) else parts
    if isinstance(node, ir.Signature):
        missing = node.kind == "kernel" and node.name in lacking
        return lacking[node.name].default.signature if missing else node
    if isinstance(node, ir.Function | ir.Stmt | ir.Expr):
        fields = tuple(vars(node).values())
        changed = _redirected(fields, lacking)
        return node if changed is fields else type(node)(*changed)
    return node
