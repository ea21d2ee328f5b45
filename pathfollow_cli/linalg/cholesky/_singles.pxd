# Products in single precision, which take half as long.

from libc.math cimport fabsf
from scipy.linalg.cython_blas cimport sgemm

from ._panels cimport prefetch
from ._tiles cimport Strided


cdef inline void narrow(
    Strided A, Py_ssize_t rows, Py_ssize_t columns, const double* factors, float* result
) noexcept nogil:
    """result = A diag(factors), with no gaps. An entry whose square would underflow becomes 0, as
    some processors take a hundred times as long over subnormal numbers.
    """
    cdef float entry, least = 1e-18
    cdef Py_ssize_t i, k
    for k in range(columns):
        for i in range(0, rows, 8):
            prefetch(A.first, (k + 2) * A.stride + i)
        for i in range(rows):
            entry = <float>(A.first[k * A.stride + i] * factors[k])
            result[k * rows + i] = entry if fabsf(entry) > least else 0


cdef inline void minus_single_product(
    int m, int n, int k, float* a, float* b, float* c, int ldc
) noexcept nogil:
    """C = -A B', where A is m by k and B is n by k, both with no gaps."""
    cdef float minus_one = -1, zero = 0
    sgemm(b"N", b"T", &m, &n, &k, &minus_one, a, &m, b, &n, &zero, c, &ldc)
