import pytest

from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of

pytestmark = pytest.mark.filterwarnings("error")


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def edge(ends, more=""):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {more}/>'


def gexf(body, more=""):
    return f"<gexf><graph {more}>{body}</graph></gexf>"


@pytest.mark.parametrize(
    ("default", "own"),
    [("directed", ["", 'directed="false"']), ("undirected", ['directed="1"', ""])],
)
def test_an_edge_has_its_own_direction(load, default, own):
    text = graphml(edge("ab", own[0]) + edge("bc", own[1]), default=default)
    assert arcs_of(load(text, directed=True)) == {("a", "b"): None} | both_ways(["bc"])
    with pytest.warns(Note, match="declares a directed graph"):
        assert arcs_of(load(text)) == both_ways(["ab", "bc"])


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("Shift_JIS", "表"),
        ("EUC-KR", "서울"),
        ("GB18030", "北京"),
        ("ISO-2022-JP", "東京"),
        ("KOI8-R", "Киев"),
        ("ISO-8859-15", "€"),
        ("UTF-16BE", "é"),
        ("UTF-32", "é"),
        ("IBM500", "é"),
    ],
)
def test_the_declared_encoding(load, encoding, name):
    text = f"<?xml version='1.0' encoding = '{encoding}'?>" + graphml(edge([name, "b"]))
    assert arcs_of(load(text.encode(encoding), "g.graphml")) == both_ways([(name, "b")])


@pytest.mark.parametrize("encoding", ["UTF-16", "klingon", "hex", "idna", "us-ascii"])
def test_a_declaration_that_cannot_be_right_gives_way_to_utf8(load, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + graphml(edge("éb"))
    assert arcs_of(load(text)) == both_ways(["éb"])


@pytest.mark.parametrize(
    ("kind", "text", "label"),
    [
        ("long", "9007199254740993", "9007199254740993"),
        ("int", " 007 ", "7"),
        ("double", "3.0", "3"),
        ("double", "0x1.8p+0", "1.5"),
        ("boolean", "false", "False"),
        ("boolean", "1", "True"),
        ("string", " a&amp;<![CDATA[<]]>", " a&<"),
        ("vector_float", "1, 2", "1, 2"),
    ],
)
def test_typed_values_and_defaults(load, kind, text, label):
    key = f'<key id="k" attr.name="x" attr.type="{kind}">%s</key>'
    nodes = f'<node id="a"><data key="k">{text}</data></node><node id="b"/>'
    assert vertices_of(load(graphml(nodes, key % ""), label="x")) == {"a": label, "b": None}
    text = graphml(edge("ab"), key % f"<default>{text}</default>")
    graph = load(text, label="x", edge_label="x")
    assert {*vertices_of(graph).values(), *arcs_of(graph).values()} == {label}


def test_groups_and_captions_of_yed(load):
    caption = '<data key="d"><y:ShapeNode><y:NodeLabel>%s<y:M/></y:NodeLabel></y:ShapeNode></data>'
    inner = f'<graph><node id="g::a">{caption % "Ann"}<port name="p"/></node></graph>'
    key = '<key for="node" id="d" yfiles.type="nodegraphics"/>'
    text = graphml(f'<node id="g">{inner}{caption % "All"}</node>' + edge(["g::a", "b"]), key)
    with pytest.warns(Note, match="each group is a vertex too"):
        graph = load(text, label="label")
    assert vertices_of(graph) == {"g": "All", "g::a": "Ann", "b": None}
    assert arcs_of(graph) == both_ways([("g::a", "b")])


def test_prefixes_comments_and_foreign_elements(load):
    text = '<!-- <gexf> --><!DOCTYPE graphml SYSTEM "x.dtd"><g:graphml><g:graph><!-- <g:graph> -->'
    text += '<g:edge source="1" target="2"/><z:node id="3"/></g:graph></g:graphml>'
    assert vertices_of(load(text, directed=True)) == {1: None, 2: None}


def test_gexf_directions(load):
    edges = edge("ab") + edge("bc", 'type="mutual"') + edge("cd", 'type="undirected"')
    text = gexf(f"<edges>{edges}</edges>", 'defaultedgetype="directed"')
    assert arcs_of(load(text, directed=True)) == {("a", "b"): None} | both_ways(["bc", "cd"])
    assert arcs_of(load(gexf(edge("ab", 'type="mutual"')), directed=True)) == both_ways(["ab"])
    with pytest.raises(GraphError, match="holds an undirected graph"):
        load(gexf(edge("ab")), directed=True)


@pytest.mark.parametrize("key", ["for", "id"])
def test_gexf_attributes_and_nested_nodes(load, key):
    text = gexf(
        '<attributes class="node"><attribute id="0" title="size" type="long">'
        "<default>4</default></attribute></attributes>"
        '<attributes class="edge"><attribute id="0" title="size" type="string"/></attributes>'
        '<nodes><node id="a" label="Ann"><nodes><node id="b"/></nodes>'
        f'<attvalues><attvalue {key}="0" value="09"/></attvalues></node></nodes>'
        f'<edges><edge source="a" target="b" weight="2.0"/>{edge("bc")}</edges>'
    )
    graph = load(text, label="size", edge_label="weight")
    assert vertices_of(graph) == {"a": "9", "b": "4", "c": "4"}
    assert (arcs_of(graph)["a", "b"], arcs_of(graph)["b", "c"]) == ("2", "1")
    assert vertices_of(load(text)) == {"a": "Ann", "b": None, "c": None}


def test_gexf_over_time(load):
    values = '<attvalue for="x" value="p" end="1"/><attvalue for="x" value="q" start="1"/>'
    text = gexf(f'<node id="a"><attvalues>{values}</attvalues></node>' + edge("ab", 'start="1"'))
    with pytest.warns(Note, match="changes over time"):
        assert load(text).num_edges == 1
    with pytest.raises(GraphError, match="'x' changes from 'p' to 'q'"):
        load(text, label="x")


LONG = '<key id="label" attr.type="long"/>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<graph label="n" xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML"),
        ('<?xml version="1.0"?><!DOCTYPE pathway SYSTEM "KGML.dtd"><pathway/>', "KGML"),
        ('<sbml level="3"/>', "SBML"),
        ('<!DOCTYPE rdf:RDF [<!ENTITY a "b">]><rdf:RDF/>', "RDF"),
        ('<svg width="1"/>', "SVG"),
        ("<shop>\n<item>1 2</item>\n</shop>", "XML with the root <shop>"),
        ("<graphml/>", "no graph"),
        (graphml("") * 2, "several graphs"),
        ("<gexf><graph/><graph/></gexf>", "2 graphs"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml('\n<edge source="a"/>'), "line 2 is not valid GraphML .<edge> has no target"),
        (graphml(edge("ab", 'directed="maybe"')), "neither true nor false"),
        (graphml('<node id="a"><data key="label">x</data></node>', LONG), "declared type long"),
        (gexf("<nodes>")[:-15], "not valid GEXF .it ends early"),
        ('<!DOCTYPE graphml [<!ENTITY a SYSTEM "other">]>' + graphml("&a;"), "entity"),
        ('<!DOCTYPE graphml SYSTEM "other">' + graphml('<node id="&a;"/>'), "entity"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(write, content, message):

    with pytest.raises(GraphError, match=message):
        read(write(content))
