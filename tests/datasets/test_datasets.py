import gzip
import os
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import networkx as nx
import pytest

from gm import datasets, match
from gm.datasets import downloaded
from gm.errors import GraphError
from gm.graph.graph import data_of
from tests.graph.views import arcs_of, both_ways, vertices_of

TINY = gzip.compress(b"# Nodes: 3\n0\t1\n1\t0\n1\t2\n")


def test_karate():
    graph, known = datasets.karate(), nx.karate_club_graph()
    assert arcs_of(graph) == both_ways(known.edges)
    sides = {"Mr. Hi": "instructor", "Officer": "officer"}
    assert vertices_of(graph) == {member: sides[club] for member, club in known.nodes(data="club")}


@pytest.mark.parametrize("size", [(0, 0), (5, 0), (2, 1), (30, 435), (1000, 5000)])
def test_power_law_has_exactly_its_size(size):
    graph = datasets.power_law(*size)
    assert (graph.num_vertices, len(arcs_of(graph)) / 2) == size


def test_power_law_follows_its_seed():
    first, again, other = (arcs_of(datasets.power_law(200, 900, seed=s)) for s in (1, 1, 2))
    assert first == again != other


def test_power_law_has_hubs_and_closes_triangles():
    closed, plain = (datasets.power_law(3000, 15_000, closure=share) for share in (0.3, 0))
    assert data_of(closed).csr.max_degree > 200
    clustering = [nx.average_clustering(nx.Graph(list(arcs_of(g)))) for g in (closed, plain)]
    assert clustering[0] > 3 * clustering[1]


@pytest.mark.parametrize(
    "arguments",
    [(-1, 0), (3, 4), (3, -1), (2.5, 1), (3, 1, {"exponent": 2}), (3, 1, {"closure": 1})],
)
def test_power_law_refuses_the_impossible(arguments):
    with pytest.raises(GraphError, match=r"must|edges"):
        datasets.power_law(*arguments[:2], **dict(*arguments[2:]))


@pytest.fixture
def site(tmp_path, monkeypatch):
    """The file that a server on loopback offers as the dataset `wiki`, and a way to fetch it."""
    monkeypatch.setitem(downloaded.DATASETS, "wiki", downloaded.Dataset("tiny.txt.gz", 3, 3))
    monkeypatch.setenv("GM_DATA", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        yield tmp_path / "tiny.txt.gz", partial(datasets.snap, mirror=mirror)
        server.shutdown()


def test_a_download_is_cached(site):
    file, snap = site
    file.write_bytes(TINY)
    assert arcs_of(snap("Wiki")) == both_ways([(0, 1), (1, 2)])
    file.unlink()
    assert snap("wiki", directed=True).num_edges == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [(gzip.compress(b"0 1\n"), "not the known 3 and 3"), (TINY[:-5], "truncated"), (None, "404")],
)
def test_a_bad_download_is_not_kept(site, content, message):
    file, snap = site
    if content:
        file.write_bytes(content)
    with pytest.raises(GraphError, match=message):
        snap("wiki")
    file.write_bytes(TINY)
    assert snap("wiki").num_edges == 2


def test_a_bad_file_in_the_cache_is_named_and_left(site, tmp_path):
    file, snap = site
    file.write_bytes(TINY[:-5])
    with pytest.raises(GraphError, match=r"delete .*tiny\.txt\.gz"):
        snap("wiki", cache=tmp_path)
    assert file.exists()


def test_an_unknown_name_lists_the_six(site):
    with pytest.raises(GraphError, match="wiki, youtube, patents, livejournal, orkut, friendster"):
        site[1]("twitter")


def test_the_data_folder_may_be_under_the_home(site, tmp_path, monkeypatch):
    file, snap = site
    file.write_bytes(TINY)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("GM_DATA", "~/data")
    snap("wiki")
    assert (tmp_path / "data" / file.name).read_bytes() == TINY


def test_a_download_is_found_in_a_cache_that_is_no_longer_written(site, tmp_path, monkeypatch):
    (folder := tmp_path / "xdg/gm/data").mkdir(parents=True)
    (folder / "tiny.txt.gz").write_bytes(TINY)
    monkeypatch.delenv("GM_DATA")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    assert site[1]("wiki").num_edges == 2


@pytest.mark.parametrize("umask", [0o002, 0o022, 0o077])
def test_downloads_and_all_other_outputs_follow_the_umask(site, tmp_path, umask):
    file, snap = site
    file.write_bytes(TINY)
    folder, before = tmp_path / "cache", os.umask(umask)
    try:
        graph = snap("wiki")
        graph.save(folder / "graph.gmg")
        wedges = match(graph, "wedge")
        wedges.write(folder / "matches.csv")
        wedges.write(folder / "matches.parquet")
        wedges.using(checkpoint=folder / "checkpoint").count()
    finally:
        os.umask(before)
    assert folder.stat().st_mode & 0o777 == 0o777 & ~umask
    assert [path.stat().st_mode & 0o777 for path in folder.iterdir()] == [0o666 & ~umask] * 5
