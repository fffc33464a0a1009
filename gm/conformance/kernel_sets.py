"""A backend runs a user's kernels, or refuses them, or gm says that it does not."""

import ctypes
import warnings
from collections.abc import Iterator
from typing import Any, ClassVar

import pytest

import gm
from gm.conformance import cases
from gm.conformance.forcing import forced
from gm.conformance.sample_kernels import LANGUAGES, copied_rows, sample_kernel
from gm.kernels.registry import forget, kernel_set
from gm.trials.check import backends_for

_NAME = "conformance"
_TRIANGLE, _FOUR_CLIQUE = 3, 9
_LANGUAGES = pytest.mark.parametrize("language", LANGUAGES)


class KernelSetTests:
    """A backend that cannot run them skips these, but must still give no wrong answer."""

    options: ClassVar[dict[str, Any]]

    @pytest.fixture
    def kernel_calls(self) -> Iterator[ctypes.c_uint64]:
        if "kernels" in self.options:
            pytest.skip("these test a backend, with kernels of their own")
        yield ctypes.c_uint64()
        if _NAME in gm.kernels.names():
            forget(_NAME)

    def _check_kernels_run(self, index: int, calls: ctypes.c_uint64) -> None:
        # These kernels turn the bit matrices off anyway, and would give a note about it.
        options: dict[str, Any] = self.options | {"kernels": _NAME, "bitsets": False}
        case = cases.atlas_case(index, False)
        try:
            with warnings.catch_warnings(record=True) as notes:
                warnings.simplefilter("always", gm.Note)
                count = case.query.using(**options).count()
        except gm.BackendError as refusal:
            if options.get("backend", "auto") in ("auto", *backends_for(kernel_set(_NAME))):
                raise
            pytest.skip(f"the backend refuses these kernels: {refusal}")
        assert count == case.count
        if not calls.value:
            said = [str(note.message) for note in notes if "does not run" in str(note.message)]
            assert said, "the user's kernel never ran, and nothing said so"
            with pytest.raises(gm.BackendError, match="does not run"):
                gm.check_kernels(_NAME, backend=options["backend"])
            pytest.skip(said[0])
        for other in (cases.atlas_case(29, True), cases.mixed_case(1), cases.mixed_case(6)):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*never calls", gm.Note)
                query = forced(other.query.using(**options, algebra=False, threads=3))
                assert query.count() == other.count
                other.check_listing(query)

    @_LANGUAGES
    def test_a_replaced_kernel(self, language: str, kernel_calls: ctypes.c_uint64) -> None:
        kernel = sample_kernel("intersect_count", "|a & b|", language, kernel_calls)
        gm.kernels.register(_NAME, intersect_count=kernel)
        self._check_kernels_run(_TRIANGLE, kernel_calls)

    @_LANGUAGES
    def test_added_operations(self, language: str, kernel_calls: ctypes.c_uint64) -> None:
        added = _added(language, kernel_calls, common="|a & b & c|", apart="a & b - c")
        gm.kernels.register(_NAME, **added)
        self._check_kernels_run(_FOUR_CLIQUE, kernel_calls)

    @_LANGUAGES
    def test_kernels_with_an_index(self, language: str, kernel_calls: ctypes.c_uint64) -> None:
        added = _added(language, kernel_calls, common="|row(a) & row(b)|", both="a & row(b)")
        gm.kernels.register(_NAME, index=copied_rows, **added)
        self._check_kernels_run(_TRIANGLE, kernel_calls)


def _added(language: str, calls: ctypes.c_uint64, **texts: str) -> dict[str, Any]:
    return {
        name: (text, sample_kernel(name, text, language, calls)) for name, text in texts.items()
    }
