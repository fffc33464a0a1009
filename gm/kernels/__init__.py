"""The set operations that programs are built from: what each means, and which sets of them exist.

`gm.check_kernels` and `gm.time_kernels` try a set out.
"""

from types import MappingProxyType

from gm.kernels import operations, reference
from gm.kernels.registry import KernelSet, register
from gm.kernels.registry import kernel_set_names as names

OPERATIONS = MappingProxyType(operations.OPERATIONS)

__all__ = ["OPERATIONS", "KernelSet", "names", "reference", "register"]
