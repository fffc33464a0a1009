"""`gm doctor`."""

import platform
from argparse import Namespace
from importlib import metadata
from typing import Any

import gm
from gm import machine
from gm.backends.health import backend_problem
from gm.backends.registry import backend_names
from gm.cli.output import print_json
from gm.kernels.registry import kernel_set_names
from gm.machine.folders import is_writable
from gm.machine.limits import core_limit, memory_limit

_REQUIRED = ("numpy", "llvmlite", "cppyy", "tbb", "pyarrow")
_OPTIONAL = (
    "pandas",
    "networkx",
    "igraph",
    "scipy",
    "matplotlib",
    "distributed",
    "openpyxl",
    "rustworkx",
)
_FEATURES = ("avx", "bmi", "popcnt", "sse4", "asimd", "sve")


def doctor(flags: Namespace) -> None:
    facts = _facts()
    if flags.json:
        print_json(facts)
    else:
        for name, text in _lines(facts).items():
            print(f"{name:<19}{text}")
    if not any(backend["works"] for backend in facts["backends"].values()):
        raise gm.BackendError("no backend works; mend one of the faults above, or reinstall gm")


def _facts() -> dict[str, Any]:
    problems = {name: backend_problem(name) for name in backend_names()}
    folder, cores, memory = machine.cache_folder(), core_limit(), memory_limit()
    return {
        "gm": gm.__version__,
        "python": platform.python_version(),
        "system": platform.platform(),
        "libraries": {name: _version(name) for name in (*_REQUIRED, *_OPTIONAL)},
        "cpu": machine.cpu_name(),
        "cpu_features": sorted(f for f in machine.cpu_features() if f.startswith(_FEATURES)),
        "threads": cores.amount,
        "threads_limited_by": cores.cause,
        "memory_bytes": memory.amount,
        "memory_limited_by": memory.cause,
        "kernels": kernel_set_names(),
        "cache_folder": str(folder),
        "cache_writable": is_writable(folder),
        "backends": {name: {"works": not why, "problem": why} for name, why in problems.items()},
    }


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def _lines(facts: dict[str, Any]) -> dict[str, str]:
    def versions(names: tuple[str, ...]) -> str:
        return ", ".join(f"{name} {facts['libraries'][name] or 'absent'}" for name in names)

    def limited(name: str) -> str:
        cause = facts[f"{name}_limited_by"]
        return f" (limited by {cause})" if cause else " (the whole machine)"

    best, *others = facts["kernels"]
    unwritable = " (not writable, so each run compiles again; set GM_CACHE_DIR)"
    return {
        "gm": facts["gm"],
        "python": f"{facts['python']} on {facts['system']}",
        "libraries": versions(_REQUIRED),
        "extras": versions(_OPTIONAL),
        "cpu": facts["cpu"],
        "cpu features": " ".join(facts["cpu_features"]) or "none that gm uses",
        "threads": str(facts["threads"]) + limited("threads"),
        "memory": f"{facts['memory_bytes'] / 2**30:.1f} GiB" + limited("memory"),
        "kernels": ", ".join([f"{best} (default)", *others]),
        "cache folder": facts["cache_folder"] + ("" if facts["cache_writable"] else unwritable),
        **{
            f"backend {name}": "works" if state["works"] else f"does not work: {state['problem']}"
            for name, state in facts["backends"].items()
        },
    }
