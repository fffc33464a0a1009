import json
import os
import shutil
import signal
import subprocess
import sys
import time
from math import comb
from pathlib import Path

import networkx as nx
import pytest

import gm
from gm.cli.main import run
from gm.conformance.forcing import forced
from gm.driver.long.checkpoint import Checkpoint
from gm.driver.long.pieces import PieceRunner

KARATE = gm.datasets.karate()
HOUSES = gm.match(KARATE, "house").using(backend="llvm")
COUNT = 781


@pytest.fixture
def path(tmp_path):
    return tmp_path / "count.checkpoint"


@pytest.fixture
def pieces_run(monkeypatch):
    ran, count = [], PieceRunner.count
    monkeypatch.setattr(PieceRunner, "count", lambda *a, **k: ran.append(a[1]) or count(*a, **k))
    return ran


def lines(path):
    return path.read_bytes().splitlines(keepends=True) if path.exists() else []


def test_a_count_killed_with_sigkill_resumes(graph_file, slow_query, slow_count, path, pieces_run):
    command = [sys.executable, "-m", "gm", "count", graph_file, "P5", "--induced", "--threads=1"]
    command += ["--no-algebra", "--no-bitsets", "--backend=llvm", f"--checkpoint={path}"]
    with subprocess.Popen(command) as process:
        while len(lines(path)) < 4 and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGKILL)
    assert process.returncode == -signal.SIGKILL
    finished = sum(line.endswith(b"\n") for line in lines(path)) - 1

    assert slow_query.using(checkpoint=path, threads=2).count() == slow_count
    assert len(pieces_run) == len(lines(path)) - 1 - finished > 0


def test_a_finished_checkpoint_leaves_nothing_to_run(path, pieces_run):
    assert HOUSES.count() == HOUSES.using(checkpoint=path).count() == COUNT
    pieces_run.clear()
    assert HOUSES.using(checkpoint=str(path), backend="cppyy_tbb", threads=5).count() == COUNT
    assert pieces_run == []


def test_a_torn_write_loses_only_its_own_piece(path, pieces_run):
    HOUSES.using(checkpoint=path).count()
    whole = path.read_bytes()
    for cut in range(1, len(lines(path)[-1]), 7):
        path.write_bytes(whole[:-cut])
        pieces_run.clear()
        assert HOUSES.using(checkpoint=path).count() == COUNT
        assert (len(pieces_run), path.read_bytes()) == (1, whole)


def test_a_first_line_torn_at_any_byte_is_written_anew(path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    HOUSES.using(checkpoint=path).count()
    first = lines(path)[0]
    for cut in range(len(first)):
        path.write_bytes(first[:cut])
        with Checkpoint(path, json.loads(first[9:])) as checkpoint:
            assert (checkpoint.done, path.read_bytes()) == ({}, first)
    for cut in 1, 8, 9, 20, 50, -1:
        path.write_bytes(first[:cut])
        assert HOUSES.using(checkpoint=path).count() == COUNT


@pytest.mark.parametrize("cut", [11, 20, 50, -1])
def test_another_querys_torn_first_line_holds_no_work_either(path, cut):
    HOUSES.using(checkpoint=path).count()
    path.write_bytes(lines(path)[0][:cut])
    assert gm.match(KARATE, "triangle").using(checkpoint=path).count() == 45


def test_a_changed_or_repeated_line_changes_no_count(path):
    HOUSES.using(checkpoint=path).count()
    header, *records = lines(path)
    changed = [record.replace(b'"totals":[', b'"totals":[1') for record in records[:3]]
    path.write_bytes(b"".join([header, *changed, *records[3:], *records[3:]]))
    assert HOUSES.using(checkpoint=path).count() == COUNT


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (gm.match(nx.complete_graph(6), "house"), "another graph"),
        (gm.match(KARATE, "bowtie"), "another pattern"),
        (HOUSES.induced(), "another pattern"),
        (HOUSES.mappings(), "another pattern"),
        (HOUSES.where(a=0), "another pattern"),
    ],
)
def test_another_querys_checkpoint_is_refused_and_kept(path, other, cause):
    HOUSES.using(checkpoint=path).count()
    before = path.read_bytes()
    with pytest.raises(gm.QueryError, match=cause):
        other.using(checkpoint=path).count()
    assert path.read_bytes() == before


def test_another_plans_checkpoint_is_refused(graph_file, path):
    query = gm.match(graph_file, "5-star").using(backend="llvm", checkpoint=path)
    query.count()
    with pytest.raises(gm.QueryError, match="another plan"):
        query.using(algebra=False).count()


@pytest.mark.parametrize(
    "content",
    [
        *(b"1 2\n2 3\n", b"precious", b"\x00\xff" * 40, b"\n", b"123456", b"deadbeef"),
        *(b"20240101 ", b'20240101 {"form":1}', b'see this {"format":"gm-checkpoint"'),
        b'20240101 {"format"\nmore',
    ],
)
def test_a_file_that_is_no_checkpoint_is_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(gm.QueryError, match="not one of gm's"):
        HOUSES.using(checkpoint=path).count()
    assert path.read_bytes() == content


def test_a_checkpoint_that_cannot_be_opened_or_is_in_use(tmp_path, path):
    with pytest.raises(gm.QueryError, match="cannot open the checkpoint"):
        HOUSES.using(checkpoint=tmp_path / "missing" / "file").count()
    with Checkpoint(path, {}), pytest.raises(gm.QueryError, match="in use by another count; wait"):
        HOUSES.using(checkpoint=path).count()
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(gm.QueryError, match="not a regular file"):
        HOUSES.using(checkpoint=tmp_path / "pipe").count()


def test_several_limited_counts_cannot_share_one(graph_file, path, capsys):
    words = ["count", str(graph_file), "triangle", "square", "--limit=5", f"--checkpoint={path}"]
    assert run(words) == 2
    assert "needs its own --checkpoint" in capsys.readouterr().err
    assert not path.exists()


def test_listing_takes_no_checkpoint(path):
    with pytest.raises(gm.QueryError, match="keeps counts"):
        HOUSES.using(checkpoint=path).to_numpy()


def test_a_timeout_keeps_the_finished_pieces(slow_query, path):
    def stop_part_way(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        slow_query.using(checkpoint=path, progress=stop_part_way).count()
    finished = lines(path)
    assert len(finished) > 1
    with pytest.raises(gm.Timeout):
        slow_query.using(checkpoint=path, timeout=0.02).count()
    assert lines(path)[: len(finished)] == finished


def test_every_kind_of_count_can_have_one(tmp_path):
    star = gm.match(nx.star_graph(3000), "20-star")
    for _ in range(2):
        assert star.using(checkpoint=tmp_path / "wide").count() == comb(3000, 19)
        by_vertex = HOUSES.using(checkpoint=tmp_path / "by").count_by("a")
        assert by_vertex.tolist() == HOUSES.count_by("a").tolist()
        assert gm.motifs(KARATE, 4, checkpoint=tmp_path / "census") == gm.motifs(KARATE, 4)
        assert (gm.orbits(KARATE, 4, checkpoint=tmp_path / "orbits") == gm.orbits(KARATE, 4)).all()
        assert HOUSES.limit(5).using(checkpoint=tmp_path / "limit").count() == 5


def test_a_checkpoint_of_version_1_resumes(path, pieces_run):
    """This file stays for good."""
    shutil.copy(Path(__file__).with_name("version-1.checkpoint"), path)
    finished = len(lines(path)) - 1
    assert HOUSES.using(checkpoint=path).count() == COUNT
    assert 0 < len(pieces_run) == len(lines(path)) - 1 - finished


@pytest.mark.parametrize("pattern", ["P6", "5-cycle", "6-path"])
def test_a_resumed_count_keeps_its_plan_when_the_planner_would_pick_another(path, pattern):
    query = gm.match(KARATE, pattern).using(backend="llvm")
    other = forced(query)
    assert other.plan() != query.plan()
    count = other.using(checkpoint=path).count()
    path.write_bytes(b"".join(lines(path)[::2]))
    assert query.using(checkpoint=path).count() == count == query.count()


def test_a_limit_of_zero_does_not_pass_for_the_whole_count(path):
    assert HOUSES.using(checkpoint=path).limit(0).count() == 0
    with pytest.raises(gm.QueryError, match="another pattern or question"):
        HOUSES.using(checkpoint=path).count()
