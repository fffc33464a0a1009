"""The built-in operations, gathered from their families. Each is an attribute of this module."""

from gm.kernels import sorted_lists, bitsets, bit_matrices  # noqa: I001, F401 - they fill it in this order
from gm.kernels.record import CATALOGUE as CATALOGUE
from gm.kernels.record import Operation

OPERATIONS = {name: each.signature for name, each in CATALOGUE.items() if each.core}
"""The kernels of a backend without `supplies`. It may go through them all, so none is added."""


def __getattr__(name: str) -> Operation:
    if name not in CATALOGUE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return CATALOGUE[name]
