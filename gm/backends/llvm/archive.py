"""Functions that are compiled on demand, and kept together in one entry of the cache."""

import marshal
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from gm.backends.llvm import cache, compiler


class ArchiveMember(NamedTuple):
    """The functions that were first wanted together. It imports none from another member."""

    exports: list[str]
    imports: list[str]
    code: bytes


class Archive:
    """Callers hold the compiler's lock."""

    def __init__(
        self,
        key: str,
        build: Callable[[list[str]], ArchiveMember],
        resolve: Callable[[Collection[str]], Mapping[str, int]],
    ) -> None:
        """`resolve` finds the addresses of a member's imports."""
        self.key, self._build, self._resolve = key, build, resolve
        self._members: list[ArchiveMember] = []
        self._addresses: dict[str, int] = {}
        self._loaded: list[compiler.Linked] = []

    def addresses(self, names: Collection[str]) -> dict[str, int]:
        if self._absent(names):
            # Another process may have added them. If two add at once, one's work is done again.
            entry = cache.read(self.key)
            stored = [ArchiveMember(*member) for member in marshal.loads(entry)] if entry else []
            self._members += [member for member in stored if self._absent(member.exports)]
        if absent := self._absent(names):
            self._members.append(self._build(absent))
            cache.write(self.key, marshal.dumps([tuple(member) for member in self._members]))
        for exports, imports, code in self._members:
            if any(name in names and name not in self._addresses for name in exports):
                self._loaded.append(compiler.link(code, self._resolve(imports), exports))
                self._addresses |= self._loaded[-1].addresses
        return {name: self._addresses[name] for name in names}

    def _absent(self, names: Collection[str]) -> list[str]:
        return sorted(set(names).difference(*(member.exports for member in self._members)))
