import threading
from concurrent.futures import ThreadPoolExecutor
from math import comb

import pytest

import gm
from gm.backends import child
from gm.backends.health import run_alone
from gm.backends.llvm import backend as llvm_backend
from gm.backends.llvm.backend import LlvmBackend
from gm.frontend.query import tuned
from gm.kernels.registry import kernel_set
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.deferred import DeferredProgram
from gm.plan.layout import Job
from tests.using import complete, python

KERNELS = kernel_set(None)


def program_of(write):
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    write(code, code.parameters[0] + Job.INPUTS)
    return ir.Program((), (code.finish(),))


def adding(number):
    return program_of(lambda code, inputs: code.increase(inputs, 0, number))


@pytest.fixture(scope="module")
def cache_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def backend(cache_folder, monkeypatch):
    monkeypatch.setenv("GM_CACHE_DIR", str(cache_folder))
    return LlvmBackend()


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize("limbs", [2, 3, 5])
def test_wide_integers_lie_packed_at_any_word(backend, limbs, quick):
    def write(code, inputs):
        wide = (inputs + 1).to(ir.Type("int", 64 * limbs).array)
        code.store(wide, 2, wide[0] * wide[1] + inputs[0].to(wide.type.element))

    def words(number):
        return [number >> 64 * limb & 2**64 - 1 for limb in range(limbs)]

    a, b = 3 ** (40 * limbs), 7 ** (22 * limbs)
    executable = backend.compile(program_of(write), KERNELS, quick)
    result = run_alone(executable, [9, *words(a), *words(b), *words(0), 5])
    assert result[1 + 2 * limbs :] == [*words(a * b + 9), 5]


@pytest.mark.parametrize("quick", [True, False])
def test_loops_jump_and_arrays_inside_them_do_not_grow_the_stack(backend, quick):
    def write(code, inputs):
        with code.loop("i", 0, 10**6) as i:
            array = code.array("array", ir.VERTICES, 1024)
            code.store(array, i & 1023, i + 2**32)
            code.leave_if((i & 1).equals(1), ir.Jump("continue"))
            code.leave_if(inputs[1] <= i, ir.Jump("break"))
            code.increase(inputs, 0, array[i & 1023])

    executable = backend.compile(program_of(write), KERNELS, quick)
    assert run_alone(executable, [0, 10**5])[0] == sum(range(0, 10**5, 2))


def test_optimised_code_is_at_hand_once_it_is_cached(backend):
    program = adding(1)
    quick = backend.compile(program, KERNELS, quick=True)
    assert backend.compile(program, KERNELS, quick=True) is quick
    assert not backend.has_compiled(program, KERNELS)
    assert backend.compile(program, KERNELS, quick=False) is not quick
    assert LlvmBackend().has_compiled(program, KERNELS)


def test_code_is_optimised_aside_without_holding_the_lock(backend, monkeypatch):
    def run_python(*arguments, **options):
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(backend.compile, adding(3), KERNELS, True).result(timeout=30)
        assert run_alone(other, [1]) == [4]
        return real(*arguments, **options)

    real = child.run_python
    monkeypatch.setattr(child, "run_python", run_python)
    assert run_alone(backend.optimise(adding(2), KERNELS), [1]) == [3]
    assert backend.has_compiled(adding(2), KERNELS)


def test_code_outlives_its_place_in_the_backend(backend, monkeypatch):
    monkeypatch.setattr(llvm_backend, "_MOST_LINKED", 2)
    executables = [backend.compile(adding(n), KERNELS, True) for n in range(10, 16)]
    assert len(backend._linked) == 2
    assert [run_alone(each, [0])[0] for each in executables] == list(range(10, 16))


def test_threads_compile_at_once(backend):
    def result(number):
        return run_alone(backend.compile(adding(number), KERNELS, number % 2 == 0), [0])[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(result, range(20, 36))) == list(range(20, 36))


def test_every_thread_reports_its_time():
    result = (
        tuned(gm.match(complete(30), "4-clique"), interpreting=False)
        .using(backend="llvm", threads=3)
        .run()
    )
    assert result.count == comb(30, 4)
    assert [seconds > 0 for seconds in result.stats.thread_seconds] == [True] * 3


def test_fewer_threads_do_the_work_where_the_system_refuses_more(monkeypatch):
    start = threading.Thread.start

    def refuse_helpers(thread):
        if thread.name != "gm":
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", refuse_helpers)
    query = gm.match(complete(30), "4-clique").using(backend="llvm", threads=4)
    assert tuned(query, interpreting=False).count() == comb(30, 4)


def test_no_name_of_the_user_is_in_the_source():
    graph = gm.Graph.from_edges([(0, 1), (1, 2)], labels=dict.fromkeys(range(3), "secret"))
    source = gm.match(graph, "hidden:secret-b-c").using(backend="llvm").source()
    assert "define void @run(" in source
    assert "secret" not in source
    assert "hidden" not in source


def test_a_warm_start_builds_nothing_and_import_loads_no_compiler():
    script = """
        import sys, gm
        heavy = ("cppyy", "jinja2", "llvmlite", "gm.backends.llvm.kernels", "numpy.random")
        print([name for name in heavy if name in sys.modules])
        print(gm.match(gm.datasets.karate(), "4-clique").count())
        print([name for name in heavy if name in sys.modules])
    """
    assert gm.match(gm.datasets.karate(), "4-clique").using(backend="llvm").count() == 11
    assert python(script, PATH="").splitlines() == ["[]", "11", "['llvmlite']"]


def test_a_deferred_program_is_not_written_where_its_code_is_cached(backend):
    def deferred():
        return DeferredProgram("adds 77", (), lambda: written.append(1) or adding(77))

    written = []
    for each in backend, LlvmBackend():
        assert run_alone(each.compile(deferred(), KERNELS, True), [1]) == [78]
    assert len(written) == 1
    assert run_alone(LlvmBackend().compile(deferred(), KERNELS, False), [1]) == [78]
