cimport cython

from ..linalg.sparse._scaled_matrix cimport Line
from ..runtime._vector cimport vector
from ..simplex._lp cimport LinearProgram, SparseRow
from ._domain cimport Bound, Domain
from ._shared cimport Shared


# A change on the trail, and what it adds to a row's least activity.
cdef struct Cause:
    int place
    double rise


@cython.final
cdef class ConflictAnalysis:
    cdef Domain domain
    cdef Shared shared
    cdef vector[int] places
    cdef vector[char] is_included
    cdef vector[Cause] causes
    cdef vector[double] dense
    cdef SparseRow multipliers, proof

    cdef int after_propagation(self) except -1 nogil
    cdef int after_relaxation(self, LinearProgram lp, bint is_ray) except -1 nogil
    cdef int begin(self) except -1 nogil
    cdef int add(self, int place) except -1 nogil
    cdef int add_earliest(self, Bound bound) except -1 nogil
    cdef bint explain_row(self, Line row, double sign, double side, int place) except -1 nogil
    cdef bint explain(self, int place) except -1 nogil
    cdef int learn(self) except -1 nogil
