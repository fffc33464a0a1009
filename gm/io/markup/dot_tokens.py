"""The tokens of Graphviz's DOT language."""

import re

from gm.errors import GraphError
from gm.io.markup.streaming import Scanner
from gm.io.source import ByteSource

ID, END = "an id", "the end"
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
# Graphviz takes a no-break space for a letter, which makes a vertex that nobody can see.
_LETTER = r"[^\s\x00-@\[-^`{-\x7f]"
_TOKEN = re.compile(
    rf"""(?: [ \t\n\f\v]++ | //.*+ | \#.*+ | /\*(?:[^*]++|\*(?!/))*+(?:\*/)? )*+
    (?: (?P<mark> -- | -> | [][{{}};,=:+] )
      | (?P<word> -? (?: {_LETTER} | [0-9.] | -(?![->]) )++ )
      | (?P<quoted> " (?: [^"\\]++ | \\(?s:.)? )*+ (?P<closed>")? )
      | (?P<html> < (?: [^<>]++ | < (?: [^<>]++ | <[^<>]*+>? )*+ >? )*+ >? )
      | (?P<other> . )
      | \Z )""",
    re.VERBOSE,
)
_PLAIN = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9])*+|-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ESCAPED = {'"': '"', "\n": ""}


class DotTokens:
    """The next token: its kind, which is a mark, a keyword, `ID` or `END`, and its text."""

    def __init__(self, source: ByteSource, encoding: str | None) -> None:
        self._scanner = Scanner(source, encoding, _TOKEN)
        self._matches = iter(self._scanner)
        self.kind = self.text = ""
        self.advance()

    def advance(self) -> None:
        self._match = match = next(self._matches)
        group = match.lastgroup
        self.text = text = match[group] if group else ""
        if group == "mark":
            self.kind = text
        elif group == "word":
            self.kind = text.lower() if text.lower() in _KEYWORDS else ID
            # Graphviz would split such a word into several vertices.
            if not (text.isidentifier() or text.isdecimal() or _PLAIN.fullmatch(text)):
                raise self.invalid(f"{text!r:.40} needs quotes to be one id")
        elif group == "quoted" and match["closed"]:
            self.kind, self.text = ID, text[1:-1]
            if "\\" in text:
                self.text = _ESCAPE.sub(lambda pair: _ESCAPED.get(pair[1], pair[0]), self.text)
        elif group == "html" and text.count("<") == text.count(">"):
            self.kind, self.text = ID, text[1:-1]
        elif group:
            raise self.invalid(
                f"{text!r:.40} is " + ("stray" if group == "other" else "not closed")
            )
        else:
            self.kind = END

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(kind if kind == ID else repr(kind))

    def take_id(self) -> str:
        """An id, which may be several strings joined by +."""
        if self.kind != ID:
            raise self.unexpected(ID)
        parts = [self.text]
        self.advance()
        while self.accept("+"):
            parts.append(self.text)
            self.expect(ID)
        return "".join(parts)

    def place(self) -> str:
        return self._scanner.place(self._match.start(self._match.lastgroup or 0))

    def unexpected(self, expected: str) -> GraphError:
        found = "it ends" if self.kind == END else f"{self.text!r:.40} stands"
        return self.invalid(f"{found} where {expected} should be")

    def invalid(self, why: str) -> GraphError:
        return GraphError(f"{self.place()} is not valid DOT ({why}); correct it")
