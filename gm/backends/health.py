"""Whether a backend works on this machine."""

import ctypes

from gm.backends.linking import linked
from gm.backends.protocol import Executable
from gm.backends.registry import backend_named, check_backend
from gm.errors import BackendError, QueryError
from gm.kernels.registry import kernel_set
from gm.plan import ir
from gm.plan.layout import Job, Worker


def backend_problem(name: str) -> str | None:
    """None if the backend loads, compiles a small program and runs it; otherwise why not."""
    if name == "auto":
        raise QueryError("auto chooses a backend, and is not one")
    check_backend(name)
    job = ir.Var(ir.WORDS, "job")
    entry = ir.Signature("run", (("job", ir.WORDS), ("worker", ir.WORDS)), ir.VOID, "function")
    increment = ir.Store(job, ir.Const(ir.INT, Job.INPUTS), job[Job.INPUTS] + 1)
    program = ir.Program((), (ir.Function(entry, (increment,)),))
    try:
        backend = backend_named(name)
        outputs = run_alone(
            backend.compile(*linked(program, backend, kernel_set(None)), True), [41]
        )
    except Exception as error:
        return str(error) if isinstance(error, BackendError) else repr(error)
    return None if outputs == [42] else f"the {name} backend computed 41 + 1 as {outputs[0]}"


def run_alone(executable: Executable, inputs: list[int]) -> list[int]:
    """Runs a program that needs no graph on one thread, and returns what its inputs became."""
    job = (ctypes.c_uint64 * (Job.INPUTS + len(inputs)))(*[0] * Job.INPUTS, *inputs)
    worker = (ctypes.c_uint64 * Worker.SCRATCH)()
    job[Job.WORKERS], job[Job.WORKER_WORDS] = ctypes.addressof(worker), len(worker)
    executable(ctypes.addressof(job), 1)
    return job[Job.INPUTS :]
