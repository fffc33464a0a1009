"""Reads a set expression, such as `|a & b - c|`. Nothing is evaluated.

expression = "|" chain "|" | chain
chain      = term { ("&" | "-") term }      from left to right
term       = letter | "row" "(" letter ")" | "(" chain ")"
"""

import re
from functools import lru_cache
from string import ascii_lowercase
from typing import NoReturn

from gm.errors import QueryError
from gm.plan.expression import SetExpression, SetOperand

_TOKEN = re.compile(r"\w+|\S")
_LONGEST = 200


@lru_cache(maxsize=256)
def parse_expression(text: str) -> SetExpression:
    return _ExpressionParser(text).expression()


class _ExpressionParser:
    def __init__(self, text: str) -> None:
        self._text, self._waiting = text, ["", *reversed(_TOKEN.findall(text[:_LONGEST]))]

    def expression(self) -> SetExpression:
        if len(self._text) > _LONGEST:
            self._fail(f"it is longer than {_LONGEST} characters")
        counted = self._takes("|")
        operands = self._chain()
        if self._waiting[-1] == "|" and len(self._waiting) > 2:
            if self._waiting[-2] in ("&", "-"):
                self._fail("bars go around the whole expression, and nothing follows them")
            self._fail("no plan holds a union; bars go around the whole expression, for its size")
        if counted:
            self._expect("|", "&, - or the closing |")
        self._expect("", "the end" if counted else "&, - or the end")
        names = [operand.name for operand in operands]
        if len(names) < 2:
            self._fail("it needs at least two operands")
        if repeated := [name for name in names if names.count(name) > 1]:
            self._fail(f"{repeated[0]} appears twice, and each operand needs its own letter")
        return SetExpression(tuple(operands), counted)

    def _chain(self) -> list[SetOperand]:
        operands = self._term()
        while self._waiting[-1] in ("&", "-"):
            kept, term = self._waiting.pop() == "&", self._term()
            if not kept and len(term) > 1:
                self._fail("a plan subtracts only single operands, as in a - b - c")
            operands += term if kept else [term[0]._replace(kept=False)]
        return operands

    def _term(self) -> list[SetOperand]:
        if self._takes("("):
            operands = self._chain()
            if self._waiting[-1] == "|" and self._waiting[-2] not in ("", ")"):
                self._fail("no plan holds a union; write a - (b | c) as a - b - c")
            self._expect(")", "&, - or )")
            return operands
        if not self._takes("row"):
            return [SetOperand(self._letter())]
        self._expect("(", "( after row")
        name = self._letter()
        self._expect(")", f") after row({name}")
        return [SetOperand(name, row=True)]

    def _letter(self) -> str:
        if len(self._waiting[-1]) != 1 or self._waiting[-1] not in ascii_lowercase:
            self._unexpected("an operand, which is one letter from a to z")
        return self._waiting.pop()

    def _takes(self, token: str) -> bool:
        if found := self._waiting[-1] == token:
            self._waiting.pop()
        return found

    def _expect(self, token: str, wanted: str) -> None:
        if not self._takes(token):
            self._unexpected(wanted)

    def _unexpected(self, wanted: str) -> NoReturn:
        found = repr(self._waiting[-1]) if self._waiting[-1] else "the end"
        self._fail(f"expected {wanted}, but found {found}")

    def _fail(self, problem: str) -> NoReturn:
        raise QueryError(f"cannot read the set expression {self._text!r:.60}: {problem}")
