import networkx as nx
import pytest

import gm
from gm.graph.graph import data_of


@pytest.mark.parametrize("edges", [0, 20, 160, 161, 600])
def test_lower_degrees_of_short_rows_and_of_long_ones(edges):
    csr = data_of(gm.Graph.from_networkx(nx.gnm_random_graph(40, edges, seed=1))).csr
    rows = [csr.neighbours[csr.offsets[v] : csr.offsets[v + 1]] for v in range(40)]
    assert csr.lower_degrees.tolist() == [(row < v).sum() for v, row in enumerate(rows)]
