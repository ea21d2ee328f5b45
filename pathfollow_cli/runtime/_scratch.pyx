"""Working vectors for kernels, as typed views of new NumPy arrays.

Zeros come from `np.zeros`, since a long run of them costs no memory until it is written to.
"""

from cpython.buffer cimport PyBUF_WRITE
from cpython.memoryview cimport PyMemoryView_FromMemory

import numpy as np


cdef double[::1] doubles(Py_ssize_t size):
    return np.empty(size)


cdef int[::1] ints(Py_ssize_t size):
    return np.empty(size, np.int32)


cdef int64_t[::1] longs(Py_ssize_t size):
    return np.empty(size, np.int64)


cdef double[::1] doubles_of(Py_ssize_t size, double value):
    return filled(np.empty(size), value) if value else np.zeros(size)


cdef int[::1] ints_of(Py_ssize_t size, int value):
    return filled(np.empty(size, np.int32), value) if value else np.zeros(size, np.int32)


cdef int[::1] counting(Py_ssize_t size):
    return np.arange(size, dtype=np.int32)


cdef unsigned char[::1] flags_of(Py_ssize_t size, unsigned char value):
    return filled(np.empty(size, np.uint8), value)


cdef object view(void* data, Py_ssize_t count, dtype):
    """An array over a kernel's own memory. It must not outlive that, nor a change of its size."""
    if not count:
        return np.empty(0, dtype)
    size = count * np.dtype(dtype).itemsize
    return np.frombuffer(PyMemoryView_FromMemory(<char*> data, size, PyBUF_WRITE), dtype)


cdef filled(array, value):
    array.fill(value)  # `np.full` takes several times as long to start.
    return array
