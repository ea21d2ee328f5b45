from .lines cimport Lines


cdef class Copies:
    cdef int[::1] copy, leader
    cdef double[::1] ratio


cdef Copies find_parallel(Lines lines, Lines across)
