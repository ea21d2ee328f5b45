"""The scale of each residual, given its unit."""

from libc.math cimport fabs

from ._scalars cimport larger, smaller

import numpy as np

# The sums of a right answer may be this many units, and their errors in proportion.
MOST_UNITS = 1e3
# But no scale is larger than the first of these, plus this share of the bound or cost itself.
cdef double LARGEST = 1e4, DATUM_SHARE = 1e-5
# A sum with no terms has a scale of 1, or this multiple of its bound or cost, so that missing
# a tiny one altogether is an error; but never smaller by more than the second factor.
cdef double DATUM_MULTIPLE = 1e4, SMALLEST = 1e-6
# A bound or cost of fewer units than this is a zero that was rounded.
cdef double NEGLIGIBLE = 1e-14


def residual_scales(const double[::1] units, const double[::1] sizes, const double[::1] data):
    """For sums of these sizes, beside these bounds or costs. Those that are left off are 0."""
    result = np.empty(units.shape[0])
    measure(units, sizes, data, result)
    return result


cdef void measure(
    const double[::1] units, const double[::1] sizes, const double[::1] data, double[::1] scales
) noexcept:
    cdef double datum, most, least, most_units = MOST_UNITS
    cdef Py_ssize_t k
    for k in range(units.shape[0]):
        datum, most = fabs(data[k]) if k < data.shape[0] else 0, most_units * units[k]
        least = smaller(most, 1)
        if datum > NEGLIGIBLE * units[k]:
            least = smaller(larger(DATUM_MULTIPLE * datum, SMALLEST * least), least)
        most = smaller(most + datum, LARGEST + DATUM_SHARE * datum)
        scales[k] = smaller(least + sizes[k], most)
