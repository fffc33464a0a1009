from pathlib import Path
from xml.etree import ElementTree

import pytest

from benchmarks.harness.environment import describe
from benchmarks.harness.figures import Figure, exactly, geometric_mean, lowest, over, show
from benchmarks.harness.records import Results, Row, append_header, append_row, read_results
from benchmarks.harness.suite import Target, figure
from benchmarks.report import write_report
from benchmarks.report.headline import headline_page
from benchmarks.report.targets import judge
from benchmarks.suites import SUITES
from benchmarks.suites.cluster import makespan


def test_a_bound_stays_a_bound() -> None:
    assert show(over(10) / exactly(0.5), "x") == "over 20x"
    assert show(exactly(1) / over(4)) == "under 0.25"
    assert show(over(1) / over(4)) == "unknown"
    assert show(geometric_mean([exactly(2), over(8)])) == "over 4"
    assert show(lowest([exactly(2), over(8)])) == "2"
    assert (show(over(19.99)), show(exactly(12345))) == ("over 19.9", "12,300")


@pytest.mark.parametrize(
    ("figures", "problem", "verdict"),
    [
        ([exactly(3), over(2)], "", "yes"),
        ([exactly(1), over(9)], "", "**no**"),
        ([exactly(3), over(1)], "", "not settled"),
        ([exactly(3)], "", "only 1 of 2 cases"),
        ([], "", "not measured"),
        ([exactly(3), exactly(3)], "a wrong count", "**not valid**"),
    ],
)
def test_verdicts(figures: list[Figure], problem: str, verdict: str) -> None:
    rows = [
        Row("g", name, {"x": f}, problem=problem) for name, f in zip("ab", figures, strict=False)
    ]
    results = Results([("g", "a"), ("g", "b")], rows, [])
    assert judge(Target("x", figure("x"), least=2), results)[1] == verdict


def test_a_stopped_run_keeps_earlier_rows_and_no_folders(tmp_path: Path) -> None:
    path = tmp_path / "suite.jsonl"
    for run, cases in enumerate(["ab", "a"]):
        append_header(path, {"run": run}, [("g", "a"), ("g", "b")])
        for case in cases:
            append_row(path, Row("g", case, {"x": over(run + 1)}, remarks=[f"no {path}"]))
    results = read_results(path)
    assert [row.figures["x"] for row in results.rows] == [over(2), over(1)]
    assert results.environments == [{"run": 1}, {"run": 0}]
    assert results.rows[0].remarks == ["no suite.jsonl"]


def test_tables_targets_and_chart(tmp_path: Path) -> None:
    path, row = tmp_path / "induced.jsonl", Row("vertex-induced", "wiki-Vote P7")
    row.figures = {"gm": exactly(2), "GraphMini": over(50)}
    row.figures |= {"gm run": exactly(1), "GraphMini run": over(48)}
    options = {"threads": 2, "scale": 1, "note": ""}
    append_header(path, describe() | options, [(row.group, row.case)])
    append_row(path, row)
    write_report(SUITES.values(), tmp_path, tmp_path)
    line = "| wiki-Vote P7 | over 50 | 2 | over 25x | over 48 | 1 | over 48x |"
    assert line in (tmp_path / "induced.md").read_text()
    assert (
        "vertex-induced | GraphMini | over 25x | over 48x |"
        in (tmp_path / "headline.md").read_text()
    )
    assert "mean | ≥ 30x | over 25x | not settled |" in (tmp_path / "targets.md").read_text()
    assert ElementTree.parse(tmp_path / "speed-up.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(("problem", "planned"), [("a wrong count", 1), ("", 2)])
def test_a_headline_needs_all_its_cases(problem: str, planned: int) -> None:
    row = Row("g", "a", {"gm": exactly(2), "GraphMini": exactly(50)}, problem=problem)
    results = Results([("g", "a"), ("g", "b")][:planned], [row], [])
    assert "| GraphMini | not measured |" in headline_page([(SUITES["induced"], results)])


def test_pieces_go_to_the_first_free_core_in_order() -> None:
    assert [makespan([1, 1, 1, 3], cores) for cores in (1, 2, 8)] == [6, 4, 3]
