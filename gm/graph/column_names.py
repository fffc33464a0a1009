"""What the names of a table's columns say of an edge's ends."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple


def _pairs(text: str) -> list[tuple[str, str]]:
    return [(pair.partition("/")[0], pair.partition("/")[2]) for pair in text.split()]


_ENDS = _pairs(
    "source/target source/destination source/dest source/sink src/dst src/dest src/tgt src/trg "
    "src/target from/to origin/destination origin/dest sender/receiver sender/recipient pre/post "
    "parent/child subject/object head/tail start/end"
)
_ROLES = _ENDS + _pairs(
    "orig/dest orig/resp sender/recipients presynaptic/postsynaptic presyn/postsyn subj/obj "
    "upstream/downstream departure/arrival dep/arr payer/payee buyer/seller caller/callee "
    "follower/followee follower/followed citing/cited bait/prey regulator/target tf/target "
    "rater/ratee lender/borrower exporter/importer ego/alter"
)
_UNORDERED = _pairs("1/2 a/b i/j u/v x/y left/right first/second home/away winner/loser")
_MARKS = sorted({mark for pair in _ROLES for mark in pair})
_THIRD = {"1": "3", "a": "c", "i": "k", "x": "z", "first": "third"}
_NOUNS = "node|vertex|id|user|name|gene|protein"
_IDENTIFIER = f"{_NOUNS}|interactor|participant|entity|account|author|person|symbol|root"
_MEASURE = (
    "time|timestamp|ts|date|datetime|day|month|year|at|lat|latitude|lon|lng|long|longitude|x|y|z|"
    "position|pos|score|weight|size|count|amount|balance|bal|type|class|label|port|p|taxid|taxon|"
    "organism|age|sex|gender|degree|bytes|delay|price|role|roles|alias|synonyms|alt"
)
_MAX_NAMES = 5000  # a wider header is a matrix's
_INDEX = "|#|unnamed0|index|idx|id|no|nr|row|rowid|key|edge|edgeid|eid|indexlevel0"
_ATTRIBUTE = "weight|w|value|count|score|time|timestamp|ts|date|year|type|label|relation|predicate"


class NamedPair(NamedTuple):
    """Two columns whose names differ only as those of two ends do."""

    ends: tuple[int, int]
    has_roles: bool
    """Whether they differ as `from` and `to` do, and not just as 1 and 2."""
    shared: tuple[str, ...]
    """The other words of the names."""

    @property
    def names_ids(self) -> bool:
        return any(re.fullmatch(f"(?:{_IDENTIFIER})+", word) for word in self.shared)


def plain(name: object) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def is_index(name: object) -> bool:
    return bool(re.fullmatch(_INDEX, plain(name)))


def is_attribute(name: object) -> bool:
    return bool(re.fullmatch(_ATTRIBUTE, plain(name)))


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The source and target columns, if their names say that and no more."""
    names = names[:_MAX_NAMES]
    stems = [re.sub(f"^(?:{_NOUNS})++|(?:{_NOUNS})+$", "", plain(name)[:99]) for name in names]
    for source, target in _ENDS:
        if source in stems and target in stems:
            return _best(names, stems, source), _best(names, stems, target)
    numbered = [re.fullmatch(f"((?:{_NOUNS})+)([12ab])", plain(name)) for name in names]
    keys = [match.groups() if match else ("", "") for match in numbered]
    for column, (noun, number) in enumerate(keys):
        if number in ("1", "a") and (second := (noun, "2" if number == "1" else "b")) in keys:
            return column, keys.index(second)
    return None


def _best(names: Sequence[object], stems: list[str], stem: str) -> int:
    """Of `source_name`, `source_id` and `source`, the shortest."""
    columns = [column for column, other in enumerate(stems) if other == stem]
    return min(columns, key=lambda column: len(plain(names[column])))


def named_pairs(names: Sequence[object]) -> list[NamedPair]:
    """Every pair such as `pre_root_id` and `post_root_id`, less those of times and measures."""
    columns: dict[str, dict[tuple[str, ...], int]] = {}
    for column, name in enumerate(names[:_MAX_NAMES]):
        for mark, shared in _readings(name):
            columns.setdefault(mark, {}).setdefault(shared, column)
    pairs: dict[tuple[int, int], NamedPair] = {}
    for first, second in _ROLES + _UNORDERED:
        for shared, source in columns.get(first, {}).items():
            target = columns.get(second, {}).get(shared, source)
            is_series = shared in columns.get(_THIRD.get(first, ""), {})
            is_measure = any(re.fullmatch(_MEASURE, word) for word in shared)
            if target != source and not is_series and not is_measure:
                has_roles = (first, second) in _ROLES
                ends = (source, target) if has_roles or source < target else (target, source)
                pairs.setdefault(ends, NamedPair(ends, has_roles, shared))
    return sorted(pairs.values())


def _readings(name: object) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each word of a name that may tell one end from the other, with the remaining words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)[:99]).casefold()
    words = re.findall(r"[^\W\d_]+|\d+", spaced)
    for place, word in enumerate(words):
        yield word, (*words[:place], *words[place + 1 :])
    if len(words) == 1:  # run together, as in srcip
        for mark in _MARKS:
            if words[0] != mark and (words[0].startswith(mark) or words[0].endswith(mark)):
                yield mark, (words[0].replace(mark, "", 1),)
