cimport cython
from libc.stdint cimport int32_t, int64_t


cdef struct Entry:
    int32_t row
    int32_t column
    double value
    int64_t line


cdef class Growing:
    cdef object storage
    cdef Py_ssize_t size

    cdef object enlarged(self)


@cython.final
cdef class Integers(Growing):
    cdef int32_t[::1] items

    cdef inline int append(self, int32_t item) except -1:
        if self.size == self.items.shape[0]:
            self.items = self.enlarged()
        self.items[self.size] = item
        self.size += 1
        return 0


@cython.final
cdef class Reals(Growing):
    cdef double[::1] items

    cdef inline int append(self, double item) except -1:
        if self.size == self.items.shape[0]:
            self.items = self.enlarged()
        self.items[self.size] = item
        self.size += 1
        return 0


@cython.final
cdef class Entries(Growing):
    cdef Entry[::1] items

    cdef inline int append(self, int32_t row, int32_t column, double value, int64_t line) except -1:
        if self.size == self.items.shape[0]:
            self.items = self.enlarged()
        self.items[self.size] = Entry(row, column, value, line)
        self.size += 1
        return 0
