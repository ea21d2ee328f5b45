cimport cython
from libc.stdint cimport int64_t

from ..linalg.sparse._scaled_matrix cimport Line
from ..runtime._vector cimport vector
from ..runtime._work_counter cimport WorkCounter
from ._phases cimport Phases
from ._tableau cimport Tableau


cdef struct SparseRow:
    vector[int] index
    vector[double] value


@cython.final
cdef class LinearProgram:
    cdef readonly Tableau tableau
    cdef Tableau saved
    cdef Phases phases
    cdef double cost_unit, sign, bound, last_work
    cdef vector[int64_t] row_id
    cdef int64_t next_row_id
    cdef int* stop
    cdef bint has_basis
    cdef WorkCounter counter

    cdef void set_bounds(self, int j, double lower, double upper) noexcept nogil
    cdef int add_row(self, Line row, double lower, double upper) except -1 nogil
    cdef int delete_rows(self, const char* is_deleted) except -1 nogil
    cdef int solve(self, double cutoff, Py_ssize_t most_pivots) except -1 nogil
    cdef int recompute_bound(self) except -1 nogil
    cdef int save(self) except -1 nogil
    cdef int restore(self) except -1 nogil
    cdef int copy(self, LinearProgram other) except -1 nogil
    cdef int inverse_row(self, int position, SparseRow* row) except -1 nogil
    cdef int dual_ray(self, SparseRow* ray) except -1 nogil
    cdef int unscale_rho(self, double factor, SparseRow* row) except -1 nogil
    cdef double ray_sign(self) noexcept nogil
    cdef int renumber_rows(self, vector[int]& sources, int old_columns) except -1 nogil


cdef inline double value_of(LinearProgram lp, int j) noexcept nogil:
    """Of a column, or of row j - n's activity."""
    return lp.tableau.x[j] * lp.tableau.A.unit[j]


cdef inline double price_of(LinearProgram lp, int j) noexcept nogil:
    """A column's reduced cost, or row j - n's dual."""
    return lp.tableau.d[j] * lp.cost_unit / lp.tableau.A.unit[j]
