# Small matrix products. dgemm would spend longer on packing them than on multiplying.

from ...runtime._pool cimport Range
from ._simd cimport QUAD, Quad, all_of, less_product, put_quad, quad_at

cdef enum:
    # A tile of this many rows and columns stays in registers.
    TILE_ROWS = 8
    TILE_COLUMNS = 4


cdef struct Strided:
    # A matrix by columns.
    double* first
    Py_ssize_t stride


cdef inline void minus_product(
    Range rows, int columns, Py_ssize_t terms, Strided A, Strided B, Strided C
) noexcept nogil:
    """C = -A B', in some rows of at most TILE_COLUMNS columns. It goes on to the end of a tile."""
    cdef Quad[TILE_COLUMNS] upper, lower
    cdef Quad top, bottom, factor
    cdef Py_ssize_t i, j, k
    for i in range(rows.begin, rows.end, 8):
        for j in range(columns):
            upper[j] = lower[j] = all_of(0)
        for k in range(terms):
            top = quad_at(A.first + k * A.stride + i)
            bottom = quad_at(A.first + k * A.stride + i + QUAD)
            for j in range(columns):
                factor = all_of(B.first[k * B.stride + j])
                upper[j] = less_product(upper[j], top, factor)
                lower[j] = less_product(lower[j], bottom, factor)
        for j in range(columns):
            put_quad(C.first + j * C.stride + i, upper[j])
            put_quad(C.first + j * C.stride + i + QUAD, lower[j])
