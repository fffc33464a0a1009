"""A program that is written only if something reads it."""

from collections.abc import Callable

from gm.plan.ir import Function, Program


class DeferredProgram(Program):
    """Equal fingerprints mean equal programs, so a backend may keep its translation under one."""

    fingerprint: str
    _write: Callable[[], Program]

    def __init__(
        self, fingerprint: str, routines: tuple[Function, ...], write: Callable[[], Program]
    ) -> None:
        """`write` gives the same program each time."""
        vars(self).update(fingerprint=fingerprint, routines=routines, _write=write)

    @property
    def functions(self) -> tuple[Function, ...]:
        return self._write().functions
