"""Working vectors for kernels.

To make an array and take a view of it costs as much as a pass over a thousand entries, and a solve
needs hundreds. So short vectors are cut from a block, which lives as long as any of them. Such a
vector's `base` is the block, so `np.asarray` is the way to show it to Python.

Very long vectors come fresh from the system, which must clear every page. So a loop that is
`reusing` them allocates each once, and gets it again when nothing else refers to it.
"""

from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject

from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject* item)

cdef enum:
    SHORT = 768
    BLOCK = 8 * SHORT
    # Enough for the points and directions of a step. A long refinement needs more, but seldom.
    MOST_ALIKE = 6

ctypedef fused Entry:
    double
    int
    int64_t
    unsigned char

# What is left of each kind's block. The GIL guards them.
cdef double[::1] spare_doubles = np.empty(0)
cdef int[::1] spare_ints = np.empty(0, np.int32)
cdef int64_t[::1] spare_longs = np.empty(0, np.int64)
cdef unsigned char[::1] spare_flags = np.empty(0, np.uint8)

cdef object stocks = ContextVar("stocks", default=None)


@contextmanager
def reusing(least):
    """Keep this thread's vectors of at least this length, until the block ends."""
    token = stocks.set((least, []))
    try:
        yield
    finally:
        stocks.reset(token)


def release_spares():
    """Before other work that needs the memory. Vectors in use are freed when they are let go."""
    if current := stocks.get():
        current[1].clear()


cpdef long_vector(Py_ssize_t size):
    """An array of its own, which is unset."""
    current = stocks.get()
    if current is None or size < current[0]:
        return np.empty(size)
    cdef list stock = current[1]
    cdef int alike = 0
    for k in range(len(stock)):
        if len(stock[k]) == size:
            alike += 1
            if Py_REFCNT(PyList_GET_ITEM(stock, k)) == 1:
                return stock[k]
    vector = np.empty(size)
    if alike < MOST_ALIKE:
        stock.append(vector)
    return vector


cdef double[::1] doubles(Py_ssize_t size):
    global spare_doubles
    if size > SHORT:
        return long_vector(size)
    cdef double[::1] block = at_least(spare_doubles, size, "f8")
    # Each is aligned as the block is, since a BLAS may order its sums by the alignment.
    spare_doubles = block[(size + 7) // 8 * 8 :]
    return block[:size]


cdef int[::1] ints(Py_ssize_t size):
    global spare_ints
    if size > SHORT:
        return np.empty(size, np.int32)
    cdef int[::1] block = at_least(spare_ints, size, "i4")
    spare_ints = block[size:]
    return block[:size]


cdef int64_t[::1] longs(Py_ssize_t size):
    global spare_longs
    if size > SHORT:
        return np.empty(size, np.int64)
    cdef int64_t[::1] block = at_least(spare_longs, size, "i8")
    spare_longs = block[size:]
    return block[:size]


cdef unsigned char[::1] flags_of(Py_ssize_t size, unsigned char value):
    global spare_flags
    if size > SHORT:
        return np.full(size, value, np.uint8)
    cdef unsigned char[::1] block = at_least(spare_flags, size, "u1")
    spare_flags = block[size:]
    block[:size] = value
    return block[:size]


cdef inline Entry[::1] at_least(Entry[::1] spare, Py_ssize_t size, str kind):
    if size > spare.shape[0]:
        return np.empty(BLOCK, kind)
    return spare


# Long runs of zeros come from the system, and cost no memory until they are written to.

cdef double[::1] doubles_of(Py_ssize_t size, double value):
    if size > SHORT and value == 0:
        return np.zeros(size)
    cdef double[::1] vector = doubles(size)
    vector[:] = value
    return vector


cdef int[::1] ints_of(Py_ssize_t size, int value):
    if size > SHORT and value == 0:
        return np.zeros(size, np.int32)
    cdef int[::1] vector = ints(size)
    vector[:] = value
    return vector


cdef int[::1] counting(Py_ssize_t size):
    cdef int[::1] vector = ints(size)
    cdef int k
    for k in range(size):
        vector[k] = k
    return vector
