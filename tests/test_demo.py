"""The demo needs no library beyond those that `make demo` installs."""

import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]

SCRIPT = """
import runpy, sys
from importlib.metadata import packages_distributions

_, installed, demo, *files = sys.argv
for module, distributions in packages_distributions().items():
    if module != "gm" and set(distributions).isdisjoint(installed.split()):
        sys.modules.setdefault(module, None)

import gm
generate = gm.datasets.power_law
gm.datasets.power_law = lambda *_, seed: generate(200, 2000, seed=seed)
sys.argv = [demo, *files]
runpy.run_path(demo, run_name="__main__")
"""


def demo(flags, *files):
    listed = subprocess.check_output([sys.executable, ROOT / ".ci/demo-requirements", *flags])
    names = re.findall(r"^[\w-]+", listed.decode(), re.MULTILINE)
    installed = " ".join([*names, "et_xmlfile"])  # which openpyxl needs
    command = [sys.executable, "-c", SCRIPT, installed, ROOT / "examples/demo.py", *files]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT)


@pytest.fixture
def karate(tmp_path):
    edges = nx.to_pandas_edgelist(nx.karate_club_graph())[["source", "target"]]
    edges.to_parquet(tmp_path / "karate.parquet")
    return tmp_path / "karate.parquet"


def test_the_demo_counts_with_what_it_installs(karate):
    for done in (demo([]), demo(["--files"], karate)):
        assert done.returncode == 0, done.stderr
        assert re.search(r"^triangle +45 ", done.stdout, re.MULTILINE)


def test_the_demo_says_how_to_get_a_missing_library(karate):
    done = demo([], karate)
    assert done.returncode == 1
    assert "`make install`" in done.stderr
