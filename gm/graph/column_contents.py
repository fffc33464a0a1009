"""What the first values of a table's columns say of an edge's ends.

The two ends draw on one set of ids, and yet a row seldom has the same id twice.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise
from operator import eq
from typing import Literal, NamedTuple

from gm.graph.labels import label_text

Pair = tuple[int, int]
DATE = (
    r"\d{4}[-/]\d\d?[-/]\d\d?(?:[ T].*)?|\d\d?[-/.]\d\d?[-/.]\d{4}(?: .*)?|\d\d?:\d\d(?::\d\d.*)?"
)
_MISSING = {"", "-", "\\N", "nan", "NaN"}
_MAX_COLUMNS = 30  # pairs of them are compared
# Seconds since 1970 and their thousandths, and dates as 20240131.
_CLOCKS = [(6 * 10**n, 22 * 10**n) for n in (8, 11, 14, 17)] + [(19000101, 20991231)]


class Profile:
    """The first values of one column."""

    def __init__(self, values: Sequence[object]) -> None:
        self.values = [value if type(value) is str else label_text(value) for value in values]
        self.counts = Counter(self.values)
        self.has_gaps = any([self.counts.pop(word, 0) for word in _MISSING])  # noqa: C419
        self.low = self.high = 0.0
        self.kind: Literal["integer", "measure", "text", "empty"] = "empty"
        try:
            numbers = list(map(float, self.counts))
        except ValueError:
            is_measure = re.compile(rf"{DATE}|-?\d+(?:[.,]\d+)?|True|False").fullmatch
            self.kind = "measure" if all(map(is_measure, self.counts)) else "text"
            return
        if numbers:
            self.kind = "integer" if all(map(float.is_integer, numbers)) else "measure"
            self.low, self.high = min(numbers), max(numbers)

    def __len__(self) -> int:
        """How many values differ."""
        return len(self.counts)

    @property
    def may_be_ids(self) -> bool:
        return self.kind in ("integer", "text")

    @property
    def is_clock(self) -> bool:
        return any(start <= self.low <= self.high <= end for start, end in _CLOCKS)

    @property
    def is_rising(self) -> bool:
        """Whether it is in order, as the times of a log and the numbers of its rows are."""
        if self.kind != "integer" or self.has_gaps:
            return False
        return all(before <= after for before, after in pairwise(map(float, self.values)))

    @property
    def is_unique(self) -> bool:
        return len(self) == len(self.values)


class Pairing:
    """Two columns, on trial as the ends."""

    def __init__(self, columns: Sequence[Profile], ends: Pair) -> None:
        self.ends = ends
        self.first, self.second = columns[ends[0]], columns[ends[1]]
        self.rows = len(self.first.values)
        self.common = self.first.counts.keys() & self.second.counts.keys()
        self.shared = len(self.common) / max(1, len(self.first.counts | self.second.counts))

    @property
    def may_be_ids(self) -> bool:
        return self.first.may_be_ids and self.second.may_be_ids

    @cached_property
    def loops(self) -> int:
        return sum(map(eq, self.first.values, self.second.values))

    @cached_property
    def chance_loops(self) -> float:
        """How many rows would hold one value twice, were the columns unrelated."""
        return sum(self.first.counts[x] * self.second.counts[x] for x in self.common) / self.rows

    @property
    def has_few_loops(self) -> bool:
        return 10 * self.loops <= self.rows

    @property
    def avoids_loops(self) -> bool:
        """Whether it has too few loops for chance, which no two attributes would."""
        return bool(self.common) and self.chance_loops >= 7 + 10 * self.loops

    @property
    def range_overlap(self) -> float:
        a, b = self.first, self.second
        if not a.kind == b.kind == "integer":
            return 0
        inner, outer = (
            min(a.high, b.high) - max(a.low, b.low),
            max(a.high, b.high) - min(a.low, b.low),
        )
        return max(0, (inner + 1) / (outer + 1))

    @property
    def is_alike(self) -> bool:
        """Whether the columns may draw on one set, of which a sample shows only a part."""
        if not self.may_be_ids or not self.has_few_loops or len(self.first) + len(self.second) < 4:
            return False
        if min(self.first.low, self.second.low) < 0 or max(len(self.first), len(self.second)) < 3:
            return False
        is_spread = min(len(self.first), len(self.second)) >= 10 and self.range_overlap > 0.7
        return is_spread or self.shared >= (0.02 if self.first.kind == "text" else 0.2)

    @property
    def is_convincing(self) -> bool:
        return self.shared >= 0.25 and self.has_few_loops and 3 * self.loops <= self.chance_loops

    @property
    def repeats_itself(self) -> bool:
        return (
            3 * len(set(zip(self.first.values, self.second.values, strict=False))) < 2 * self.rows
        )


class Verdict(NamedTuple):
    ends: Pair
    strength: Literal["possible", "likely", "sure"]


def better_ends(columns: Sequence[Profile], usual: Pair, among: Sequence[int]) -> Verdict | None:
    """Two columns that look more like the ends than the usual two do."""
    default = Pairing(columns, usual)
    if not default.rows or default.is_convincing:
        return None
    among = [column for column in among if columns[column].may_be_ids][:_MAX_COLUMNS]
    rivals = [Pairing(columns, ends) for ends in combinations(among, 2) if ends != usual]
    rivals = [rival for rival in rivals if rival.is_alike and not rival.first.is_clock]
    # Classes of the ends, such as their teams, are alike too, but are fewer.
    rivals.sort(key=lambda rival: (not rival.common, -min(len(rival.first), len(rival.second))))
    verdicts = [verdict for rival in rivals if (verdict := _compare(default, rival))]
    order = ["sure", "likely", "possible"]
    best = min(verdicts, key=lambda verdict: order.index(verdict.strength), default=None)
    return best or _around_a_relation(columns, default, among)


def _compare(default: Pairing, rival: Pairing) -> Verdict | None:
    """Bipartite lists share no ids either, so the default falls only for a fault of its own."""
    ousted = [
        column
        for column, end in zip((default.first, default.second), default.ends, strict=True)
        if end not in rival.ends
    ]
    kept = len(ousted) == 1
    if not default.common:
        if any(column.is_clock or not column.may_be_ids for column in ousted):
            return Verdict(rival.ends, "sure")
        if kept and default.ends[0] in rival.ends and ousted[0].kind == "text":
            # A relation has fewer words than there are vertices; a rating has fewer than items.
            is_relation = len(ousted[0]) <= len(rival.second)
            if rival.first.kind == "text":
                return Verdict(rival.ends, "sure" if is_relation else "likely")
            is_few = len(ousted[0]) <= max(min(3, len(rival.second) - 1), len(rival.second) / 2)
            if is_few and 3 * rival.loops <= rival.chance_loops:
                return Verdict(rival.ends, "sure" if rival.avoids_loops else "likely")
            return None
        has_key = any(column.is_unique for column in ousted)
        is_varied = len(rival.first.counts | rival.second.counts) > 3
        if rival.first.kind == "text" and (kept or (has_key and is_varied)):
            return Verdict(rival.ends, "sure")
    if rival.first.kind == "text":
        is_better = rival.shared > 3 * default.shared
        return Verdict(rival.ends, "likely" if kept else "possible") if is_better else None
    is_small = all(3 * len(c) <= min(len(rival.first), len(rival.second)) for c in ousted)
    ids = rival.first.counts.keys() | rival.second.counts.keys()
    is_foreign = all(ids.isdisjoint(column.counts) for column in ousted) and not default.common
    is_numbered = ousted[0].is_rising and (ousted[0].is_unique or ousted[-1].is_rising)
    if rival.avoids_loops and not default.avoids_loops and rival.shared > 2 * default.shared:
        if kept:
            return Verdict(rival.ends, "sure" if is_foreign or default.loops else "likely")
        return Verdict(rival.ends, "likely" if is_numbered else "possible")
    if rival.loops > rival.chance_loops / 3 and rival.chance_loops >= 3:
        return None  # as many loops as chance gives
    if is_foreign and default.ends[0] not in rival.ends and not default.range_overlap:
        is_varied = len(ousted[0]) > 1 or not default.second.is_unique
        is_next = rival.ends == (default.ends[1], default.ends[1] + 1) or (
            is_numbered and rival.ends[0] == default.ends[1] + 1
        )
        if rival.rows >= 20 and rival.range_overlap < 0.6:
            return None
        if is_varied and is_next and not rival.loops and ousted[0].is_rising:
            return Verdict(rival.ends, "likely")
        return Verdict(rival.ends, "possible") if is_varied and is_next else None
    is_first_out = kept and default.ends[0] not in rival.ends and ousted[0].is_rising
    is_outside = 2 * len(ids & ousted[0].counts.keys()) < len(ousted[0])
    if (
        is_first_out
        and is_outside
        and not rival.loops
        and rival.shared > max(0.4, 3 * default.shared)
    ):
        return Verdict(rival.ends, "likely")
    if kept and is_small and default.rows >= 20:
        is_poor = default.repeats_itself or default.loops or default.ends[0] in rival.ends
        return Verdict(rival.ends, "likely" if not rival.loops else "possible") if is_poor else None
    return None


def _around_a_relation(
    columns: Sequence[Profile], default: Pairing, among: Sequence[int]
) -> Verdict | None:
    """A few words between two columns of one kind, of which the sample shows no id in both."""
    head, relation = default.first, default.second
    after = [column for column in among if column > default.ends[1]]
    if default.common or relation.kind != "text" or not after:
        return None
    outer = Pairing(columns, (default.ends[0], after[0]))
    tail = outer.second
    if head.kind != tail.kind or 3 * len(relation) > len(tail) or not outer.has_few_loops:
        return None
    if head.kind == "integer" and outer.range_overlap < 0.7:
        return None
    widths = sorted(sum(map(len, column.counts)) / len(column) for column in (head, tail))
    return Verdict(outer.ends, "likely") if widths[1] < 2 * widths[0] else None
