"""The techniques that a kernel set turns off, because they would run in place of its kernels."""

from typing import Any, NamedTuple

from gm.kernels.record import Family
from gm.kernels.registry import KernelSet, expressions_of, is_vectorised, operations_of


class TurnedOff(NamedTuple):
    technique: str
    """In the plural, such as "bit matrices"."""
    reason: str
    """It can follow "because"."""
    switch: str
    value: bool | str
    """With `switch`, the field of `Settings` that turns it off."""


class Counterpart(NamedTuple):
    """Built-in kernels that run under the same conditions as a user's."""

    kernels: str
    switches: dict[str, Any]
    """Fields of `Settings`."""


def turned_off(kernels: KernelSet) -> list[TurnedOff]:
    """A technique stays on if the set replaces one of that technique's own operations."""
    families = {name: operation.family for name, operation in operations_of(kernels).items()}
    merges, probes, bits = (
        [name for name, family in families.items() if family == wanted]
        for wanted in (Family.MERGE, Family.PROBE, Family.BITS)
    )
    indexed = [name for name, expression in expressions_of(kernels) if expression.indexed]
    off = []
    if indexed or (merges + probes and not bits):
        off.append(TurnedOff("bit matrices", _displacing(merges + probes), "bitsets", False))
    if not probes and (merges or kernels.base == "scalar"):
        reason = _displacing(merges or ["the scalar merges"])
        off.append(TurnedOff("probes", reason, "probes", False))
    if indexed:
        reason = f"they would take the place of the whole rows read by {' and '.join(indexed)}"
        off.append(TurnedOff("pruned lists", reason, "aux", "none"))
    return off


def _displacing(names: list[str]) -> str:
    return f"they would run in place of {' and '.join(names)}"


def counterpart(kernels: KernelSet) -> Counterpart:
    """The same base, with the same techniques off."""
    switches: dict[str, Any] = {each.switch: each.value for each in turned_off(kernels)}
    if kernels.custom:
        switches["interpreting"] = False  # an interpreted plan would hardly call them
    if not is_vectorised(kernels):
        switches["short_merges"] = False
    return Counterpart(kernels.base, switches)


def switches_for(kernels: KernelSet) -> dict[str, Any]:
    """The fields of `Settings` that a set decides."""
    return counterpart(kernels).switches | {"expressions": expressions_of(kernels)}
