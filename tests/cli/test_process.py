"""The command as a process: signals, pipes and what it imports."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.using import python

ENDLESS = "dense.txt 9-path --no-algebra --backend llvm"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture
def start():
    started = []

    def command(line, **streams):
        arguments = [sys.executable, "-m", "gm", *line.split()]
        started.append(subprocess.Popen(arguments, text=True, **PIPES | streams))
        return started[-1]

    # A process that ignores Ctrl-C would hand that on.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield command
    signal.signal(signal.SIGINT, usual)
    for process in started:
        with process:
            process.kill()


def ending(process):
    return process.wait(30), process.stderr.read()


def test_a_graph_on_standard_input(start):
    assert start("count - triangle").communicate("1 2\n2 3\n3 1\n") == ("1\n", "")


def test_ctrl_c_while_reading(start):
    process = start("count - triangle")
    process.stdin.write("1 2\n" * 100_000)  # more than a pipe holds, so it has begun to read
    process.stdin.flush()
    process.send_signal(signal.SIGINT)
    process.stdin.close()  # Ctrl-C ends the writer too
    assert ending(process) == (130, "gm: interrupted\n")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_while_writing_leaves_no_file(start, number, status):
    Path("out").mkdir()
    process = start(f"find {ENDLESS} -o out/matches.csv")
    while not any(file.stat().st_size for file in Path("out").iterdir()):
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(number)
    assert process.wait(30) == status
    assert list(Path("out").iterdir()) == []


def test_a_closed_pipe_ends_it_quietly(start):
    process = start(f"find {ENDLESS}")
    assert process.stdout.readline().startswith("a,b,c")
    process.stdout.close()
    assert ending(process) == (0, "")


def test_a_closed_pipe_ends_a_search_that_finds_nothing(start):
    Path("even.txt").write_text("".join(f"{u} {v}\n" for u in range(60) for v in range(60, 120)))
    process = start("find even.txt 11-cycle --backend llvm")
    process.stdout.close()
    assert ending(process) == (0, "")


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a device that is full")
def test_output_that_cannot_be_written(start):
    with Path("/dev/full").open("w") as full:
        process = start("info karate.txt", stdout=full)
    assert ending(process) == (1, "gm: error: No space left on device\n")


def test_a_count_imports_only_what_it_needs():
    script = """
        import sys
        import gm

        assert "numpy" not in sys.modules
        from gm.cli.main import run

        run(["count", "karate.txt", "triangle"])
        print(*sys.modules)
    """
    count, *modules = python(script).split()
    unwanted = {"cppyy", "jinja2", "pyarrow", "pandas", "tqdm", "pooch", "matplotlib"}
    unwanted |= {"gm.mining", "gm.trials", "gm.datasets", "gm.driver.long", "gm.io.output.writers"}
    unwanted |= {"difflib", "gm.frontend.pattern.drawing", "gm.lowering.nest", "gm.auxplan"}
    assert count == "45"
    assert unwanted.isdisjoint(modules)


def test_every_public_name_loads_without_a_compiler():
    script = """
        import sys
        from gm import *

        print(*sys.modules)
    """
    assert {"cppyy", "llvmlite", "jinja2", "pyarrow", "pandas"}.isdisjoint(python(script).split())
