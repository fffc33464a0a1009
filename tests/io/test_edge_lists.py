import pytest

from gm.errors import GraphError, Note
from gm.graph.graph import Graph
from tests.graph.views import arcs_of, both_ways, contents

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [(5, 1), (1, 2), (2, 5), (2, 30)]
CLEAN = contents(Graph.from_edges(ARCS, directed=True))


def rows(form, above=""):
    return above + "".join(form.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(ARCS))


SAME = {
    "spaces": rows("{u} {v}"),
    "tabs": rows("{u}\t{v}"),
    "commas": rows("{u},{v}"),
    "semicolons": rows("{u};{v}"),
    "bars": rows("{u}|{v}"),
    "padded commas": rows(" {u} , {v} "),
    "aligned": rows("{u:4}  {v:4} "),
    "aligned tabs": rows("{u}\t\t{v}"),
    "tabs and spaces": "5 1\n1\t2\n2 \t 5\n2 30\n",
    "no last line end": rows("{u} {v}").rstrip(),
    "crlf": rows("{u} {v}\r"),
    "cr": rows("{u} {v}").replace("\n", "\r"),
    "dos end mark": rows("{u} {v}\r") + "\x1a",
    "blank rows": rows("\n{u},{v}\n,\n  "),
    "snap": rows("{u}\t{v}", "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n"),
    "konect": rows("{u} {v} 1 99", "% asym positive\n% 4 4 4\n"),
    "comments between": rows("{u} {v}\n# 8 9\n%8 9"),
    "remarks": rows("{u} {v} # seen twice"),
    "networkx": rows("{u} {v} {{'weight': 1, 'b': 2}}"),
    "arrows": rows("{u} -> {v}"),
    "header": rows("{u},{v}", "source,target\n"),
    "numbered header": rows("{u},{v}", "id_1,id_2\n"),
    "reversed header": rows("{v},{u}", "To,From\n"),
    "commented header": rows("{i} {u} {v}", "# id source target\n"),
    "repeated header": rows("source,target\n{u},{v}"),
    "excel's sep": rows("{u};{v}", "sep=;\n"),
    "quotes": rows('"{u}","{v}"', '"source","target"\n'),
    "padded quotes": rows('"{u}" , "{v}"'),
    "single quotes": rows("'{u}' '{v}'"),
    "text over two lines": rows('{u},{v},"a\n#b, ""c"""', "src,dst,remark\n"),
    "weights and times": rows("{u} {v} 0.5 1700000000"),
    "some weights": "5 1\n1 2 0.5\n2 5\n2 30 1.5\n",
    "decimal commas": rows("{u};{v};0,5"),
    "last delimiter": rows("{u},{v},"),
    "empty first column": rows(",{u},{v}"),
    "weight first": rows("3,{u},{v}", "weight,source,target\n"),
    "pandas index": rows("{i},{u},{v}", ",source,target\n"),
    "pandas without names": rows("{i},{u},{v}", ",0,1\n"),
    "id column": rows("{i},{u},{v},2", "Id,Source,Target,Weight\n"),
    "R row names": rows('"{i}" {u} {v}', '"from" "to"\n'),
    "floats": rows("{u}.0 {v}.00"),
    "numpy floats": rows("{u:.18e} {v:.18e}"),
    **{
        encoding: rows("{u}\t{v}\r", "from\tto\r\n").encode(encoding)
        for encoding in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    },
}
NOTED = {
    "title": (rows("{u},{v}", "Our network\n\nsource,target\n"), "line 1: skipped 1 line"),
    "padded title": (rows("{u};{v}", "Our network;\n;\n"), "skipped 1 line"),
    "title that fits": (rows("{u} {v}", "Our network\nfrom to\n"), "skipped 1 line"),
    "long title": (rows("{u} {v}", "Our network of 4 people, as of May\n"), "skipped 1 line"),
    "unknown header": (rows("{u},{v}", "left,right\n"), "for a header"),
    "index and unknown header": (rows("{i},{u},{v}", "index,left,right\n"), "for a header"),
    "named rows": (rows("e{i},{u},{v}"), r"took columns=\(1, 2\)"),
    "counts": (rows("{u} {v}", "4 4\n"), "numbers of vertices and edges"),
    "counts above weights": (rows("{u} {v} 7", "4 4\n"), "numbers of vertices and edges"),
    "cut off": (rows("{u} {v}", "# Nodes: 9 Edges: 12\n"), "declares 12 edges but has 4"),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_that_need_no_note(load, form):
    assert contents(load(SAME[form], directed=True)) == CLEAN


@pytest.mark.parametrize("form", NOTED)
def test_forms_that_get_a_note(load, form):
    content, message = NOTED[form]
    with pytest.warns(Note, match=message):
        assert contents(load(content, directed=True)) == CLEAN


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("NA,null\nnull,007\n007,nan\n", [("NA", "null"), ("null", "007"), ("007", "nan")]),
        ("0x10 1e5\n1e5 a\n", [("0x10", "1e5"), ("1e5", "a")]),
        (f"{2**53 + 1} {2**53}\n{2**63 - 1} -4\n", [(2**53 + 1, 2**53), (2**63 - 1, -4)]),
        (f"1 {2**64 - 1}\n1 {2**70}\n", [(1, 2**64 - 1), (1, 2**70)]),
        (f"1.0 {2**53 + 1}.0\n1e+05 1\n", [(1, 2**53 + 1), (100000, 1)]),
        ("New York,San José\nRome,New York\n", [("New York", "San José"), ("Rome", "New York")]),
        ("New York   Rome\nRome       Oslo\nOslo       Le Mans\nOslo  Bern\n", None),
        ('"Lee, Ann",Bo\nBo,"5"" disk"\n', [("Lee, Ann", "Bo"), ("Bo", '5" disk')]),
        ('"Ann Lee" Bo\nBo Cy\n', [("Ann Lee", "Bo"), ("Bo", "Cy")]),
        ("node1 node2\nnode3 node1\n", [("node1", "node2"), ("node3", "node1")]),
        ("source,target\nsource,a\na,sink\n", [("source", "a"), ("a", "sink")]),
        ("3 2\n0 1\n1 2\n2 0\n", [(3, 2), (0, 1), (1, 2), (2, 0)]),
        ("9 2\n0 1\n1 2\n", [(9, 2), (0, 1), (1, 2)]),
        ("7 8", [(7, 8)]),
    ],
)
def test_ids_are_as_written(load, content, edges):
    cities = [("New York", "Rome"), ("Rome", "Oslo"), ("Oslo", "Le Mans"), ("Oslo", "Bern")]
    assert arcs_of(load(content)) == both_ways(edges or cities)


@pytest.mark.parametrize(
    ("content", "message", "ids", "option"),
    [
        ("1 2\n2 7\n7 007\n", "line 3: '007'", ["007", "1", "2", "7"], {"text_ids": True}),
        ("ann,bo\ncy,di\n", "as an edge", ["ann", "bo", "cy", "di"], {"header": False}),
        ("a,b\nb,c\n#d,a\n", "line 3: skipped '#d,a'", ["a", "b", "c"], None),
        ("a,é\né,c\n".encode("cp1252"), "Windows-1252", ["a", "c", "é"], {"encoding": "cp1252"}),
        ("a,\xe9\ne\u0301,a\n", "look the same", ["a", "e\u0301", "\xe9"], None),
        ("0 1 5\n1 2 3\n2 0 4\n", r"columns=\(0, 1\)", [0, 1, 2], {"columns": (0, 1)}),
        ("% bip unweighted\n1 1\n2 1\n", "bipartite", [1, 2, 3], None),
        ("% bip\n1 1\n2 1\n", "bipartite", [1, 2, 3], None),
        ("4 50\n" + "0 1\n2 3\n" * 9, "18 rows follow", [0, 1, 2, 3, 4, 50], {"header": False}),
        ("", "no edges", [], None),
        ("source,target\n", "no edges", [], None),
    ],
)
def test_a_guess_gets_a_note_that_an_option_settles(load, content, message, ids, option):
    with pytest.warns(Note, match=message):
        assert load(content).ids.tolist() == ids
    if option:
        assert load(content, **option).ids.tolist() == ids


@pytest.mark.parametrize(
    ("content", "options", "arcs"),
    [
        ("2 1\n1 2\n", {"header": False}, [(2, 1), (1, 2)]),
        ("0,1\n5,6\n\n0,1\n", {"header": True}, [(5, 6), (0, 1)]),
        ("0 7 8\n1 8 3\n2 7 3\n", {"columns": (1, 2)}, [(7, 8), (8, 3), (7, 3)]),
        ("a,b,c\nx,y,z\n", {"columns": ("c", "A")}, [("z", "x")]),
        ("1 2 3 4\n5 6\n", {"columns": ("0", "1")}, [(1, 2), (5, 6)]),
        ("a,b:c\nc:d\n", {"delimiter": ":"}, [("a,b", "c"), ("c", "d")]),
        ("#a #b\n#b c\n", {"comments": ""}, [("#a", "#b"), ("#b", "c")]),
        ("1.0 1\n1 2\n", {"text_ids": True}, [("1.0", "1"), ("1", "2")]),
        ("Мир,b\nb,c\n".encode("cp1251"), {"encoding": "cp1251"}, [("Мир", "b"), ("b", "c")]),
    ],
)
def test_options(load, content, options, arcs):
    assert sorted(arcs_of(load(content, directed=True, **options))) == sorted(arcs)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1\n" * 300 + "\n# c\n7\n", r"graph.txt, line 303: '7' lacks a vertex id"),
        ("0 1\r\n" * 300 + "7\r\n", "line 301"),
        ("7\n0 1\n", "line 1: '7' lacks"),
        ("nonsense\n", "line 1"),
        ("0,1\n1,\n2,3\n", "line 2: '1,' lacks"),
        ("0 1\n1 2\n2 3 4 5\n", r"line 3: .* 4 fields .*columns=\(0, 1\)"),
        ("0 1 5\n0 2 5\n0 5\n", "line 3: .* 2 fields"),
        ("0,1\n1,2\n2,3,4\n", "line 3: .* 3 fields"),
        ("0 7 8\n1 8 3\n2 7 3\n", r"may number the rows.*columns=\(1, 2\)"),
        ('a,b\nb,"c\nc,d\nd,e\n', "line 2 opens a quote"),
        ('a,b\nb,c\nb,"c\nc,d"\n', "line 3: .* several lines"),
        ("0 1\n1 1.23457E+17\n", "line 2: .* lost digits"),
        ("999;5\n1.000;5\n", "may be 1 or 1000"),
        ("0,1\n#N/A,2\n", "line 2: #N/A is a spreadsheet's error"),
        ("(0, 1)\n(1, 2)\n", "brackets"),
        (b"0 1\n1 2\n2 3\n\0\0\0", "line 4 has a zero byte"),
        ("é,b\n".encode() + b"b,\xe9\n", "line 2 is not valid UTF-8"),
        ("0 1\n1 2\n".encode("utf-16")[:-1], "cut off"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_faults_are_named_with_their_place(load, content, message):
    with pytest.raises(GraphError, match=message):
        load(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ("from", "to")}, "no column 'from'"),
        ({"columns": (0, 0)}, "twice"),
        ({"columns": "ab"}, "must be a pair"),
        ({"delimiter": "::"}, "one character"),
        ({"header": 0}, "True, False or None"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"format": "doc"}, "unknown format"),
        ({"label": "club"}, "label= does not apply"),
    ],
)
def test_bad_options(load, options, message):
    with pytest.raises(GraphError, match=message):
        load("0 1\n", **options)
