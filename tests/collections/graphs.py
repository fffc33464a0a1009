"""Random small graphs, and a form in which graphs compare."""

import random

import networkx as nx
import numpy as np

from gm.graph.data import ARC_OUT
from gm.graph.graph import data_of


def random_graphs(seed, count, directed=False, loops=False):
    """With the attributes kind and bond. The second and the last have no vertex."""
    rng, graphs = random.Random(seed), []
    for number in range(count):
        size = 0 if number in (1, count - 1) else rng.randint(1, 9)
        graph = nx.gnp_random_graph(size, rng.random(), rng.getrandbits(30), directed)
        graph = nx.DiGraph(graph) if directed else graph
        graph.add_edges_from((v, v) for v in range(size) if loops and rng.random() < 0.1)
        nx.set_node_attributes(graph, {v: rng.choice("CCNe") for v in graph}, "kind")
        nx.set_edge_attributes(graph, {e: rng.choice([1, 1, 2]) for e in graph.edges}, "bond")
        graphs.append(graph)
    return graphs


def contents(graph):
    """Its ids in order, each id's label, and each arc's."""
    data = data_of(graph)
    ids = data.ids[data.positions].tolist()

    def names(labels, count):
        return [[*labels.names, None][c] for c in labels.codes] if labels else [None] * count

    rows = np.repeat(np.arange(len(ids)), data.csr.degrees)
    slots = zip(rows, data.csr.neighbours, names(data.edge_labels, len(rows)), strict=True)
    arcs = {
        (ids[u], ids[v]): label
        for slot, (u, v, label) in enumerate(slots)
        if data.arcs is None or data.arcs[slot] & ARC_OUT
    }
    labels = dict(zip(ids, names(data.vertex_labels, len(ids)), strict=True))
    return graph.ids.dtype, graph.ids.tolist(), labels, arcs
