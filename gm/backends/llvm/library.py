"""The kernels and routines of one kernel set, compiled once for all programs."""

from functools import cached_property

from gm.backends.linking import default_kernels
from gm.backends.llvm import compiler
from gm.backends.llvm.cache import cached, key_of
from gm.backends.llvm.translate import module_text
from gm.backends.llvm.widths import FIXED
from gm.kernels.operations import CATALOGUE, OPERATIONS
from gm.kernels.record import Family
from gm.kernels.registry import KernelSet
from gm.plan import primitives
from gm.plan.ir import Function, Signature

BITSET_KERNELS = {name for name in OPERATIONS if CATALOGUE[name].family == Family.BITS}
_PRIMITIVES = [value.name for value in vars(primitives).values() if isinstance(value, Signature)]


class Library:
    """Nothing is compiled or loaded until it is asked for."""

    def __init__(self, kernels: KernelSet, routines: tuple[Function, ...], bits: bool) -> None:
        """Without `bits`, it leaves out the bitset kernels, which take longest to compile."""
        self._absent = set() if bits else BITSET_KERNELS
        self._fixed = list(FIXED.values()) if bits else []
        self._kernels, self._routines = kernels, routines
        self._defaults = default_kernels(kernels)
        functions = self._defaults + routines
        self._text = module_text(functions, exported=len(functions))
        self._replaced = sorted(kernels.custom.keys() & OPERATIONS.keys())
        self.key = key_of(kernels.base, *self._replaced, self._text, repr((OPERATIONS, bits)))

    @cached_property
    def inlined(self) -> str:
        """The kernels that optimised code inlines, so that they fold for constant widths."""

        def build() -> bytes:
            fixed = module_text(self._fixed, exported=len(self._fixed))
            return compiler.with_unrolled(self._kernels_text(inlined=True), fixed).encode()

        return cached(key_of(self.key, "inlined"), build).decode()

    @cached_property
    def addresses(self) -> dict[str, int]:
        """Of every kernel, primitive and routine."""
        custom = {}
        if self._kernels.custom:
            from gm.backends.llvm.custom import custom_addresses

            custom = {kernel.name: at for kernel, at in custom_addresses(self._kernels).items()}
        functions = (*self._fixed, *self._routines)
        names = {*OPERATIONS, *_PRIMITIVES, *(function.signature.name for function in functions)}
        self._linked = compiler.link(
            cached(self.key, self._compile), custom, names - set(custom) - self._absent
        )
        return self._linked.addresses | custom

    def _compile(self) -> bytes:
        return compiler.object_code(self._text, self.inlined, self._kernels_text(inlined=False))

    def _kernels_text(self, inlined: bool) -> str:
        from gm.backends.llvm.kernels import kernels_text

        elsewhere = {*self._replaced, *self._absent, *(f.signature.name for f in self._defaults)}
        return kernels_text(self._kernels.base, elsewhere, inlined)
