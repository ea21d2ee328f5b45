cimport cython

from ..runtime._vector cimport vector
from ._ranking cimport Ranking
from ._ratios cimport Block
from ._tableau cimport Tableau


@cython.final
cdef class PrimalSimplex:
    cdef Tableau t
    cdef Ranking columns
    cdef vector[double] weight, reference, least_gain
    cdef Py_ssize_t steps, computed_at
    cdef int idle, misjudged, entering
    cdef double tolerance, least_pivot
    cdef bint trusts_updates

    cdef int begin(self) except -1 nogil
    cdef int iterate(self) except -1 nogil
    cdef int pivot(self, int q, double direction, Block block) except -1 nogil
    cdef int conclude(self, int outcome) except -1 nogil
    cdef int recompute(self, int refinements) except -1 nogil
    cdef void survey(self) noexcept nogil
    cdef void reset_weights(self) noexcept nogil
    cdef void reweigh(self, int p, int q) noexcept nogil
