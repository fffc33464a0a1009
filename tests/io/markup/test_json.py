import json
import random
import warnings

import networkx as nx
import pandas as pd
import pytest

from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of
from tests.io.markup.written import sample

pytestmark = pytest.mark.filterwarnings("error")

A, B, C = NODES = [{"id": name} for name in "abc"]
LINKS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
PLACES = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]
PATH = {("a", "b"): None, ("b", "c"): None}


def elements(records):
    return [{"data": record} for record in records]


SHAPES = [
    {"nodes": NODES, "links": LINKS},
    {"nodes": NODES, "links": PLACES},
    {"nodes": NODES, "links": [{"source": A, "target": B}, {"source": B, "target": C}]},
    {"nodes": list("abc"), "edges": [[0, 1], [1, 2]]},
    {"nodes": [[name, {}] for name in "abc"], "edges": [["a", "b", {}], ["b", "c", {}]]},
    {"nodes": [{"id": 7 + i, "name": n} for i, n in enumerate("abc")], "links": LINKS},
    {"Vertices": NODES, "Edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]},
    {"nodes": [{"v": n} for n in "abc"], "edges": [{"v": u, "w": v} for u, v in PATH]},
    {"data": {"nodes": NODES, "links": LINKS}},
    {"edges": LINKS},
    {"elements": elements(LINKS + NODES)},
    {"elements": {"nodes": elements(NODES), "edges": elements(LINKS)}},
    elements(NODES + LINKS),
    [{"nodes": NODES, "links": LINKS}],
    LINKS,
    [["a", "b"], ["b", "c"]],
    [["a", "b", 0.5], ["b", "c", 2]],
    {"a": ["b"], "b": ["c"]},
    {"a": {"b": {"weight": 1}}, "b": {"c": {}}, "c": {}},
    *(json.loads(pd.DataFrame(LINKS).to_json(orient=o)) for o in ("columns", "split", "table")),
    {"source": ["a", "b"], "target": ["b", "c"]},
]


@pytest.mark.parametrize("document", SHAPES, ids=lambda document: json.dumps(document)[:70])
def test_shapes_that_leave_the_direction_to_the_user(load, write, document):
    graph = read(write(json.dumps(document)), directed=True)
    assert (arcs_of(graph), graph.num_vertices) == (PATH, 3)
    assert arcs_of(load(json.dumps(document, indent=1))) == both_ways(PATH)


def test_json_lines(load):
    assert arcs_of(load('["a", "b"]\n\n["b", "c"]\n', directed=True)) == PATH
    assert arcs_of(load("[1, 2]")) == arcs_of(load('{"src": 1, "dst": "2"}')) == both_ways([(1, 2)])


def test_ids(load):
    grid = nx.grid_2d_graph(2, 2)
    assert arcs_of(load(json.dumps(nx.node_link_data(grid, edges="links")))) == both_ways(
        grid.edges
    )
    assert load(json.dumps(nx.cytoscape_data(grid))).num_edges == 4
    for pairs in [(1, "1")], [(2**53 + 1, 2**70)], [(2, 0), (0, 1)]:
        text = json.dumps(nx.node_link_data(nx.Graph(pairs), edges="links"))
        assert arcs_of(load(text)) == both_ways(pairs)
    assert load(json.dumps(nx.cytoscape_data(nx.path_graph(3)))).ids.tolist() == [0, 1, 2]


@pytest.mark.parametrize("key", ["name", "id"])
def test_places_among_nodes_that_share_a_name(load, key):
    graph = load(json.dumps({"nodes": [{key: n} for n in "xyx"], "links": PLACES}), label=key)
    assert (vertices_of(graph), graph.num_edges) == ({0: "x", 1: "y", 2: "x"}, 2)


def test_places_beside_numeric_ids_get_a_note(load):
    with pytest.warns(Note, match="places in the list of nodes"):
        graph = load(json.dumps({"nodes": [{"id": i} for i in (1, 2, 3)], "links": PLACES}))
    assert arcs_of(graph) == both_ways([(1, 2), (2, 3)])


def test_vertices_named_like_columns(load):
    assert load('{"u": ["v", "w"], "v": ["u", "w"], "w": ["u", "v"]}').num_edges == 3


def test_cytoscape_exports_have_names(load):
    nodes = [{"id": str(i), "name": name} for i, name in enumerate("abc")]
    parts = {"nodes": elements(nodes), "edges": elements(PLACES)}
    text = json.dumps({"generated_by": "cytoscape-3.10", "elements": parts})
    assert arcs_of(load(text, directed=True)) == PATH


def test_cx2(load):
    declared = {"nodes": {"name": {"a": "n"}, "type": {"v": "gene"}}}
    nodes = [{"id": 5, "v": {"n": "a"}}, {"id": 6, "v": {"n": "b", "type": "drug"}}]
    aspects = {"attributeDeclarations": [declared], "nodes": nodes, "edges": [{"s": 5, "t": 6}]}
    text = json.dumps([{"CXVersion": "2.0"}, *({key: aspects[key]} for key in aspects)])
    graph = load(text, label="type")
    assert (vertices_of(graph), graph.num_edges) == ({"a": "gene", "b": "drug"}, 1)


def test_directions(load):
    mixed = {("a", "b"): None} | both_ways(["bc"])
    for mark in {"undirected": True}, {"directed": False}:
        text = json.dumps({"graph": {"nodes": NODES, "edges": [LINKS[0], LINKS[1] | mark]}})
        assert arcs_of(load(text, directed=True)) == mixed
        with pytest.warns(Note, match="declares a directed graph"):
            load(text)
    with pytest.raises(GraphError, match="holds an undirected graph"):
        load(json.dumps({"directed": False, "links": LINKS}), directed=True)


def test_columns_name_the_ends(load):
    triples = '[["a", "likes", "b"], ["b", "knows", "c"]]'
    graph = load(triples, columns=(0, 2), edge_label=1, directed=True)
    assert arcs_of(graph) == {("a", "b"): "likes", ("b", "c"): "knows"}
    assert arcs_of(load('[{"p": 1, "q": 2}]', columns=("q", "p"), directed=True)) == {(2, 1): None}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"type": "FeatureCollection", "features": []}, "GeoJSON"),
        ({"type": "Topology", "arcs": [[[0, 1], [1, 2]]]}, "TopoJSON"),
        ({"@context": {}, "@graph": []}, "JSON-LD"),
        ({"graph": {"nodes": {}, "hyperedges": [{}]}}, "hypergraph"),
        ({"name": "x", "tags": ["y"]}, r"no graph that gm knows .its keys are \['name', 'tags'\]"),
        ({"nodes": NODES, "ties": LINKS}, "no graph that gm knows"),
        ([{"p": 1, "q": 2}], "columns="),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "not pairs"),
        ([[0, 1, 2], [1, 2, 0]], "not pairs"),
        ([["a", "likes", "b"]], "not pairs"),
        ([[0.5, 1.5]], "fractions"),
        ({"graphs": [{"edges": LINKS}] * 2}, "2 graphs"),
        ([{"nodes": NODES, "links": LINKS}] * 3, "3 graphs"),
        ("[[0, 1], [1, 2]]\n[[0, 1], [0, 2]]", "2 graphs"),
        ({"links": LINKS, "edges": LINKS}, "both 'links' and 'edges'"),
        ({"nodes": [A, B], "links": LINKS}, "edge 2: 'c' is neither the id of a node"),
        ({"nodes": [A, B], "links": PLACES}, "edge 2: 2 is neither"),
        ([*LINKS, {"id": 3, "source": "a"}], "edge 3: .* lacks a source or a target"),
        ([{"source": None, "target": True}], "None cannot be a vertex's id"),
        ('{"links": [\n[1, 2]', "line 2, column 7 is not valid JSON .it ends early"),
        ("{'links': []}", "not valid JSON"),
        ('[["\\ud800", "b"]]', "half a character"),
        (f"[[1, {'9' * 5000}]]", "limit of digits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults(write, content, message):
    with pytest.raises(GraphError, match=message):
        read(write(content if isinstance(content, str) else json.dumps(content)))


def misshapen(value, rng):
    """The same value, with some of its parts exchanged for values of other types."""
    if rng.random() < 0.04:
        return rng.choice([None, True, 1, -1, 0.5, "a", [], {}, [[]], [{}], {"data": []}, A, LINKS])
    if isinstance(value, dict):
        return {key: misshapen(part, rng) for key, part in value.items() if rng.random() > 0.02}
    return [misshapen(part, rng) for part in value] if isinstance(value, list) else value


def test_valid_json_of_the_wrong_shape_gives_a_graph_or_an_error(write):
    warnings.simplefilter("ignore", Note)
    rng, refused = random.Random(0), 0
    forms = ["cx", "graphology", "json graph", "networkx adjacency", "networkx cytoscape"]
    documents = SHAPES + [json.loads(sample(form, 1, directed=True)[0]) for form in forms]
    for document in documents * 25:
        options = rng.choice(
            [{}, {}, {"label": "team"}, {"edge_label": "kind"}, {"columns": (0, 1)}]
        )
        try:
            arcs_of(read(write(json.dumps(misshapen(document, rng))), format="json", **options))
        except GraphError:
            refused += 1
    assert 0 < refused < len(documents) * 25
