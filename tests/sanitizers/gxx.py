"""A backend that builds the C++ with g++, so that it can run under sanitizers and profilers."""

import ctypes
import subprocess
from functools import partial

from gm.backends.cppyy_tbb import render
from gm.backends.cppyy_tbb.backend import Launch
from gm.backends.cppyy_tbb.cling import INCLUDE
from gm.backends.cppyy_tbb.tbb import find_tbb
from gm.errors import BackendError
from gm.kernels.registry import kernel_set


class GxxBackend:
    """Asking for a source puts its program in line: one run of g++ for many is far quicker."""

    nests = True

    def __init__(self, folder, flags):
        self._folder, self._flags = folder, flags
        self._waiting, self._built = {}, {}

    def source(self, program, kernels):
        self._waiting.setdefault((kernels.base, program.functions), program)
        return render.program_source(f"with_{kernels.base}", "program", program)

    def compile(self, program, kernels, quick):
        if kernels.custom:
            raise BackendError("the g++ backend has only the built-in kernels")
        key = kernels.base, program.functions
        if key not in self._built:
            self.source(program, kernels)
            self._build()
        return self._built[key]

    def _build(self):
        waiting = {key: p for key, p in self._waiting.items() if key not in self._built}
        parts = [render.runtime_source(), 'extern "C" { auto launch = gm::launch; }']
        for base, routines in {base: p.routines for (base, _), p in waiting.items()}.items():
            parts.append(render.header_source(base))
            parts.append(render.library_source(f"with_{base}", kernel_set(base), {}, routines))
        for i, ((base, _), program) in enumerate(waiting.items()):
            parts.append(render.program_source(f"with_{base}", f"p{i}", program))
            parts.append(f'extern "C" {{ auto run{i} = gm::with_{base}::p{i}::run; }}')
        stem, tbb = self._folder / f"programs{len(self._built)}", find_tbb()
        stem.with_suffix(".cpp").write_text("\n".join(parts))
        command = ["g++", "-std=c++17", "-march=native", "-shared", "-fPIC", *self._flags]
        command += [f"-I{INCLUDE}", f"-I{tbb.include}", f"{stem}.cpp", "-o", f"{stem}.so"]
        subprocess.run(command, check=True)
        ctypes.CDLL(tbb.library, ctypes.RTLD_GLOBAL)
        library = ctypes.CDLL(f"{stem}.so")
        launch = Launch(ctypes.c_void_p.in_dll(library, "launch").value)
        for i, key in enumerate(waiting):
            self._built[key] = partial(launch, ctypes.c_void_p.in_dll(library, f"run{i}").value)
