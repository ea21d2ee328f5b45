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


cdef struct Panel:
    # Columns first .. first + width of L. Its rows are rows[rows_at : rows_at + height], its own
    # columns first, and its entry (i, j) is values[block + j * height + i].
    int first, width, height
    int64_t rows_at, block


cdef inline Panel panel(
    const int[::1] first, const int64_t[::1] row_start, const int64_t[::1] value_start, int s
) noexcept nogil:
    cdef int width = first[s + 1] - first[s], height = row_start[s + 1] - row_start[s]
    return Panel(first[s], width, height, row_start[s], value_start[s])


cdef inline void subtract_product(
    int m, int n, int k, const double* a, int lda, const double* b, double keep, double* c, int ldc
) noexcept nogil:
    """C = keep C - A B', where A is m by k, and B is n by k with no gaps."""
    cdef double minus_one = -1
    dgemm(b"N", b"T", &m, &n, &k, &minus_one, <double*>a, &lda, <double*>b, &n, &keep, c, &ldc)
