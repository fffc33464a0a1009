"""The manual's examples run as they stand."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    p for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(p.read_text())
]


def run(script, *arguments, folder):
    done = subprocess.run(
        [sys.executable, script, *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    (script := tmp_path / "examples.py").write_text("\n".join(BLOCK.findall(page.read_text())))
    printed = run(script, folder=tmp_path)
    if page.name == "architecture.md":
        for block in page.read_text().split("```text\n")[2:]:  # the first is the diagram
            assert set(block.partition("```")[0].splitlines()) <= set(printed.splitlines())


def test_the_architecture_page_names_modules_that_exist():
    named = re.findall(r"`([\w/]+\.(?:py|hpp))`", (ROOT / "docs/architecture.md").read_text())
    assert len(named) > 10
    assert [name for name in named if not (ROOT / "gm" / name).exists()] == []


def test_the_demo_takes_any_file(tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\nx,y\ny,z\nz,x\nz,w\n")
    printed = run(ROOT / "examples/demo.py", "edges.csv", folder=tmp_path)
    assert re.search(r"triangle +1 ", printed)
    assert "c='z', tail='w'" in printed
