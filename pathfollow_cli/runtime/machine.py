"""The cores and the memory that this process may use, on a whole machine or in a container."""

import math
import os
from functools import cache
from pathlib import Path

from . import cgroups

PROCESS = Path("/proc/self")
# For this many bytes, asking what the process holds would take longer than using them.
SMALL_REQUEST = 1 << 20


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return math.ceil(min(cores, _container(PROCESS)[0]))


def available_memory() -> float:
    """In bytes, counting what is in use; infinity if it is not known."""
    physical = _page() * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else math.inf
    return min(physical, _container(PROCESS)[1])


def has_memory(size: float) -> bool:
    """Whether this many more bytes fit beside what the process holds."""
    return size + (_resident() if size > SMALL_REQUEST else 0) <= available_memory()


def require_memory(size: float) -> None:
    """An overcommitting system would grant a request, and kill the process on first use."""
    if not has_memory(size):
        raise MemoryError


@cache
def _container(process: Path) -> tuple[float, float]:
    return cgroups.cpu_limit(process), cgroups.memory_limit(process)


def _resident() -> int:
    """Pages that files back are left out, as the system can take them away."""
    try:
        with open(f"{PROCESS}/statm", "rb", buffering=0) as file:
            _, resident, shared, *_ = file.read(256).split()
    except OSError:
        return 0
    return _page() * (int(resident) - int(shared))


def _page() -> int:
    return os.sysconf("SC_PAGE_SIZE")
