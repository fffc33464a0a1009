"""All that gm knows about one set operation."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from inspect import getdoc, signature
from typing import Any

from gm.frozen import frozen
from gm.kernels.trial_cases import Case, Cases
from gm.plan import ir
from gm.plan.builder import Builder


class Family(Enum):
    """The technique that an operation belongs to."""

    MERGE = auto()
    SEARCH = auto()
    PROBE = auto()
    BITS = auto()


@frozen(eq=False)
class Operation:
    """Calling one makes a call in the loop IR."""

    signature: ir.Signature
    family: Family
    meaning: str
    reference: Callable[..., Any]
    """In NumPy. It takes some of the kernel's arguments, by their names."""
    cases: Cases
    price: Callable[..., float]
    """Nanoseconds, given the price list and the sizes of the operands."""
    body: Callable[..., ir.Expr | None]
    """Takes a `Builder` and the arguments, writes the default body, and returns its result."""
    inline: bool = False
    """It gains from knowing its arguments, and is short."""
    core: bool = False
    """A backend without `supplies` has it. No operation that is added can be one of these."""

    def __call__(self, *arguments: ir.Operand) -> ir.Call:
        return self.signature(*arguments)

    @property
    def name(self) -> str:
        return self.signature.name

    @cached_property
    def default(self) -> ir.Function:
        """An ordinary function that does the kernel's work, for backends that do not."""
        name, parameters = f"default_{self.name}", dict(self.signature.parameters)
        code = Builder(name, self.signature.returns, **parameters)
        if (result := self.body(code, *code.parameters)) is not None:
            code.returns(result)
        return ir.Function(replace(code.signature, pure=self.signature.pure), code.finish().body)

    def expected(self, case: Case) -> Any:
        return self.reference(**{name: case[name] for name in self._read or case})

    @cached_property
    def _read(self) -> list[str]:
        """Empty if the reference takes whatever it is given."""
        parameters = signature(self.reference).parameters
        return [name for name, each in parameters.items() if each.kind != each.VAR_KEYWORD]


CATALOGUE: dict[str, Operation] = {}
"""The built-in operations. A default body may call those that come before it."""


def kernel(name: str, returns: ir.Type, parameters: dict[str, ir.Type]) -> ir.Signature:
    return ir.Signature(name, tuple(parameters.items()), returns, "kernel", "out" not in parameters)


def operation(
    returns: ir.Type, parameters: dict[str, ir.Type], **facts: Any
) -> Callable[[Callable[..., Any]], Operation]:
    """Decorates an operation's reference, which has its name and says what it means."""

    def record(reference: Callable[..., Any]) -> Operation:
        name, meaning = reference.__name__, getdoc(reference) or ""
        reference.__module__ = "gm.kernels.reference"  # where pickle finds it
        CATALOGUE[name] = Operation(
            kernel(name, returns, parameters), meaning=meaning, reference=reference, **facts
        )
        return CATALOGUE[name]

    return record
