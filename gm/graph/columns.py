"""Which columns of a table hold an edge's ends, going by their names and their first values."""

import re
from collections.abc import Sequence
from itertools import combinations

from gm.errors import GraphError
from gm.graph.column_contents import Pair, Pairing, Profile, Verdict, better_ends
from gm.graph.column_names import NamedPair, is_attribute, is_index, named_ends, named_pairs, plain
from gm.notes import note

__all__ = [
    "SAMPLE_ROWS",
    "Column",
    "choose_ends",
    "find_column",
    "follow",
    "is_key",
    "named_ends",
    "plain",
]

Column = str | int
SAMPLE_ROWS = 2000
"""How many values of each column are worth comparing."""
_KEY = re.compile(r"(?i:[\W_]id)$|[a-z]I[dD]$")
_MAX_KEYS = 30


def choose_ends(
    names: Sequence[object],
    where: str,
    option: str,
    sample: Sequence[Sequence[object]] | None = None,
) -> Pair:
    """The source and target columns. `sample` holds the first values of each column."""
    if len(names) < 2:
        raise GraphError(f"{where} needs a source and a target column, but has only {list(names)}")
    ends = named_ends(names)
    if len(names) == 2:
        return ends or next((pair.ends for pair in named_pairs(names)), (0, 1))
    others = [i for i, name in enumerate(names) if not is_attribute(name)]
    while len(others) > 2 and is_index(names[others[0]]):
        del others[0]
    usual = (others[0], others[1]) if len(others) >= 2 else (0, 1)
    if ends == usual and plain(names[usual[0]]) != "start":
        return usual
    columns = [Profile(values[:SAMPLE_ROWS]) for values in sample or [()] * len(names)]
    pairs = _ranked(named_pairs(names), columns, usual)
    if ends and not _is_misnamed(Pairing(columns, ends), names, columns, pairs, usual):
        return ends
    if pairs := [pair for pair in pairs if pair.ends != ends]:
        ends = pairs[0].ends
        is_sure = len(pairs) == 1 and (pairs[0].has_roles or pairs[0].names_ids or ends == usual)
        if twins := _finer_twins(names, columns, ends):
            return follow(Verdict(twins, "likely"), ends, names, where, option)
    else:
        verdict = better_ends(columns, usual, others)
        if not verdict or verdict.strength == "possible":
            verdict = _by_keys(names, columns, usual) or verdict
        if verdict:
            return follow(verdict, usual, names, where, option)
        ends, is_sure = usual, len(others) == 2
    if not is_sure:
        note(
            f"{where}: took the columns {names[ends[0]]!r} and {names[ends[1]]!r} for source and "
            f"target; {option} chooses others"
        )
    return ends


def follow(verdict: Verdict, usual: Pair, names: Sequence[object], where: str, option: str) -> Pair:
    """Take the pair that the values point to, ask, or keep the usual one, as the evidence goes."""
    better, first = (_spelled(ends, names, option) for ends in (verdict.ends, usual))
    if verdict.strength == "likely":
        raise GraphError(
            f"{where}: the first columns may not be the ends of its edges, since two others look "
            f"like one set of ids; pass {better}, which is likelier, or else {first}"
        )
    if verdict.strength == "sure":
        note(f"{where}: took {better}, which hold one set of ids; that option chooses others")
        return verdict.ends
    note(f"{where}: took {first}, though {better} also look like the ends of its edges")
    return usual


def _spelled(ends: Pair, names: Sequence[object], option: str) -> str:
    """The option that chooses these columns."""
    source, target = (
        names[end] if names.count(names[end]) == 1 and names[end] else end for end in ends
    )
    if option == "columns=":
        return f"columns=({source!r}, {target!r})"
    return f"source={source!r}, target={target!r}"


def _ranked(pairs: list[NamedPair], columns: list[Profile], usual: Pair) -> list[NamedPair]:
    """The pairs that their values allow, best first."""
    default = Pairing(columns, usual)
    keys = {}
    for pair in pairs[:200]:
        values = Pairing(columns, pair.ends)
        if values.rows and pair.ends != usual:
            if not pair.names_ids and (not values.may_be_ids or values.first.is_clock):
                continue
            if default.is_convincing and not (values.is_alike and pair.has_roles):
                continue
        is_telling = pair.has_roles or pair.names_ids or pair.ends == usual
        if not is_telling and not (values.is_alike and not pair.shared):
            continue
        # A cell's id recurs where its synapse's does not, and its class makes loops.
        keys[pair] = (
            values.first.has_gaps or values.second.has_gaps,
            not values.has_few_loops,
            not (values.common or "root" in pair.shared),
            not {"root", "id"} & set(pair.shared) and not default.is_convincing,
            "root" not in pair.shared,
        )
    return sorted(keys, key=keys.__getitem__)


def _finer_twins(names: Sequence[object], columns: list[Profile], ends: Pair) -> Pair | None:
    """In `From Bank, Account, To Bank, Account`, the named pair only groups the ends."""
    twins = ends[0] + 1, ends[1] + 1
    if max(twins) >= len(names):
        return None
    first, second = (plain(str(names[twin]).removesuffix(".1")) for twin in twins)
    values = Pairing(columns, twins)
    is_finer = values.is_alike and 2 * len(values.first) > 3 * len(columns[ends[0]])
    return twins if first == second and is_finer else None


def is_key(name: object) -> bool:
    """Whether a column is named as `user_id` and `userId` are."""
    return bool(_KEY.search(str(name)))


def _by_keys(names: Sequence[object], columns: list[Profile], usual: Pair) -> Verdict | None:
    """Two columns such as `employee_id` and `manager_id`, if they alone hold one set of ids."""
    default = Pairing(columns, usual)
    if default.common or default.range_overlap:
        return None
    keys = [i for i, name in enumerate(names) if is_key(name)][:_MAX_KEYS]
    rivals = [Pairing(columns, ends) for ends in combinations(keys, 2)]
    found = [r for r in rivals if r.is_alike and r.shared >= 0.25 and not r.loops]
    if len(found) != 1:
        return None
    # Users and items that are each numbered from 1 share their numbers too.
    is_sure = found[0].first.kind == "text" or found[0].avoids_loops
    return Verdict(found[0].ends, "sure" if is_sure else "possible")


def _is_misnamed(
    named: Pairing,
    names: Sequence[object],
    columns: list[Profile],
    pairs: list[NamedPair],
    usual: Pair,
) -> bool:
    """Whether `start` and `end` are times, or `source` is where the data came from."""
    word = plain(names[named.ends[0]])
    if named.is_convincing and (named.ends == usual or word != "start"):
        return False
    rivals = [Pairing(columns, pair.ends) for pair in pairs if pair.ends != named.ends]
    default = Pairing(columns, usual)
    is_time = not named.may_be_ids or (named.first.is_clock and named.second.is_clock)
    if word in ("start", "from") and named.rows and is_time:
        return bool(rivals) or default.is_alike or (word == "start" and not named.may_be_ids)
    if word == "start" and named.ends != usual:
        return bool(rivals) or default.is_convincing
    return not named.common and any(
        rival.is_alike and 3 * len(named.first) <= len(rival.first) for rival in rivals
    )


def find_column(column: Column, names: Sequence[object], where: str) -> int:
    """The place of a column given by its name, or by its number from 0."""
    if column in names:
        return names.index(column)
    alike = [i for i, name in enumerate(names) if name and plain(name) == plain(column)]
    if isinstance(column, str) and len(alike) == 1:
        return alike[0]
    if str(column).isdecimal() and int(column) < len(names):
        return int(column)
    known = f"its columns are {list(names)}, or " if any(names) else "its columns are "
    raise GraphError(f"{where} has no column {column!r}; {known}0 to {len(names) - 1} by number")
