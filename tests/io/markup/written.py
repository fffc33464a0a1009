"""Random graphs, and their text in each format: by another library's writer if one exists."""

import io
import json
import random
import tempfile
import warnings
from pathlib import Path

import igraph
import networkx as nx
import rustworkx as rx
import scipy

NAMES = [
    "ann",
    "Zoë",
    "a b",
    "x&y",
    "<q>",
    "#1",
    "%",
    "node",
    "a--b",
    "{",
    "[0]",
    "東京",
    "007",
    "/*",
]


def random_graph(seed, *, directed, named=True):
    """With isolated vertices, and a label on most vertices and on every edge."""
    rng = random.Random(seed)
    count = rng.randint(2, 13)
    names = ["first", *rng.sample(NAMES, count - 1)] if named else list(range(count))
    graph = nx.DiGraph() if directed else nx.Graph()
    for row, name in enumerate(names):
        graph.add_node(name, **({"team": rng.choice(["red", "light blue"])} if row % 3 < 2 else {}))
    for _ in range(rng.randint(1, 2 * count)):
        graph.add_edge(*rng.sample(names, 2), kind=rng.choice(["x", "y z"]))
    return graph


def _networkx(writer):
    def write(graph):
        writer(graph, file := io.BytesIO())
        return file.getvalue().decode()

    return write


def _igraph(method, *arguments):
    def write(graph):
        copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        copy.vs["team"] = [team or "" for team in copy.vs["team"]]
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            getattr(copy, method)(str(file := Path(folder, "graph")), *arguments)
            return file.read_text(encoding="utf-8")

    return write


def _rustworkx(graph):
    copy = rx.PyDiGraph() if graph.is_directed() else rx.PyGraph()
    copy.add_nodes_from(list(graph.nodes.values()))
    copy.add_edges_from(list(graph.edges(data=True)))
    return copy


def _graphology(graph):
    nodes = [{"key": key, "attributes": values} for key, values in graph.nodes.items()]
    edges = [{"source": u, "target": v, "attributes": d} for u, v, d in graph.edges(data=True)]
    kind = "directed" if graph.is_directed() else "undirected"
    return {"options": {"type": kind}, "nodes": nodes, "edges": edges}


def _json_graph(graph):
    nodes = {key: {"metadata": values} for key, values in graph.nodes.items()}
    edges = [{"source": u, "target": v, "metadata": d} for u, v, d in graph.edges(data=True)]
    return {"graphs": [{"directed": graph.is_directed(), "nodes": nodes, "edges": edges}]}


def _d3(graph):
    place = list(graph).index
    nodes = [{"name": key, **values} for key, values in graph.nodes.items()]
    links = [{"source": place(u), "target": place(v), **d} for u, v, d in graph.edges(data=True)]
    return {"nodes": nodes, "links": links}


def _cx(graph):
    place, edges = list(graph).index, list(enumerate(graph.edges(data="kind")))
    teams = nx.get_node_attributes(graph, "team")
    return [
        {"numberVerification": [{"longNumber": 2**48 - 1}]},
        *({"nodes": [{"@id": place(key), "n": key}]} for key in graph),
        {"edges": [{"@id": i, "s": place(u), "t": place(v)} for i, (u, v, _) in edges]},
        {"nodeAttributes": [{"po": place(k), "n": "team", "v": v} for k, v in teams.items()]},
        {"edgeAttributes": [{"po": i, "n": "kind", "v": kind} for i, (_, _, kind) in edges]},
    ]


def _json_lines(graph):
    records = [{"id": key, **values} for key, values in graph.nodes.items()]
    records += [{"from": u, "to": v, **values} for u, v, values in graph.edges(data=True)]
    return "".join(json.dumps(record) + "\n" for record in records)


def _json(shape, **options):
    return lambda graph: json.dumps(shape(graph), **options)


def _matrix_market(dense):
    def write(graph):
        matrix = nx.to_scipy_sparse_array(graph)
        symmetry = "general" if graph.is_directed() else "symmetric"
        scipy.io.mmwrite(
            file := io.BytesIO(), matrix.toarray() if dense else matrix, symmetry=symmetry
        )
        return file.getvalue().decode()

    return write


def _dimacs(graph):
    lines = ["c random", f"p edge {len(graph)} {len(graph.edges)}", "d 2 L2"]
    lines += [f"v {vertex}.5 1" for vertex in graph]
    return "\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in graph.edges])


def _graph6(graph):
    if not graph.is_directed():
        return nx.to_graph6_bytes(graph, header=False).decode()
    bits = "".join(str(int(graph.has_edge(u, v))) for u in graph for v in graph) + "0" * 5
    sextets = [len(graph)] + [int(bits[i : i + 6], 2) for i in range(0, len(bits) - 5, 6)]
    return "&" + "".join(chr(63 + sextet) for sextet in sextets) + "\n"


# These keep names, and the attributes team and kind.
NAMED = {
    "networkx graphml": _networkx(nx.write_graphml_xml),
    "networkx gexf": _networkx(nx.write_gexf),
    "networkx gml": _networkx(nx.write_gml),
    "networkx pajek": _networkx(nx.write_pajek),
    "networkx links": _json(lambda graph: nx.node_link_data(graph, edges="links")),
    "networkx edges": _json(lambda graph: nx.node_link_data(graph, edges="edges"), indent=1),
    "networkx adjacency": _json(nx.adjacency_data, ensure_ascii=False),
    "networkx cytoscape": _json(nx.cytoscape_data),
    "igraph graphml": _igraph("write_graphml"),
    "igraph gml": _igraph("write_gml"),
    "igraph dot": _igraph("write_dot"),
    "graphology": _json(_graphology),
    "json graph": _json(_json_graph),
    "d3": _json(_d3),
    "cx": _json(_cx),
    "json lines": _json_lines,
}
# These take vertices numbered from 0, and keep those attributes.
NUMBERED = {
    "rustworkx json": lambda g: rx.node_link_json(_rustworkx(g), node_attrs=dict, edge_attrs=dict),
    "rustworkx dot": lambda graph: (
        _rustworkx(graph)
        .to_dot(
            *[lambda values: {key: value.replace(" ", "_") for key, value in values.items()}] * 2
        )
        .replace("light_blue", '"light blue"')
        .replace("y_z", '"y z"')
    ),
}
# These keep no attributes. Each has its first id, or None if it keeps names.
BARE = {
    "igraph pajek": (_igraph("write_pajek"), None),
    "igraph leda": (_igraph("write_leda", "name", None), None),
    "graph6": (_graph6, 0),
    "sparse6": (lambda graph: nx.to_sparse6_bytes(graph, header=False).decode(), 0),
    "coordinates": (_matrix_market(dense=False), 1),
    "array": (_matrix_market(dense=True), 1),
    "dimacs": (_dimacs, 1),
}


def sample(form, seed, directed):
    """Some text, the graph that it holds, and the options that read its labels."""
    if form in BARE:
        write, first = BARE[form]
        graph = random_graph(seed, directed=directed and form != "sparse6", named=first is None)
        text = write(graph)
        return text, nx.relabel_nodes(graph, lambda v: v + first) if first else graph, {}
    graph = random_graph(seed, directed=directed, named=form in NAMED)
    return (NAMED | NUMBERED)[form](graph), graph, {"label": "team", "edge_label": "kind"}


FORMS = [*NAMED, *NUMBERED, *BARE]
