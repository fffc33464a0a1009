"""A derivation of a count."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import field
from fractions import Fraction
from functools import cached_property

from gm.frozen import frozen
from gm.plan.plan import Formula, Plan, Term
from gm.plan.shape import Shape


@frozen(eq=False)
class Derivation:
    """The mappings of a shape: what `plan` counts, if there is one, plus multiples of others."""

    shape: Shape
    plan: Plan | None
    others: Mapping["Derivation", int] = field(default_factory=dict)
    method: str = ""

    @cached_property
    def terms(self) -> dict["Derivation", int]:
        """The derivations that have a plan, each with its coefficient."""
        total = Counter({self: 1} if self.plan else {})
        for other, times in self.others.items():
            for derivation, coefficient in other.terms.items():
                total[derivation] += times * coefficient
        return {derivation: coefficient for derivation, coefficient in total.items() if coefficient}

    @cached_property
    def methods(self) -> tuple[str, ...]:
        found = [self.method, *(method for other in self.others for method in other.methods)]
        return tuple(dict.fromkeys(filter(None, found)))

    def formula(self, divisor: int) -> Formula:
        terms = (
            Term(
                Fraction(times * derivation.plan.schedule.symmetry, divisor),
                derivation.plan,
                derivation.shape,
            )
            for derivation, times in self.terms.items()
            if derivation.plan
        )
        return Formula(tuple(terms), self.methods)
