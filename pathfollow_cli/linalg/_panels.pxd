from libc.stdint cimport int64_t
from scipy.linalg.cython_blas cimport dgemm


cdef extern from *:
    """
    #ifdef __GNUC__
    #define pf_prefetch(entry, ahead) __builtin_prefetch((entry) + (ahead))
    #else
    #define pf_prefetch(entry, ahead) ((void)0)
    #endif
    """
    # A hint that entry[ahead] will soon be read. It may lie outside the array.
    void prefetch "pf_prefetch"(const double* entry, Py_ssize_t ahead) noexcept nogil


cdef enum:
    THIN = 8  # A panel of no more columns than this is packed.


cdef struct Panel:
    # Columns first .. first + width of L. Its rows are rows[rows_at : rows_at + height], its own
    # columns first, and its entry (i, j) is values[block + j * stride + i].
    #
    # In a *thin* panel that holds only for the rectangle, the rows from `width` down, so `block`
    # itself may lie outside the panel. Just ahead of the rectangle lies the triangle, by rows,
    # without the ones of the diagonal or the zeros above them.
    int first, width, height, stride
    int64_t rows_at, block


cdef inline bint is_thin(int width) noexcept nogil:
    return width <= THIN


cdef inline int64_t stored_entries(int width, int64_t height) noexcept nogil:
    return width * height - (width * (width + 1) // 2 if is_thin(width) else 0)


cdef inline Panel panel(
    const int[::1] first, const int64_t[::1] row_start, const int64_t[::1] value_start, int s
) noexcept nogil:
    cdef Panel result
    result.first, result.width = first[s], first[s + 1] - first[s]
    result.rows_at, result.height = row_start[s], row_start[s + 1] - row_start[s]
    result.stride = result.height - (result.width if is_thin(result.width) else 0)
    # The last entry of the last column is the last that the panel has.
    result.block = value_start[s + 1] - <int64_t>(result.width - 1) * result.stride - result.height
    return result


cdef inline int64_t triangle_row(Panel thin, int width, int i) noexcept nogil:
    """Where row i of the triangle starts. The width is given so that it can be a constant."""
    return thin.block + width - width * (width - 1) // 2 + i * (i - 1) // 2


cdef inline void subtract_product(
    int m, int n, int k, const double* a, int lda, const double* b, double keep, double* c, int ldc
) noexcept nogil:
    """C = keep C - A B', where A is m by k, and B is n by k with no gaps."""
    cdef double minus_one = -1
    dgemm(b"N", b"T", &m, &n, &k, &minus_one, <double*>a, &lda, <double*>b, &n, &keep, c, &ldc)
