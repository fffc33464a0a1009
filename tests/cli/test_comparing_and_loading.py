import json
import sys
from pathlib import Path

import pytest

from gm.kernels.registry import kernel_set
from tests.examples import EXAMPLES

COMPARE = "compare karate.txt triangle --backend llvm"
BRANCHLESS = f"--load {EXAMPLES}/kernels/llvm_kernel.py --kernels branchless"

pytestmark = pytest.mark.usefixtures("own_backends")


@pytest.fixture(autouse=True)
def _own_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def rows(gm, line, *fields):
    return [tuple(map(record.get, fields)) for record in json.loads(gm(f"{line} --json"))]


def test_a_loaded_set_is_compared_like_against_like(gm):
    best, off = kernel_set(None).name, ["bit matrices", "probes"]
    assert rows(gm, f"{COMPARE} {BRANCHLESS}", "variant", "count", "tier", "kernels", "off") == [
        ("default", 45, "optimised", best, []),
        ("branchless", 45, "optimised", "branchless", off),
        ("like branchless", 45, "optimised", best, off),
    ]


def test_variants_by_name_and_by_flags(gm):
    line = f"{COMPARE} --variant no-algebra,base --variant 'own=--profile --order c,a,b'"
    found = rows(gm, line, "variant", "stats")
    assert [(name, stats["scanned"] is not None) for name, stats in found] == [
        ("no algebra", False),
        ("Base", False),
        ("own", True),
    ]


def test_one_built_in_set_serves_every_variant_and_several_get_rows(gm):
    line = f"{COMPARE} --variant default --kernels scalar"
    assert rows(gm, line, "variant", "kernels") == [("default", "scalar")]
    assert rows(gm, f"{line},portable", "variant") == [("default",), ("scalar",), ("portable",)]


def test_a_loaded_backend_that_fails_has_a_row(gm):
    Path("broken.py").write_text(
        "import gm\nprint('hello')\ngm.backends.register('broken', object)"
    )
    line = f"{COMPARE} --backend broken --load broken.py --variant default"
    (works, fails) = rows(gm, line, "backend", "count", "error")
    assert (works, fails[:2]) == (("llvm", 45, None), ("broken", None))
    assert "not a Backend" in fails[2]


def test_every_example_loads(gm, monkeypatch):
    monkeypatch.setattr("gm.cli.checks.backend_problem", lambda name: None)
    flags = " ".join(f"--load {path}" for path in sorted(EXAMPLES.glob("*/*.py")))
    facts = json.loads(gm(f"doctor --json {flags}"))
    assert {"searching", "branchless", "three-way", "blocks"} <= set(facts["kernels"])
    assert "plain_cpp" in facts["backends"]


def test_other_commands_run_a_loaded_set(gm):
    Path("sets").mkdir()
    Path("sets/gm_neighbour.py").write_text("def none(_, a, na, b, nb): return na.type(0)")
    Path("sets/wrong.py").write_text(
        "import gm, gm_neighbour\ngm.kernels.register('wrong', intersect_count=gm_neighbour.none)"
    )
    flags = "--load sets/wrong.py --kernels wrong --no-bitsets"
    assert gm(f"count karate.txt triangle {flags}") == "0\n"
    assert "counts differ" in gm(f"{COMPARE} {flags}", status=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot load mine.py: it is missing"),
        ("import gm\n1 / 0", "cannot load mine.py, line 2: ZeroDivisionError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(0)", "line 1: SystemExit"),
        ("import gm\ngm.kernels.register('x', intersekt='')", "line 2: QueryError: unknown op"),
        ("import gm\nif __name__ == '__main__': gm.backends.register('x', object)", "nothing"),
    ],
)
def test_a_file_that_does_not_load_is_named(gm, text, message):
    if text:
        Path("mine.py").write_text(text)
    assert message in gm("count karate.txt triangle --load mine.py", status=2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--variant fast", "unknown variant 'fast'; choose from default"),
        ("--variant x=aux=none", "is no variant"),
        ("--variant 'x=--backend llvm'", "is no variant"),
        ("--variant 'x=--aux never'", "invalid choice: 'never'"),
        ("--variant 'x=--threads 0'", "--threads must be"),
        ("--kernels mine", "unknown kernels 'mine'"),
        ("--backend gpu", "unknown backend 'gpu'"),
    ],
)
def test_a_slip_is_named_before_the_graph_is_read(gm, flags, message):
    assert message in gm(f"compare absent.txt triangle {flags}", status=2)


def test_order(gm):
    assert "order: c, a, b\n" in gm("explain karate.txt triangle --order c,a,b")
    assert gm("count karate.txt triangle a-b-c --order b,c,a") == "45\ttriangle\n528\ta-b-c\n"
    assert "lacks c" in gm("count karate.txt triangle --order a,b", status=2)


def test_the_loop_ir(gm):
    text = gm("explain karate.txt triangle --ir")
    assert "roots(" in text
    assert json.loads(gm("explain karate.txt triangle --ir --json"))["ir"] + "\n" == text
    assert "not allowed with" in gm("explain karate.txt triangle --ir --source", status=2)
