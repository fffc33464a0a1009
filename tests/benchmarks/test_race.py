from typing import Any

from benchmarks.harness.figures import exactly, over
from benchmarks.harness.race import Patience, Rival, Timed, race
from benchmarks.harness.records import Row
from benchmarks.peers import Job, Outcome, Status


class Scripted:
    """A peer with a count and a time for each setting."""

    name = "peer"
    compiling = 0

    def __init__(self, script: dict[str, tuple[int, float]]) -> None:
        self.script, self.asked = script, list[str]()

    def settings(self, pattern: str, *, induced: bool) -> tuple[str, ...]:
        return tuple(self.script)

    def ask(self, job: Job, limit: float) -> Outcome:
        self.asked.append(job.setting)
        count, seconds = self.script[job.setting]
        if seconds > limit:
            return Outcome(Status.OVER_LIMIT, job.setting, compile_seconds=self.compiling)
        return Outcome(Status.OK, job.setting, count, seconds, self.compiling)


def raced(peer: Any, expected: int | None = None, cap: float = 100) -> Row:
    row = Row("group", "case")
    race(row, {"gm": lambda: Timed(0.5, 7)}, [Rival(peer, Job(), Patience(20, 1))], expected, cap)
    return row


def test_the_best_setting_that_counts_rightly_is_taken() -> None:
    row = raced(Scripted({"wrong": (14, 0.1), "slow": (7, 2), "fast": (7, 1)}))
    assert (row.figures["peer"], row.settings["peer"]) == (exactly(1), "fast")
    assert (row.problem, row.checked_by) == ("", ["peer"])
    assert "`wrong` miscounts" in row.remarks[0]


def test_a_peer_that_is_stopped_gives_a_bound_and_is_not_run_again() -> None:
    peer = Scripted({"first": (7, 50), "second": (7, 50)})
    row = raced(peer)
    assert (row.figures["peer"], row.checked_by, peer.asked) == (over(10), [], ["first"])
    assert raced(peer, cap=4).figures["peer"] == over(4)


def test_a_count_that_nothing_confirms_is_a_problem_once_disputed() -> None:
    assert "disputes" in raced(Scripted({"only": (8, 1)})).problem
    assert not raced(Scripted({"only": (8, 1)}), expected=7).problem
    assert "against 8" in raced(Scripted({"only": (8, 1)}), expected=8).problem


def test_a_peers_whole_time_has_its_compiling_and_its_start() -> None:
    peer: Any = Scripted({"fast": (7, 1), "kept": (7, 2), "stopped": (7, 50)})
    peer.compiling = 3
    for setting, whole, run in (
        ("kept", exactly(5.5), exactly(2)),
        ("stopped", over(13.5), over(10)),
    ):
        row = Row("group", "case")
        rival = Rival(peer, Job(setting=setting), Patience(0, 10), tries=1, start_seconds=0.5)
        race(row, {"gm": lambda: Timed(0.5, 7)}, [rival])
        assert (row.figures["peer"], row.figures["peer run"]) == (whole, run)
    assert "fast" not in peer.asked


def test_variants_of_gm_must_agree() -> None:
    row = Row("group", "case")
    race(row, {"one": lambda: Timed(1, 7), "other": lambda: Timed(1, 8)})
    assert "disagree" in row.problem
