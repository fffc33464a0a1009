"""`frozen` is held to what the standard library does."""

import inspect
import pickle
from dataclasses import FrozenInstanceError, asdict, dataclass, field, replace

import pytest

from gm.frozen import frozen
from gm.plan import ir

STANDARD = dataclass(frozen=True)


def observed(decorate):
    @decorate
    class Base:
        set: int

    @decorate
    class Derived(Base):
        note: str = field(default="", compare=False)
        hidden: tuple = field(default_factory=tuple, repr=False)

        def __post_init__(self):
            checked.append(self.set)

    checked = []
    values = [Base(1), Base(1), Base(2), Derived(1), Derived(1, "x"), Derived(1, hidden=(2,))]
    values.append(replace(values[-1], set=3))
    for value in values:
        with pytest.raises(FrozenInstanceError):
            value.set = 0
        with pytest.raises(FrozenInstanceError):
            del value.set
    return (
        [(repr(value), asdict(value), list(vars(value))) for value in values],
        [a == b for a in values for b in values],
        len(set(values)),
        checked,
        Derived.__match_args__,
        list(inspect.signature(Derived).parameters),
    )


def test_it_behaves_as_a_frozen_dataclass():
    assert observed(frozen) == observed(STANDARD)


def test_without_eq_identity_decides():
    @frozen(eq=False)
    class Thing:
        number: int

    assert len({Thing(1), Thing(1)}) == 2


def test_its_classes_are_pickled_and_extended_as_usual():
    @STANDARD
    class Tagged(ir.Var):
        tag: int

    assert pickle.loads(pickle.dumps(ir.Var(ir.INT, "a"))) == ir.Var(ir.INT, "a")
    assert Tagged(ir.INT, "a", 1) != Tagged(ir.INT, "b", 1)
