cimport cython

from ...runtime._vector cimport vector
from .._queue cimport Node
from .._worker cimport Worker
from ._combination cimport Combination


@cython.final
cdef class Separation:
    cdef Combination combination
    cdef list owned
    cdef vector[void*] separators
    cdef vector[int] places
    cdef vector[char] is_tight

    cdef int fill_pool(self, Worker worker, double effort, bint with_dense) except -1 nogil
    cdef int remember_basis(self, Worker worker, Node* node) except -1 nogil
    cdef int recall_basis(self, Worker worker, Node* node) except -1 nogil
    cdef int add_cut(self, Worker worker, int place) except -1 nogil
    cdef int at_node(self, Worker worker) except -1 nogil
    cdef int add_from_pool(self, Worker worker, int most, int oldest) except -1 nogil
    cdef int drop_slack(self, Worker worker, int oldest) except -1 nogil
