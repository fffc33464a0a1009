"""How a plan would run, in words."""

from gm.backends.registry import backend_named
from gm.driver.options import Options
from gm.driver.programs import Programs
from gm.kernels.registry import kernel_set
from gm.kernels.techniques import turned_off


def describe(programs: Programs, options: Options, short: bool) -> list[str]:
    """`short` says whether the short path would be tried first."""
    backend, reason, _ = programs.selection
    settings, count, kernels = options.settings, options.thread_count, kernel_set(options.kernels)
    nested = "nested parallelism" if backend_named(backend).nests else "heavy roots cut into parts"
    nested = nested if settings.nested else "root loop only"
    threads = "1 thread" if count == 1 else f"{count} threads ({nested})"
    return [
        f"backend: {backend} ({reason})",
        f"runs with: {threads}, {kernels.name} kernels, aux={settings.aux}",
        *(f"off: {off.technique}, because {off.reason}" for off in turned_off(kernels)),
        f"starts: {_start(programs, short)}",
    ]


def _start(programs: Programs, short: bool) -> str:
    if short:
        return "in the interpreter, on a greedy order; the plan below runs if that takes too long"
    terms = range(len(programs.plans))
    interpreted = [f"T{index + 1}" for index in terms if programs.starts_interpreted(index)]
    if not interpreted:
        return "as compiled code"
    which = f" for {', '.join(interpreted)}" * (len(interpreted) < len(terms))
    return f"in the interpreter{which}, on plain lists; as compiled code if that takes too long"
