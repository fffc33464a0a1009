import gzip
import io
import subprocess
import sys

import pytest

from gm.errors import GraphError, Note
from gm.io import as_graph, read, text
from tests.io.packing import PACKERS, tarred, zipped

CHAIN = "".join(f"{i} {i + 1}\n" for i in range(20_000)).encode()
PACKED = {kind: pack(CHAIN) for kind, pack in PACKERS.items()}


@pytest.mark.parametrize("kind", PACKED)
def test_archives_are_known_by_content(write, kind):
    assert read(write(PACKED[kind], "graph")).num_edges == 20_000


@pytest.mark.parametrize("kind", PACKED)
def test_a_truncated_or_damaged_archive_is_an_error(write, kind):
    whole = PACKED[kind]
    contents = [b"", whole[:1], whole[:30], whole[: len(whole) // 2], whole[:-1]]
    if kind not in ("zst", "lz4"):  # pyarrow writes them without a checksum
        contents.append(whole[:500] + bytes(20) + whole[520:])
    for content in contents:
        with pytest.raises(GraphError, match=f"graph.{kind}"):
            read(write(content, f"graph.{kind}"))


@pytest.mark.parametrize("content", [CHAIN, *PACKED.values()], ids=["plain", *PACKED])
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert as_graph("-").num_edges == 20_000


@pytest.mark.parametrize("first", [b"0 1\n", b"no graph at all\0"])
def test_an_archive_holds_one_graph(write, first):
    for content in zipped(first, ["a.txt", "b.txt"]), tarred({"a.txt": first, "b.txt": CHAIN}):
        with pytest.raises(GraphError, match=r"2 files .*a\.txt.*b\.txt"):
            read(write(content))


def test_other_archives_say_what_to_do(write):
    for content, message in [
        (zipped(b"", ["[Content_Types].xml"]), "as CSV"),
        (tarred({"README": b"0 1\n"}), "holds no file that may be a graph"),
        (tarred({f".{i}": b"" for i in range(1001)}), "over 1,000 files"),
        (tarred({"graph": CHAIN})[:50_000], "truncated"),
        (gzip.compress(gzip.compress(PACKED["zip.gz"])), "more than 3 times"),
    ]:
        with pytest.raises(GraphError, match=message):
            read(write(content))


def test_a_tar_archive_as_konect_ships_it(write):
    files = {f"club/{kind}.club_club": b"name: a club\n" for kind in ("README", "meta", "ent")}
    files |= {"club/out.club_club": b"% bip unweighted\n1 1\n1 2\n", "club/rel.club.time": b"1\n"}
    with pytest.warns(Note, match=r"\(club/out.club_club\) is bipartite"):
        assert read(write(PACKERS["bz2"](tarred(files)))).ids.tolist() == [1, 2, 3]
    assert read(write(zipped(b"0 1\n", ["rel.csv"]))).num_edges == 1


def test_paths_that_hold_no_graph(tmp_path):
    for path, message in [
        (tmp_path / "absent.txt", r"absent\.txt: no such file"),
        (tmp_path / ("long" * 100), "name too long"),
        (tmp_path, "a folder with no graph"),
        ([(0, 1)], "takes a path"),
    ]:
        with pytest.raises(GraphError, match=message):
            read(path)


def test_folders_of_other_things(write, tmp_path):
    write("0,1\n", "part-0.csv")
    write("1,2\n", "part-1.csv")
    with pytest.raises(GraphError, match=r"other things \['part-0.csv.*no meta\.txt.*join the"):
        read(tmp_path)
    with pytest.raises(GraphError, match="format='edgelist' needs a file"):
        read(tmp_path, format="edgelist")
    with pytest.raises(GraphError, match=r"no meta\.txt"):
        read(tmp_path / "part-0.csv", format="graphmini")
    with pytest.raises(GraphError, match="is a folder"):
        read(tmp_path / "part-0.csv", labels=tmp_path)


@pytest.mark.parametrize("suffix", ["npy", "xlsx", "feather", "pkl", "py"])
def test_text_is_text_under_any_name(write, suffix):
    assert read(write("0 1\n1 2\n", f"graph.{suffix}")).num_edges == 2


@pytest.mark.parametrize("after", ["", "\n1 2\n"])
def test_a_line_has_a_limit(write, after):
    with pytest.raises(GraphError, match="line 2 is longer than the limit"):
        read(write("0 1\n" + "7" * (text.MAX_LINE + 1) + after))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on address space")
def test_huge_declarations_are_refused_under_a_cap_on_memory(write):
    paths = [
        write("%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n", "a"),
        write(
            "%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 999999999\n",
            "b",
        ),
        write("p edge 99999999999999 1\ne 1 2\n", "c"),
        write("t 2000000000 1\nv 0 0\n", "d"),
        write("*Vertices 2000000000\n", "e"),
        write(gzip.compress(b"7" * 2**23) * 300, "f"),
    ]
    script = """
import resource, sys
from gm.errors import GraphError
from gm.io import read
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28,) * 2)
for path in sys.argv[1:]:
    try:
        read(path)
    except GraphError as error:
        print(error)
"""
    refusals = subprocess.check_output([sys.executable, "-c", script, *paths], text=True)
    assert ["declares" in line for line in refusals.splitlines()] == [True] * 5 + [False]
