"""Reads the text syntax of patterns.

pattern  = [chain] {("," | newline) [chain]}
chain    = vertex {operator vertex}
vertex   = word [":" labels]
operator = "-" | "->" | "<-" | "<->" | "!-" | "!->" | ("-" | "<-") "[" labels "]" ("-" | "->")
labels   = (word | quoted) {"|" (word | quoted)}
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from gm.errors import PatternError
from gm.frontend.pattern.constraints import Kind, Labels
from gm.frontend.pattern.spec import WORD, Spec, SpecBuilder, labels_from

MAX_TEXT = 100_000

_BLANK = re.compile(r"[^\S\n]*(#.*)?")
_OPERATOR = re.compile(r"<?-(?=\s*\[)|<?->?|!->?")
_CLOSER = re.compile(r"->?")
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_QUOTING_HELP = 'put a label in double quotes unless it is all letters, digits and _, as in "x.y"'
_OPERATOR_HELP = "join vertices with -, ->, <-, <->, !- or !->, and put a comma between chains"
_EXCERPT_REACH = 36


def parse(text: str) -> Spec:
    return _Parser(text).pattern()


def check_length(text: str) -> None:
    if len(text) > MAX_TEXT:
        raise PatternError(
            f"the text of a pattern has at most {MAX_TEXT:,} characters, not {len(text):,}; "
            "check that this is the pattern and not the graph"
        )


class _Parser:
    """Recursive descent. Between tokens, `_at` is past any blanks and comment."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._draft = SpecBuilder()
        self._at = 0
        self._move_to(0)

    def pattern(self) -> Spec:
        while self._next:
            if not (self._skip(",") or self._skip("\n")):
                self._chain()
        return self._draft.spec()

    def _chain(self) -> None:
        left = self._vertex()
        while self._next not in ("", ",", "\n"):
            start = self._at
            operator, labels = self._operator()
            right = self._vertex()
            with self._blaming(start):
                if operator.startswith("<"):
                    self._draft.relate(right, Kind.ARC, left, labels)
                if operator != "<-":
                    self._draft.relate(left, Kind(operator.removeprefix("<")), right, labels)
            left = right

    def _vertex(self) -> str:
        start = self._at
        name = self._take(WORD)
        if not name:
            raise self._expected("a vertex", "name it with letters, digits and _, as in a-b")
        labels = self._labels() if self._skip(":") else ()
        if labels and self._next in (".", "/", "'", "+"):
            raise self._expected("the end of the label", _QUOTING_HELP)
        with self._blaming(start):
            self._draft.vertex(name, labels)
        return name

    def _operator(self) -> tuple[str, Labels]:
        """The operator as it would be written without its labels, and those labels."""
        operator = self._take(_OPERATOR)
        if not operator:
            raise self._expected("an edge or a comma", _OPERATOR_HELP)
        if self._next != "[":
            return operator, ()
        if operator.startswith("!"):
            raise self._error(f"{operator} takes no label; remove it to forbid any edge", self._at)
        if operator.endswith(">"):
            raise self._error("the label goes inside the arrow; write a-[x]->b", self._at)
        self._skip("[")
        labels = self._labels()
        if not self._skip("]"):
            raise self._expected("]", f"close the bracket, and {_QUOTING_HELP}")
        closer = self._take(_CLOSER)
        if not closer:
            raise self._expected("- or ->", "write a-[x]-b or a-[x]->b")
        return operator.removesuffix("-") + closer, labels

    def _labels(self) -> Labels:
        labels = [self._label()]
        while self._skip("|"):
            labels.append(self._label())
        return labels_from(labels)

    def _label(self) -> str:
        start = self._at
        if word := self._take(WORD):
            return word
        if self._next != '"':
            raise self._expected("a label", _QUOTING_HELP)
        quoted = self._take(_QUOTED)
        if not quoted:
            raise self._error('this quote is never closed; end the label with "', start)
        try:
            return str(json.loads(quoted, strict=False))
        except json.JSONDecodeError as error:
            message = r"unknown escape; write \\ for a backslash and \" for a quote"
            raise self._error(message, start + error.pos) from None

    @property
    def _next(self) -> str:
        return self._text[self._at : self._at + 1]

    def _move_to(self, position: int) -> None:
        blank = _BLANK.match(self._text, position)
        self._at = blank.end() if blank else position

    def _skip(self, character: str) -> bool:
        if found := self._next == character:
            self._move_to(self._at + 1)
        return found

    def _take(self, token: re.Pattern[str]) -> str:
        """The token if it comes next, or else the empty string."""
        found = token.match(self._text, self._at)
        if not found:
            return ""
        self._move_to(found.end())
        return found.group()

    @contextmanager
    def _blaming(self, position: int) -> Iterator[None]:
        try:
            yield
        except PatternError as error:
            raise self._error(str(error), position) from None

    def _expected(self, wanted: str, advice: str) -> PatternError:
        found = {"": "the end", "\n": "the end of the line"}.get(self._next, repr(self._next))
        return self._error(f"expected {wanted} but found {found}; {advice}", self._at)

    def _error(self, message: str, position: int) -> PatternError:
        lines = self._text.split("\n")
        row = self._text.count("\n", 0, position)
        column = position - self._text.rfind("\n", 0, position) - 1
        place = f"line {row + 1}, column {column + 1}" if len(lines) > 1 else f"column {column + 1}"
        start = max(column - _EXCERPT_REACH, 0)
        excerpt = lines[row][start : column + _EXCERPT_REACH]
        shown = "".join(character if character.isprintable() else " " for character in excerpt)
        caret = " " * (column - start) + "^"
        return PatternError(f"{place} of the pattern: {message}\n    {shown}\n    {caret}")
