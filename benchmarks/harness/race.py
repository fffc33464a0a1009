"""Times gm and its rivals in turn, and checks their answers against each other."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import NamedTuple

from benchmarks.harness.figures import exactly, over
from benchmarks.harness.records import Row
from benchmarks.peers import Job, Outcome, Peer, Status

_LONGEST_REASON = 80
_MOST_RUNS = 15
_REPEATING_SECONDS = 1.0
_SHORT_SECONDS = 3.0


class Timed(NamedTuple):
    seconds: float
    answer: int | None
    """None if it was stopped after `seconds`."""
    setting: str = ""
    run_seconds: float | None = None
    """Of a peer: the part of `seconds` that is not planning or compiling."""


def run_of(name: str) -> str:
    """The name of the figure that leaves out planning and compiling."""
    return f"{name} run"


Contender = Callable[[], Timed]


class Patience(NamedTuple):
    """A rival gets `times` gm's time, but from `least` to `most` seconds."""

    times: float
    least: float
    most: float = math.inf

    def limit(self, seconds: float, cap: float) -> float:
        return min(max(self.times * seconds, self.least), self.most, cap)


def to_settle(ratio: float, least: float, most: float = math.inf) -> Patience:
    """A little more than it takes to show that gm is `ratio` times as fast."""
    return Patience(1.3 * ratio, least, most)


@dataclass(frozen=True)
class Rival:
    peer: Peer
    job: Job
    patience: Patience
    tries: int = 2
    """How many settings to time, not counting those that fail or count wrongly.

    The job's own setting comes first.
    """
    thorough: bool = False
    """Try further settings even after a long run."""
    start_seconds: float = 0
    """Added to its whole time."""


def race(
    row: Row,
    ours: Mapping[str, Contender],
    rivals: Sequence[Rival] = (),
    expected: int | None = None,
    cap: float = math.inf,
) -> None:
    """Fill the row with the best time of each variant of gm and of each rival."""
    turns = _Turns(ours)
    runs = turns.runs
    answer = next((run.answer for (run,) in runs.values() if run.answer is not None), None)
    if answer is not None:
        row.check(answer, "the expected counts", expected)
    # A first run pays for cold caches, and so would stretch the rivals' limits.
    turns.repeat(2, _SHORT_SECONDS)
    slowest = max(min(run.seconds for run in each) for each in runs.values())
    truth, disputed = answer if expected is None else expected, False
    for rival in rivals:
        limit = rival.patience.limit(slowest, cap)
        best, miscounted = _best_setting(row, rival, truth, limit)
        disputed |= miscounted
        if best:
            turns.add(rival.peer.name, partial(_again, rival, best, limit), best)
            row.checked_by += [rival.peer.name] * (answer is not None and best.answer == answer)
    # gm against itself gives ratios near their targets, which takes more runs to settle.
    turns.repeat(_MOST_RUNS, _REPEATING_SECONDS * (1 if rivals else 2))
    record(row, runs)
    answers = {run.answer for name in ours for run in runs[name]} - {None}
    if len(answers) > 1:
        row.problem = f"gm's own runs disagree: {', '.join(sorted(map(str, answers)))}"
    elif disputed and not row.checked_by:
        row.problem = row.problem or f"a peer disputes gm's {answer}, and nothing confirms it"


def alternate(row: Row, contenders: Mapping[str, Contender]) -> None:
    """The same for things that have no answer in common."""
    turns = _Turns(contenders)
    turns.repeat(_MOST_RUNS)
    record(row, turns.runs)


class _Turns:
    """Runs each contender once, and then in turn while it has time left."""

    def __init__(self, contenders: Mapping[str, Contender]) -> None:
        self._contenders = dict(contenders)
        self._spent = dict.fromkeys(contenders, 0.0)
        self.runs: dict[str, list[Timed]] = {name: [] for name in contenders}
        for name in contenders:
            self._run(name)

    def add(self, name: str, contender: Contender, first: Timed) -> None:
        self._contenders[name], self.runs[name] = contender, [first]
        self._spent[name] = first.run_seconds or first.seconds

    def repeat(self, most: int, seconds: float = _REPEATING_SECONDS) -> None:
        for _ in range(most):
            for name, done in self.runs.items():
                if len(done) < most and self._spent[name] < seconds and done[-1].answer is not None:
                    self._run(name)

    def _run(self, name: str) -> None:
        start = perf_counter()
        self.runs[name].append(self._contenders[name]())
        self._spent[name] += perf_counter() - start


def record(row: Row, runs: Mapping[str, list[Timed]]) -> None:
    """The best of each one's runs becomes its figure."""
    for name, each in runs.items():
        best = min(each, key=_rank)
        figure = over if best.answer is None else exactly
        row.figures[name] = figure(best.seconds)
        if best.run_seconds is not None:
            row.figures[run_of(name)] = figure(best.run_seconds)
        if best.setting:
            row.settings[name] = best.setting


def _rank(run: Timed) -> tuple[bool, float]:
    return run.answer is None, run.seconds


def _best_setting(
    row: Row, rival: Rival, truth: int | None, limit: float
) -> tuple[Timed | None, bool]:
    """The best run that did not count wrongly, and whether any did."""
    job, name = rival.job, rival.peer.name
    settings = rival.peer.settings(job.pattern, induced=job.induced)
    runs, miscounted = list[Timed](), False
    for setting in sorted(settings, key=lambda setting: setting != job.setting):
        outcome = rival.peer.ask(replace(job, setting=setting), limit)
        if outcome.status is Status.OVER_LIMIT:
            runs.append(_timed(rival, outcome, limit))
        elif outcome.run_seconds is None:
            why = outcome.detail if 0 < len(outcome.detail) <= _LONGEST_REASON else outcome.status
            row.remarks.append(f"{name} with `{setting}`: {why}")
        elif truth is not None and outcome.count != truth:
            row.remarks.append(f"{name} with `{setting}` miscounts ({outcome.count}); not used")
            miscounted = True
        else:
            runs.append(_timed(rival, outcome, outcome.run_seconds))
            # The limit is on the clock, which also runs while a program starts.
            limit = min(limit, outcome.run_seconds + 1)
        long = runs and (runs[0].answer is None or (runs[0].run_seconds or 0) > _SHORT_SECONDS)
        if len(runs) >= rival.tries or (long and not rival.thorough):
            break
    return min(runs, key=_rank, default=None), miscounted


def _again(rival: Rival, first: Timed, limit: float) -> Timed:
    outcome = rival.peer.ask(replace(rival.job, setting=first.setting), limit)
    if outcome.run_seconds is None or outcome.count != first.answer:
        return first._replace(answer=None)
    return _timed(rival, outcome, outcome.run_seconds)


def _timed(rival: Rival, outcome: Outcome, run_seconds: float) -> Timed:
    whole = rival.start_seconds + (outcome.compile_seconds or 0) + run_seconds
    return Timed(whole, outcome.count, outcome.setting, run_seconds)
