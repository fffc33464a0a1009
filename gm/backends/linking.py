"""Fits a program to a backend: a kernel that the backend lacks becomes its default body."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.kernels.registry import KernelSet
from gm.plan import ir
from gm.plan.traversal import called_by

_relinked: WeakKeyDictionary[ir.Program, dict[tuple[str, ...], ir.Program]] = WeakKeyDictionary()


class LinkedProgram(NamedTuple):
    """The first two arguments of a backend's `source` and `compile`."""

    program: ir.Program
    kernels: KernelSet


def linked(program: ir.Program, backend: object, kernels: KernelSet) -> LinkedProgram:
    """Every program passes here on its way to a backend, which meets only the kernels it has."""
    supplied = supplied_by(backend, kernels)
    lacking = tuple(name for name in CATALOGUE if name not in supplied)
    if lacking and (program.routines or not called_by(program).isdisjoint(lacking)):
        known = _relinked.setdefault(program, {})
        if lacking not in known:
            functions = _redirected(program.functions, lacking)
            known[lacking] = ir.Program(_routines(program.routines, lacking), functions)
        program = known[lacking]
    return LinkedProgram(program, kernels)


def supplied_by(backend: object, kernels: KernelSet) -> Collection[str]:
    supplies: Collection[str] = getattr(backend, "supplies", OPERATIONS)
    return supplies


@lru_cache(maxsize=16)
def _routines(
    routines: tuple[ir.Function, ...], lacking: tuple[str, ...]
) -> tuple[ir.Function, ...]:
    """With every default that the backend lacks, so that they are the same in all its programs."""
    defaults = tuple(CATALOGUE[name].default for name in lacking)
    return tuple(_redirected(defaults + routines, lacking))


def _redirected(node: Any, lacking: Collection[str]) -> Any:
    """The node, with its calls of those kernels made calls of functions."""
    if isinstance(node, tuple):
        parts = tuple(_redirected(part, lacking) for part in node)
        return node if all(new is old for new, old in zip(parts, node, strict=True)) else parts
    if isinstance(node, ir.Signature):
        missing = node.kind == "kernel" and node.name in lacking
        return CATALOGUE[node.name].default.signature if missing else node
    if isinstance(node, ir.Function | ir.Stmt | ir.Expr):
        fields = tuple(vars(node).values())
        changed = _redirected(fields, lacking)
        return node if changed is fields else type(node)(*changed)
    return node
