import os
import select
import subprocess
import sys

import pytest

from tests.using import python


def test_a_child_ends_with_a_parent_that_is_killed(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    holding = f"import time; held = open({str(pipe)!r}, 'w'); time.sleep(60)"
    script = f"from gm.backends.child import run_python; run_python('-c', {holding!r}, given='')"
    with subprocess.Popen([sys.executable, "-c", script]) as parent, pipe.open() as held:
        parent.kill()
        assert select.select([held], [], [], 30)[0]
        assert held.read() == ""


def test_a_fork_does_not_keep_a_child_waiting_for_its_input(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    script = f"""
        import os, warnings
        from concurrent.futures import ThreadPoolExecutor
        from gm.backends.child import run_python

        warnings.simplefilter("ignore", DeprecationWarning)
        reading = "import sys; open({str(pipe)!r}).read(); print(len(sys.stdin.read()))"
        length = ThreadPoolExecutor(1).submit(run_python, "-c", reading, given="x" * 10**6)
        with open({str(pipe)!r}, "w") as go:
            waiting, done = os.pipe()
            if os.fork() == 0:
                go.close(), os.close(done), os.read(waiting, 1), os._exit(0)
        print(int(length.result(timeout=30)))
    """
    assert python(script) == "1000000"


@pytest.mark.parametrize("ending", ["", "os.fork() and os.wait()"])
def test_a_process_ends_in_silence_while_its_code_is_optimised(ending):
    script = f"""
        import os, threading, warnings, gm
        from gm.backends import child
        from gm.cost.thresholds import THRESHOLDS
        from gm.frontend.query import tuned

        def never_done(*arguments, given):
            started.set()
            return real("-c", "import time; time.sleep(600)", given=given)

        warnings.simplefilter("ignore", DeprecationWarning)
        started, real, child.run_python = threading.Event(), child.run_python, never_done
        gm.backends.registry.backend_named("llvm").has_compiled = lambda *_: False
        from gm.backends.llvm import cache
        cache.cached = lambda key, build: build()
        eager = THRESHOLDS._replace(reuse_share=0)
        query = gm.match(gm.datasets.karate(), "4-clique").using(backend="llvm")
        query = tuned(query, interpreting=False, thresholds=eager)
        counts = {{query.count(), query.count()}}
        print(*counts, started.wait(30), flush=True)
        {ending}
        assert query.count() == 11
    """
    assert python(script) == "11 True"
