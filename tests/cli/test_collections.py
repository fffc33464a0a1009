import io
import json
import sys
from pathlib import Path

import pytest

# A triangle, a path and a 4-clique.
LINES = "Bw\nBg\nC~\n"
TAGGED = "t # 0\nv 5 C\nv 6 O\ne 5 6\nt # 1\nv 5 C\n"


@pytest.fixture(autouse=True)
def _file(_folder_with_graphs):
    Path("three.g6").write_text(LINES)


def test_count(gm):
    assert gm("count three.g6 triangle") == "5\n"
    assert gm("count three.g6 triangle --each") == "graph,count\n0,1\n1,0\n2,4\n"
    both = gm("count three.g6 triangle 'a-b, b-c' --each")
    assert both == 'graph,triangle,"a-b, b-c"\n0,1,3\n1,0,1\n2,4,12\n'
    last = gm("count three.g6 triangle --each --limit 2 --json").splitlines()[-1]
    assert json.loads(last) == {"graph": 2, "count": 2}
    assert gm("count karate.txt triangle --each") == "graph,count\n0,45\n"


def test_mining(gm):
    assert gm("motifs three.g6 -k 3 --each").splitlines()[1:] == ["0,0,1", "1,1,0", "2,0,4"]
    assert [row["count"] for row in json.loads(gm("motifs three.g6 -k 3 --json"))] == [1, 5]
    rows = gm("orbits three.g6").splitlines()
    assert [rows[0][:11], rows[5][:5], rows[-1][:5]] == ["graph,id,o0", "1,1,2", "2,3,3"]


def test_info(gm):
    facts = json.loads(gm("info three.g6 --json"))
    assert (facts["graphs"], facts["vertices"], facts["edges"]) == (3, 10, 11)
    assert gm("info three.g6 --each").splitlines()[1:] == ["0,3,3,0,0", "1,3,2,0,0", "2,4,6,0,0"]


@pytest.mark.parametrize(
    ("content", "printed"), [(TAGGED, "graph,a,b\n0,5,6\n"), (TAGGED[:24], "a,b\n5,6\n")]
)
def test_find_in_a_pipe(gm, monkeypatch, content, printed):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode())))
    assert gm("find - a:C-b") == printed


def test_what_takes_one_graph(gm):
    for line in "convert three.g6 out.gmg", "info three.g6 --labels sides.csv":
        assert "holds 3 graphs, but --labels and gm convert take one" in gm(line, 2)
