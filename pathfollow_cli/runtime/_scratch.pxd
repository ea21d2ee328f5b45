from libc.stdint cimport int64_t


cdef double[::1] doubles(Py_ssize_t size)  # unset, as are the next two
cdef int[::1] ints(Py_ssize_t size)
cdef int64_t[::1] longs(Py_ssize_t size)
cdef double[::1] doubles_of(Py_ssize_t size, double value)
cdef int[::1] ints_of(Py_ssize_t size, int value)
cdef int[::1] counting(Py_ssize_t size)  # 0, 1, 2, ...
cdef unsigned char[::1] flags_of(Py_ssize_t size, unsigned char value)
cdef object view(void* data, Py_ssize_t count, dtype)
