import json
from pathlib import Path

import pytest

from gm.cli import checks, graphs
from gm.cli.spelling import as_flags

COMMANDS = ["count", "find", "motifs", "orbits", "explain", "compare", "info", "convert", "doctor"]


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("triangle", "45"),
        ("011101110 --mappings", "270"),
        ("wedge --induced --no-algebra --aux none --threads 3 --memory-limit 1.5M", "393"),
        ("triangle --where a=0 --where a=33", "33"),
        ("triangle --limit 7", "7"),
        ("'a->b->c, a->c' --directed", "45"),
        ("a:officer-b:instructor --labels sides.csv", "11"),
        ("triangle --induced square", "45\ttriangle\n36\tsquare"),
        ("triangle square --limit 50", "45\ttriangle\n50\tsquare"),
        ("@pattern.txt", "11"),
    ],
)
def test_count(gm, arguments, printed):
    Path("pattern.txt").write_text("a-b-c-d-a\na-c, b-d\n")
    assert gm(f"count karate.txt {arguments}") == printed + "\n"


def test_count_as_json(gm):
    record = json.loads(gm("count karate.txt triangle --json --profile"))
    assert (record["pattern"], record["count"]) == ("triangle", 45)
    assert set(record["stats"]["scanned"]) == {"adjacency", "pruned", "prefix", "bit_words"}
    assert [r["count"] for r in json.loads(gm("count karate.txt a-b wedge --json"))] == [78, 528]


def test_find(gm):
    assert gm("find karate.txt a-b --where a=11") == "a,b\n11,0\n"
    assert json.loads(gm("find karate.txt a-b --where a=11 --json")) == {"a": 11, "b": 0}
    assert json.loads(gm("find karate.txt triangle -o out.csv --json"))["matches"] == 45
    assert Path("out.csv").read_text().startswith("a,b,c\n")


def test_motifs(gm):
    assert "45  a-b-c-a" in gm("motifs karate.txt -k 3 --plot chart.svg")
    assert "<svg" in Path("chart.svg").read_text()
    records = json.loads(gm("motifs karate.txt -k 3 --no-induced --json"))
    assert {record["name"]: record["count"] for record in records} == {"wedge": 528, "triangle": 45}


def test_orbits(gm):
    table = gm("orbits karate.txt")
    assert table.splitlines()[0] == "id," + ",".join(f"o{i}" for i in range(15))
    assert table.splitlines()[1].startswith("0,16,17,102,18,")
    assert gm("orbits karate.txt -o out.csv") == ""
    assert Path("out.csv").read_text() == table
    assert json.loads(gm("orbits karate.txt --json").splitlines()[0])["o3"] == 18


def test_explain(gm):
    assert "for a in V" in gm("explain karate.txt triangle")
    assert "define" in json.loads(gm("explain karate.txt triangle --source --json"))["source"]


def test_info_and_convert(gm):
    assert "max degree        17" in gm("info karate.txt")
    gm("convert karate.txt karate.gmg --labels sides.csv")
    facts = json.loads(gm("info karate.gmg --json"))
    assert (facts["vertices"], facts["edges"], facts["vertex_labels"]) == (34, 78, 2)


def test_compare(gm):
    records = json.loads(gm("compare karate.txt triangle --backend llvm --json"))
    assert [(record["backend"], record["count"]) for record in records] == [("llvm", 45)] * 5
    assert "Online+N" in gm("compare karate.txt triangle --backend llvm")


def test_doctor(gm, monkeypatch):
    facts = json.loads(gm("doctor --json"))
    assert facts["backends"]["llvm"] == {"works": True, "problem": None}
    assert "portable" in facts["kernels"]
    monkeypatch.setattr(checks, "backend_problem", {"cppyy_tbb": "no TBB"}.get)
    monkeypatch.setenv("GM_CACHE_DIR", "karate.txt/cache")
    report = gm("doctor")
    assert "does not work: no TBB" in report
    assert "not writable" in report
    monkeypatch.setattr(checks, "backend_problem", lambda name: "broken")
    assert "no backend works" in gm("doctor", status=1)


@pytest.mark.parametrize("name", COMMANDS)
def test_help(gm, name):
    assert f"\n    {name} " in gm("--help")
    text = gm(f"{name} --help")
    assert text.startswith(f"usage: gm {name}")
    assert ("--threads" in text) is (name not in ("info", "convert", "doctor"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "examples:"),
        ("count karate.txt", "required: PATTERN"),
        ("count karate.txt triangle --ind", "unrecognized arguments: --ind"),
        ("count absent.txt triangle", "absent.txt: no such file"),
        ("count karate.txt a-b-", "column 5"),
        ("count karate.txt a-b,c-d", "not connected"),
        ("count karate.txt 'a->b'", "with --directed, or"),
        ("count karate.txt " + "a-" * 5000, "pattern"),
        ("count absent.txt triangle --threads 0", "--threads must be"),
        ("count absent.txt triangle --limit -1", "--limit must be"),
        ("count karate.txt triangle --memory-limit lots", "is no size"),
        ("count karate.txt triangle --where a", "NAME=ID"),
        ("count karate.txt triangle --columns 1,1", "--columns 1,1 names one column twice"),
        ("motifs karate.txt -k 5 --directed", "-k must be from 3 to 4"),
        ("motifs absent.txt --plot chart.gif", "cannot draw"),
        ("orbits absent.txt -o nowhere/out.csv", "there is no folder"),
        ("find absent.txt triangle -o out.xlsx", "cannot tell the format"),
        ("find karate.txt triangle --labels sides.csv -o sides.csv", "also an input"),
        ("convert karate.txt out.csv", "out.gmg"),
    ],
    ids=lambda value: value[:50],
)
def test_bad_input(gm, line, message):
    assert message in gm(line, status=2)


def test_a_timeout_is_a_failure(gm):
    line = "count dense.txt 9-path --no-algebra --backend llvm --timeout 0.05"
    assert "did not finish" in gm(line, status=1)


@pytest.mark.parametrize(("error", "message"), [(MemoryError, "memory"), (KeyError, "report it")])
def test_other_failures_get_a_line(gm, monkeypatch, error, message):
    def fail(flags):
        raise error

    monkeypatch.setattr(graphs, "info", fail)
    assert message in gm("info karate.txt", status=1)


@pytest.mark.parametrize(
    ("python", "shell"),
    [
        ("pass columns=(1, 2) if so", "pass --columns 1,2 if so"),
        ("header=True skips it, and header=False not", "--header skips it, and --no-header not"),
        ("took ; (delimiter=',' takes the other)", "took ; (--delimiter ',' takes the other)"),
        ("name its format= or its encoding=", "name its --format or its --encoding"),
        ("; comments='' reads them", "; --comments '' reads them"),
        ("pass text_ids=True to keep", "pass --text-ids to keep"),
        ("in/header=True, line 1: 'a header=True b'", "in/header=True, line 1: 'a header=True b'"),
    ],
)
def test_options_are_spelled_as_flags(python, shell):
    assert as_flags(python) == shell
