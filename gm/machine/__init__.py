"""Facts about the machine that gm runs on."""

from gm.machine.cpu import cpu_features, cpu_name
from gm.machine.folders import cache_folder
from gm.machine.limits import available_bytes, memory_bytes, usable_cores

__all__ = [
    "available_bytes",
    "cache_folder",
    "cpu_features",
    "cpu_name",
    "memory_bytes",
    "usable_cores",
]
