"""The identities between counts that one question has used. They hold on every graph."""

from collections.abc import Callable, Hashable, Iterable, Mapping

from gm.plan.shape import Shape

Sum = tuple[tuple[Shape, int], ...]
Known = tuple[tuple[Hashable, ...], Sum | None]


class Identities:
    def __init__(self, known: Iterable[Known] = ()) -> None:
        self._sums = dict(known)
        self.new_terms = 0
        """In the sums that were not known."""

    @property
    def known(self) -> tuple[Known, ...]:
        return tuple(self._sums.items())

    def of(
        self, derive: Callable[..., Mapping[Shape, int] | None], *given: Hashable
    ) -> Mapping[Shape, int] | None:
        """What one of this package's functions gives."""
        key = derive.__name__, *given
        if key not in self._sums:
            parts = derive(*given)
            self._sums[key] = None if parts is None else tuple(parts.items())
            self.new_terms += len(parts or ())
        found = self._sums[key]
        return None if found is None else dict(found)
