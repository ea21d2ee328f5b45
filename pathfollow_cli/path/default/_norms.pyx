"""Norms, each in one pass that makes no copy. NaN in a vector gives NaN."""

from libc.math cimport fabs, isnan

cdef enum:
    # Independent sums, which the processor can overlap.
    LANES = 4


cdef inline (double, double) measure(const double[:] v) noexcept nogil:
    cdef double[LANES] total = [0, 0, 0, 0], most = [0, 0, 0, 0]
    cdef Py_ssize_t k, lane, whole = v.shape[0] - v.shape[0] % LANES
    cdef double size
    for k in range(whole // LANES):
        for lane in range(LANES):
            size = fabs(v[LANES * k + lane])
            total[lane], most[lane] = total[lane] + size, max(size, most[lane])
    for k in range(whole, v.shape[0]):
        total[0], most[0] = total[0] + fabs(v[k]), max(fabs(v[k]), most[0])
    size = (total[0] + total[1]) + (total[2] + total[3])
    return size, size if isnan(size) else max(most[0], most[1], most[2], most[3])


def largest(const double[:] v):
    """The sup-norm; 0 for an empty vector."""
    return measure(v)[1]


def mean_size(const double[:] v):
    """The 1-norm over the length; 0 for an empty vector."""
    return measure(v)[0] / max(v.shape[0], 1)
