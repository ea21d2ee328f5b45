"""Typed lists that grow by doubling, and end as NumPy arrays without a copy."""

cimport cython

import numpy as np

from ...validation import matrices
from .messages import Fault, Problem

cdef Py_ssize_t FIRST_CAPACITY = 256

ENTRY = np.dtype([("row", "i4"), ("column", "i4"), ("value", "f8"), ("line", "i8")])


cdef class Growing:
    cdef object enlarged(self):
        # The spare half is never written, so the system lends it no memory yet.
        if self.size >= matrices.MAX_INDEX:
            raise Fault(Problem.TOO_MANY, None, matrices.MAX_INDEX)
        storage = np.empty(min(2 * self.size, matrices.MAX_INDEX), self.storage.dtype)
        # As bytes, since NumPy would copy records field by field.
        storage[:self.size].view(np.uint8)[:] = self.storage.view(np.uint8)
        self.storage = storage
        return storage

    def array(self):
        return self.storage[:self.size]


@cython.final
cdef class Integers(Growing):
    def __init__(self):
        self.items = self.storage = np.empty(FIRST_CAPACITY, np.int32)


@cython.final
cdef class Reals(Growing):
    def __init__(self):
        self.items = self.storage = np.empty(FIRST_CAPACITY, np.float64)


@cython.final
cdef class Entries(Growing):
    """Values that remember their line. A row or column that does not apply is -1."""

    def __init__(self):
        self.items = self.storage = np.empty(FIRST_CAPACITY, ENTRY)
