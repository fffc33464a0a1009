"""Cling, of which a process has one."""

import ctypes
import signal
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from gm.backends.cppyy_tbb.cling_features import features_source, wanted_features
from gm.backends.cppyy_tbb.precompiled import precompiled_header
from gm.backends.cppyy_tbb.tbb import find_tbb
from gm.errors import BackendError

INCLUDE = Path(__file__).parent / "include"

_SIGACTION_BYTES = 256
_numbers = count()


class Cling:
    """Not safe for threads: the caller holds a lock."""

    def __init__(self) -> None:
        tbb = find_tbb()
        with precompiled_header():
            try:
                with _signal_handlers_kept(), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    import cppyy
                ctypes.CDLL(tbb.library, ctypes.RTLD_GLOBAL)
            except Exception as error:
                raise BackendError(f"cppyy or oneTBB cannot be loaded: {error}") from error
        self._cppyy = cppyy
        cppyy.add_include_path(str(INCLUDE))
        cppyy.add_include_path(str(tbb.include))
        self.define(features_source(name := f"gm_features_{next(_numbers)}"))
        self.features = frozenset(str(getattr(cppyy.gbl, name)).split())
        """Those that it compiles for."""
        if foreign := self.features - wanted_features():
            raise BackendError(
                f"cppyy's precompiled header uses {', '.join(sorted(foreign))}, which this CPU "
                "lacks; unset CLING_STANDARD_PCH, and let gm be the first to import cppyy"
            )

    def define(self, source: str) -> None:
        try:
            self._cppyy.cppdef(f"#pragma cling optimize(3)\n{source}")
        except SyntaxError as error:
            message = error.msg.removeprefix("Failed to parse the given C++ code").strip()
            raise BackendError(f"the C++ does not compile:\n{message}") from None

    def address(self, function: str) -> int:
        name = f"gm_address_{next(_numbers)}"
        self.define(f"unsigned long {name} = (unsigned long)&{function};")
        if address := getattr(self._cppyy.gbl, name, 0):
            return int(address)
        raise BackendError("the C++ does not link: it uses something declared but never defined")


@contextmanager
def _signal_handlers_kept() -> Iterator[None]:
    """cppyy installs its own from C, where Python's signal module would not see the change."""
    sigaction = ctypes.CDLL(None).sigaction
    saved = {
        int(number): ctypes.create_string_buffer(_SIGACTION_BYTES) for number in signal.Signals
    }
    saved = {
        number: state for number, state in saved.items() if sigaction(number, None, state) == 0
    }
    try:
        yield
    finally:
        for number, state in saved.items():
            sigaction(number, state, None)
