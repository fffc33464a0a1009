from pathlib import Path

import pytest

from benchmarks import revisions
from benchmarks.harness.race import Timed


@pytest.mark.parametrize(("their_count", "status"), [(7, 0), (8, 1)])
def test_checkouts_take_turns_and_must_agree(
    tmp_path: Path, monkeypatch, capsys, their_count: int, status: int
) -> None:
    def timed(ask, threads, limit, *, checkout, **where):
        turns.append(other := checkout == tmp_path)
        run = Timed(4, their_count) if other else Timed(1, 7)
        return {"first": [run], "again": [run], "run": [run]}

    turns = []
    (package := tmp_path / "gm").mkdir()
    (package / "__init__.py").touch()
    monkeypatch.setattr(revisions, "in_live_process", timed)
    monkeypatch.setattr(revisions, "python", lambda *words, **how: "")
    assert revisions.main([str(tmp_path), __file__, "--pattern", "P1"]) == status
    assert turns[2:6] == [True, False, False, True]
    assert "P1, induced | 4 | 1 | 0.25x |" in capsys.readouterr().out


def test_the_other_checkout_is_the_one_that_runs(tmp_path: Path) -> None:
    (package := tmp_path / "gm").mkdir()
    (package / "__init__.py").write_text("raise SystemExit('the other one')")
    ask = revisions.Ask(revisions.Source("", "graph.txt"), "P1")
    with pytest.raises(ChildProcessError, match="the other one"):
        revisions.in_live_process(ask, 1, 1, checkout=tmp_path)
