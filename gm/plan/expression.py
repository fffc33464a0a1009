"""What a user's kernel computes, as data."""

from typing import NamedTuple


class SetOperand(NamedTuple):
    name: str
    """One letter."""
    kept: bool = True
    """The result lies within it. Otherwise it is subtracted."""
    row: bool = False
    """It is a whole row of the graph, and comes with the user's index."""

    def __str__(self) -> str:
        return f"row({self.name})" if self.row else self.name


class SetExpression(NamedTuple):
    """The members of all the operands that are kept, and of none of the others."""

    operands: tuple[SetOperand, ...]
    """In the order of the kernel's arguments. The first is kept."""
    counted: bool
    """The kernel gives only the size."""

    @property
    def indexed(self) -> bool:
        return any(operand.row for operand in self.operands)

    @property
    def leading(self) -> SetOperand:
        """The operand that the others narrow down: a list, if one is kept."""
        return min((each for each in self.operands if each.kept), key=lambda each: each.row)

    def __str__(self) -> str:
        return self.spelled([str(operand) for operand in self.operands])

    def spelled(self, names: list[str]) -> str:
        """With these in place of its operands."""
        text = names[0]
        for operand, name in zip(self.operands[1:], names[1:], strict=True):
            text += f" {'&' if operand.kept else '-'} {name}"
        return f"|{text}|" if self.counted else text
