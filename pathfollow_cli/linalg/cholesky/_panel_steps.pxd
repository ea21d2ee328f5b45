cimport cython
from libc.stdint cimport int64_t

from ._panels cimport Panel
from ._simd cimport simd_void
from ._tiles cimport Strided


cdef struct Update:
    # `tail` is length by terms, and `scaled` is depth by terms.
    Strided tail
    int length, depth, terms
    bint has_gaps  # among the rows in which it lands


@cython.final
cdef class PanelSteps:
    cdef const int[::1] rows, matrix_rows
    cdef const int64_t[::1] matrix_start
    cdef const double[::1] signs, matrix
    cdef double[::1] values, pivots
    cdef int replaced

    cdef int[::1] place  # where each row of L sits in the current panel
    cdef int[::1] landing  # the same for the rows of the current update
    cdef double[::1] scaled  # the top of an update's source, times D
    cdef double[::1] product  # a strip of an update, before it is scattered
    cdef double[::1] magnitude  # of each pivot in the panel
    cdef double[::1] sizes  # the same for the pivots that the current update reaches

    cdef void clear(self, Panel target) noexcept nogil
    cdef void finish_sum(self, Panel partial) noexcept nogil
    cdef void add_sum(self, Panel target, int64_t block) noexcept nogil
    cdef void gather(self, Panel target) noexcept nogil
    cdef void update(self, Panel target, Panel source, int top, int depth) noexcept nogil
    cdef void factorize(self, Panel target, int begin, int end) noexcept nogil

    # The parts of those steps.
    cdef simd_void update_by_block(
        self, Panel target, Panel source, int top, int depth
    ) noexcept nogil
    cdef inline Py_ssize_t column_at(self, Panel target, Py_ssize_t j) noexcept nogil
    cdef inline void update_by_column(
        self, Panel target, Panel source, int top, int depth
    ) noexcept nogil
    cdef inline void scatter_strip(self, Panel target, int begin, int end, int depth) noexcept nogil
    cdef inline void subtract_by_tiles(
        self, Panel target, Strided tail, int length, int depth, int terms, bint has_gaps
    ) noexcept nogil
    cdef inline void subtract_columns(
        self, Panel target, Update update, Py_ssize_t first, int width
    ) noexcept nogil
    cdef inline void scale_rows(
        self, Panel source, int top, int depth, int begin, int end
    ) noexcept nogil
    cdef simd_void factorize_leaf(self, Panel target, int first, int width) noexcept nogil
    cdef simd_void update_within(self, Panel target, int begin, int middle, int end) noexcept nogil
    cdef inline void eliminate(self, Panel target, Py_ssize_t first, int width) noexcept nogil
    cdef inline double take_pivot(self, Py_ssize_t k, double pivot, Py_ssize_t at) noexcept nogil
