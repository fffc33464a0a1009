"""Files that ask for too much are refused, under a cap on memory and time."""

import gzip
import subprocess
import sys

import pytest

from gm import machine
from gm.errors import GraphError
from gm.io import read
from gm.io.markup.bounds import MAX_DEPTH

CAPPED = """
import resource, sys
from gm.errors import GraphError
from gm.io import read
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
sys.setrecursionlimit(10**7)  # so that only gm's limit stands before the stack's
for path in sys.argv[1:]:
    try:
        print(read(path).num_edges, "edges")
    except GraphError as error:
        print(error)
"""
NESTED = {
    "json": lambda depth: '{"links": [[1, 2]], "x":' + "[" * (depth - 1) + "]" * (depth - 1) + "}",
    "dot": lambda depth: "graph" + "{" * depth + "a -- b" + "}" * depth,
    "gml": lambda depth: "graph [" + "x [" * (depth - 1) + "]" * depth,
    "xml": lambda depth: f"<gexf><graph/>{'<x>' * (depth - 1)}{'</x>' * (depth - 1)}</gexf>",
}


def endless(start, unit):
    """A small archive that unpacks to 4 GiB."""
    return (
        gzip.compress(start.encode()) + gzip.compress(unit.encode() * (2**22 // len(unit))) * 1024
    )


def test_hostile_files(write):
    group = "{" + " ".join(map(str, range(50_000))) + "}"
    laughs = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    label = '<graphml><graph><node id="a"><data key="label">'
    cases = [
        *((nested(10**6), "nested deeper") for nested in NESTED.values()),
        (f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{laughs}]><graphml>&e12;</graphml>', "entity"),
        (f"graph {{ {group} -- {group} }}", "between groups"),
        (endless("graph { /*", "x"), "32 MiB"),
        (endless("graph [ ", "# remark\n"), "limit"),
        (endless('<graphml a="', "x"), "32 MiB"),
        (endless(label, "x"), "32 MiB"),
        (endless('{"links": [', "[1,2],"), "limit"),
        ('{"links": [' + "[]," * 5_000_000 + "[]]}", "memory limit"),
        (endless(">>graph6<<", "~"), "limit"),
        (gzip.compress(b":A" + b"?" * 2**24), "memory limit"),
        (endless("*Vertices 2\n*Edges\n", "1 "), "limit"),
        (endless("LEDA.GRAPH\n", "#\n"), "limit"),
        (endless("p edge 1 0\n", "c\n"), "limit"),
        ('*Vertices 2000000000\n2000000000 "last"\n', "declares"),
        ("*Vertices 1000000\n*Matrix\n1\n", "declares"),
        ("LEDA.GRAPH\nvoid\nvoid\n2000000000\n", "declares"),
        ("%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n", "declares"),
        (":~~@~~~~~\n", "declares"),
        (f"graph [ node [ id {'9' * 10**6} ] ]", "0 edges"),
        ("*Vertices 1\n1 " + '"a ' * 200_000, "0 edges"),
    ]
    paths = [write(content, str(number)) for number, (content, _) in enumerate(cases)]
    lines = subprocess.check_output([sys.executable, "-c", CAPPED, *paths], text=True).splitlines()
    assert [line for line, (_, word) in zip(lines, cases, strict=True) if word not in line] == []


@pytest.mark.parametrize("kind", NESTED)
def test_the_limit_on_nesting(write, kind):
    assert read(write(NESTED[kind](MAX_DEPTH))).num_edges == int(kind in ("json", "dot"))
    with pytest.raises(GraphError, match=f"limit of {MAX_DEPTH} levels"):
        read(write(NESTED[kind](MAX_DEPTH + 1)))


def test_brackets_in_json_strings_are_no_nesting(write):
    assert read(write('[["\\\\", "\\"' + "[" * 1000 + '"]]')).num_edges == 1


def test_json_is_held_only_if_memory_allows(write, monkeypatch):
    path = write("[" + "[1, 2]," * 5000 + "[2, 3]]")
    assert read(path).num_edges == 2
    monkeypatch.setattr(machine, "available_bytes", lambda: 2**20)
    with pytest.raises(GraphError, match="1 are free"):
        read(path)
