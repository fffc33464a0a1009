import pytest

from gm.errors import GraphError, Note
from tests.graph.views import arcs_of, both_ways, vertices_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("body", "arcs"),
    [
        ("a -> b -> c", "ab bc"),
        ("a->b;b->c c->a", "ab bc ca"),
        ("a -> {b c} -> d", "ab ac bd cd"),
        ("{a; b} -> subgraph {c -> d}", "ac ad bc bd cd"),
        ("a, b -> c, d", "ac ad bc bd"),
        ("a -> { {b} subgraph s {c} }", "ab ac"),
        ("subgraph s {a} subgraph s {b} -> c", "ac bc"),
        ("subgraph s {a} {subgraph s {b} -> c}", "bc"),
        ("a -> {} -> b; c -> d", "cd"),
        ('a:p:n -> b:"q r"', "ab"),
        ('"a" -> <b> -> "" + "c"', "ab bc"),
        ('a -> "\\\nb"', "ab"),
        ("// x -> y\n/* x -> y } */ a -> b\n# 1 x\n", "ab"),
        ('a -> b [label="x -> y; }", w=1; bold][url=<<b>]</b>>]', "ab"),
        ("rankdir = LR; NODE [shape=box] graph [a=b] a -> b [dir=none]", "ab"),
    ],
)
def test_dot_statements(load, body, arcs):
    graph = load(f'/* top */ // more\nStrict DiGraph "a {{name" {{ {body} }}', directed=True)
    assert arcs_of(graph) == {tuple(arc): None for arc in arcs.split()}
    assert set(vertices_of(graph)) <= set("abcd")


def test_dot_ids(load):
    graph = load(r'graph{"a\"b" -- "c:d" -- "node" -- é_1 -- -.5 -- "\\" -- <<i>x</i>>}')
    assert set(vertices_of(graph)) == {'a"b', "c:d", "node", "é_1", "-.5", "\\\\", "<i>x</i>"}
    assert arcs_of(load('graph{1--2 "2"---3}')) == both_ways([(1, 2), (2, -3)])


def test_dot_defaults_hold_for_what_is_made_after_them_in_their_scope(load):
    text = """digraph { a; node [k=x]; edge [k=p]; a -> b
        subgraph s { node [k=y]; edge [k=q]; b -> c } d -> a [k=r]; subgraph s { e } f [k=z] }"""
    graph = load(text, directed=True, label="k", edge_label="k")
    assert vertices_of(graph) == {"a": None, "b": "x", "c": "y", "d": "x", "e": "y", "f": "z"}
    assert arcs_of(graph) == {("a", "b"): "p", ("b", "c"): "q", ("d", "a"): "r"}
    assert vertices_of(load(r'graph { node [label="\N"] a b [label=B] }')) == {"a": None, "b": "B"}


def test_a_strict_graph_names_one_edge_again(load):
    text = "graph { a -- b [k=x]; b -- a [k=y]; edge [k=z]; a -- b }"
    assert set(arcs_of(load("strict " + text, edge_label="k")).values()) == {"y"}
    with pytest.raises(GraphError, match="an edge has one label"):
        load(text, edge_label="k")


@pytest.mark.parametrize("options", [{}, {"edge_label": "k"}])
def test_large_groups(load, options):
    left, right = range(20), range(20, 50)
    groups = " -> ".join("{" + " ".join(map(str, side)) + "}" for side in (left, right))
    graph = load(f"digraph {{ {groups} [k=x] }}", directed=True, **options)
    assert set(arcs_of(graph)) == {(u, v) for u in left for v in right}


def test_dot_declares_its_direction(load):
    with pytest.warns(Note, match="declares a directed graph"):
        assert load("digraph { a -> b -> a }").num_edges == 1
    with pytest.raises(GraphError, match="holds an undirected graph"):
        load("graph { a -- b }", directed=True)


def test_gml_keeps_large_integers(load):
    u, v = 2**53 + 1, 2**70
    text = f"graph [ edge [ source {u} target {v} w {u} ] node [ id {u} ] node [ id {v} k {v} ] ]"
    graph = load(text, label="k", edge_label="w")
    assert (vertices_of(graph), arcs_of(graph)[u, v]) == ({u: None, v: str(v)}, str(u))


@pytest.mark.parametrize("options", [{}, {"edge_label": "w"}])
def test_gml_skips_what_is_not_the_graph(load, options):
    text = """# remark\nCreator "graph [ x"\nVersion 2.2\ngraph [ # edge [\n
        node [ id 1 label "a ]\n&#233;" graphics [ id 7 label "no" ] ] node [ id 2 label "b" ]
        node [ id 3 label "c" edge [ source 1 target 3 ] ] edge [ source 1 target 2 w "]" ]
        edge [ source 1 target 1 w 2 source 2 target 3 ] directed 1 ]"""
    assert set(arcs_of(load(text, directed=True, **options))) == {("a ]\né", "b"), ("b", "c")}


def test_gml_edges_say_their_direction_if_the_graph_does_not(load):
    text = """graph [ %s node [ id a ] node [ id b ] node [ id c ]
        edge [ source a target b directed 1 ] edge [ source b target c directed 0 ] ]"""
    assert arcs_of(load(text % "", directed=True)) == {("a", "b"): None} | both_ways(["bc"])
    assert set(arcs_of(load(text % "directed 1", directed=True))) == {("a", "b"), ("b", "c")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("graph { a } digraph { b -> c } graph {}", "3 graphs"),
        (
            "graph {\n a -> b }",
            "line 2 is not valid DOT .edges in this kind of graph are written --",
        ),
        ("graph { a -- b", "it ends where"),
        ("graph { a -- }", "the end of an edge"),
        ("graph { n-1 -- n-2 }", "'n-1' needs quotes"),
        ("graph { 1a -- 2b }", "'1a' needs quotes"),
        ('graph { a -- "b }', "not closed"),
        ("graph { a\xa0-- b }", "xa0' is stray"),
        ("graph { node -- a }", "keyword node"),
        ("graph [ ] graph [ ]", "2 graphs"),
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2 .*two nodes have the id 1"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "ends at 2"),
        ("graph [ node [ id 1 ] edge [ source 1 ] ]", "lacks its source or its target"),
        ('graph [ label "a ]', "no complete value"),
    ],
)
def test_faults(load, content, message):
    with pytest.raises(GraphError, match=message):
        load(content)
