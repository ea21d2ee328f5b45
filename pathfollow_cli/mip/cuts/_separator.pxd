from .._worker cimport Worker
from ._pool cimport Cut


cdef class Separator:
    cdef int separate(self, Worker worker, double until) except -1 nogil


cdef bint submit(Worker worker, Cut* cut, const char* name) except -1 nogil
