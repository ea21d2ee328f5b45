"""OpenBLAS's buffers. It cannot report a failure to map one, so they are mapped ahead of need."""

import ctypes
from typing import Any

from .address_space import MIB, require_room

# The size of OpenBLAS's buffers, with a margin: in NumPy's and SciPy's wheels, and in other builds.
WHEEL_BUFFER, OTHER_BUFFER = 34 * MIB, 130 * MIB


class Buffers:
    """OpenBLAS maps a buffer for each call that is under way, and keeps it for later calls."""

    def __init__(self, library: Any) -> None:
        self._take = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(
            ("blas_memory_alloc", library.dynlib)
        )
        self._give_back = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(
            ("blas_memory_free", library.dynlib)
        )
        self._size = WHEEL_BUFFER if "scipy_openblas" in library.prefix else OTHER_BUFFER
        self._is_numpys = "numpy.libs" in library.filepath
        self._count = 0

    def reserve(self, count: int) -> None:
        count = 1 if self._is_numpys else count  # The kernels call SciPy's.
        if count > self._count:
            require_room((count - self._count) * self._size)
            for buffer in [self._take(0) for _ in range(count)]:
                self._give_back(buffer)
            self._count = count
