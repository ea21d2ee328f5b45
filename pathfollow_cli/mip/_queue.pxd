cimport cython

from ..runtime._vector cimport vector
from ..simplex._stored_basis cimport StoredBasis
from ._domain cimport Bound


cdef struct Node:
    vector[Bound] path  # the choices, and the deductions of strong branching, since the root
    StoredBasis basis  # its parent's, or empty
    vector[int] tight_cuts  # the places in the pool of the cuts that are nonbasic there
    bint has_basis
    double bound, estimate  # of its best objective
    # The last branching: where it starts in the path and in the domain's trail, how far it moves
    # a fractional column, and from what objective.
    int first_own, mark
    double distance, parent_bound

cdef struct Key:
    double bound, estimate
    Py_ssize_t serial
    int slot


@cython.final
cdef class NodeQueue:
    cdef vector[Node] slots
    cdef vector[int] free_slots
    cdef vector[Key] heap
    cdef Py_ssize_t serial
    cdef double size_in_bytes

    cdef int push(self, Node* node) except -1 nogil
    cdef int pop(self, Node* node) except -1 nogil
    cdef double least_bound(self) noexcept nogil
