"""What every program begins with: the loop over tasks, and the loop over a task's roots."""

from collections.abc import Iterator
from contextlib import contextmanager

from gm.lowering.context import JOB, WORKER, Context
from gm.plan.ir import INT, WORDS, Expr, Jump
from gm.plan.layout import TASK_WORDS, Job, Worker
from gm.plan.primitives import fetch_add, load_acquire


@contextmanager
def root_loop(context: Context) -> Iterator[tuple[Expr, tuple[Expr, Expr]]]:
    """Yields the root, and the begin and end of the part of its main loop that is wanted."""
    with context.function("roots", first=INT, last=INT, part_begin=INT, part_end=INT) as roots:
        first, last, part_begin, part_end = roots.parameters[2:]
        with roots.loop("v0", first, last) as root:
            context.stop_if_cancelled()
            yield root, (part_begin, part_end)
    running = load_acquire(JOB + Job.CANCEL).equals(0)
    with context.function("run") as code, code.repeat_while(running):
        code.leave_if(load_acquire(WORKER + Worker.HANDOVER).differs(0), Jump("break"))
        index = code.let("index", fetch_add(JOB + Job.NEXT_TASK, 1))
        code.leave_if(JOB[Job.TASK_COUNT] <= index, Jump("break"))
        task = code.let("task", JOB[Job.TASKS].to(WORDS) + index * TASK_WORDS)
        code.do(roots.signature(JOB, WORKER, *(task[word] for word in range(TASK_WORDS))))
        code.do(fetch_add(JOB + Job.TASKS_DONE, 1))
