"""Random graphs through each format that is not text, and damaged files of each."""

import io
import random
import sys
import zipfile

import numpy as np
import pytest

from gm.errors import GraphError
from gm.graph.graph import Graph
from gm.io import read
from tests.graph.views import arcs_of, both_ways
from tests.io.binary_files import VERTEX_WRITERS, WRITERS
from tests.io.packing import PACKERS

pytestmark = pytest.mark.filterwarnings("ignore::gm.Note")

MUTANTS = 60


def random_graph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 30))
    return n, rng.integers(0, n, (rng.integers(4, 3 * n), 2))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_random_graph_comes_back(write, monkeypatch, kind):
    for seed, pack in enumerate([bytes, bytes, *PACKERS.values()]):
        n, pairs = random_graph(seed)
        content, directed = pack(WRITERS[kind](n, pairs)), seed % 3 != 0
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        graph = read("-" if seed % 2 else write(content, "graph"), directed=directed)
        proper = [(u, v) for u, v in pairs.tolist() if u != v]
        assert arcs_of(graph) == (dict.fromkeys(proper) if directed else both_ways(proper))
        ids = range(n) if kind in VERTEX_WRITERS else np.unique(pairs)
        assert graph.ids.tolist() == list(ids)


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(content) or 1)
        match rng.randrange(6):
            case 0:
                del content[at : at + rng.choice([1, 8, 10**6])]
            case 1:
                content[at:at] = content[rng.randrange(at + 1) :][:20]
            case 2:
                content[at : at + 4] = rng.choice([b"\xff" * 4, bytes(4), b"\xff\xff\xff\x7f"])
            case 3:
                content[at : at + 1] = rng.choice(b"0129-,()OUSVf<>'").to_bytes()
            case _:
                content[at : at + 1] = rng.randbytes(1)
    return bytes(content)


def mutated_inside(content, rng):
    """A zip archive's checksums would keep the damage from the parser of its members."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        victim = rng.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), rng) if name == victim else old.read(name))
    return buffer.getvalue()


def refused(path):
    try:
        assert isinstance(read(path), Graph)
    except GraphError:
        return True
    return False


@pytest.mark.parametrize("kind", WRITERS)
def test_a_damaged_file_gives_a_graph_or_an_error(write, kind):
    rng, content = random.Random(kind), WRITERS[kind](*random_graph(3))
    ways = [mutated] + [mutated_inside] * 2 * content.startswith(b"PK")
    assert sum(refused(write(rng.choice(ways)(content, rng))) for _ in range(MUTANTS))


@pytest.mark.parametrize("kind", PACKERS)
def test_a_damaged_archive_gives_a_graph_or_an_error(write, kind):
    rng, content = random.Random(kind), PACKERS[kind](b"0 1\n1 2\n" * 5)
    assert sum(refused(write(mutated(content, rng))) for _ in range(MUTANTS))
