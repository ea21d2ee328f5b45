# Sums in independent lanes, which the processor can overlap.

from ...runtime._pool cimport Range

cdef enum:
    LANES = 4


cdef inline double total(const double* lanes) noexcept nogil:
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])


cdef inline double dot(const double[::1] u, const double[::1] v, Range entries) noexcept nogil:
    cdef double[LANES] sums = [0, 0, 0, 0]
    cdef Py_ssize_t k = entries.begin, lane
    while k + LANES <= entries.end:
        for lane in range(LANES):
            sums[lane] += u[k + lane] * v[k + lane]
        k += LANES
    for k in range(k, entries.end):
        sums[0] += u[k] * v[k]
    return total(sums)
