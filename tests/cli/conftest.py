import shlex
import shutil
from itertools import combinations
from pathlib import Path

import pytest

from gm import datasets
from gm.cli.main import run


@pytest.fixture(autouse=True)
def _folder_with_graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bundled = Path(datasets.__file__).parent
    shutil.copy(bundled / "karate.txt", "karate.txt")
    shutil.copy(bundled / "karate.labels.csv", "sides.csv")
    Path("dense.txt").write_text("".join(f"{u} {v}\n" for u, v in combinations(range(100), 2)))


@pytest.fixture
def gm(capsys):
    """Returns standard output if the status is to be 0, and standard error if not."""

    def command(line, status=0):
        try:
            ended = run(shlex.split(line))
        except SystemExit as exit:
            ended = exit.code
        out, err = capsys.readouterr()
        assert ended == status, err
        return err if status else out

    return command
