"""The passes of `basis.as_vertex`, over each column and then each row."""

from libc.math cimport fabs, isinf

from ._scalars cimport larger, smaller

import numpy as np

cdef enum:  # as in STATUS_WORDS
    BASIC, LOWER, UPPER, ZERO


def restated(evaluator, assessment, const unsigned char[::1] basic, double rounding, double most):
    """(statuses, values, multipliers, bounds) of the vertex, or None if the point is not that.

    A sum within `rounding` of 0 or of its bound, beside its terms, is stated as just that. So is
    what the basis dictates, if it is within `most`.
    """
    position = assessment.position
    cdef const double[::1] lower = evaluator.lower, upper = evaluator.upper
    cdef const double[::1] value_size = position.sizes, price_size = assessment.multiplier_sizes
    cdef Py_ssize_t k, n = len(position.x), count = basic.shape[0]
    result = (
        np.empty(count, np.intp), position.values.copy(), assessment.multipliers.copy(),
        np.empty(count),
    )
    cdef Py_ssize_t[::1] status = result[0]
    cdef double[::1] values = result[1], prices = result[2], nearer = result[3]
    cdef double sign = evaluator.model.sign, value, bound, slack
    cdef bint at_lower
    for k in range(count):
        value = values[k]
        if lower[k] == upper[k]:
            at_lower = sign * prices[k] >= 0
        else:
            at_lower = value - lower[k] <= upper[k] - value and lower[k] <= upper[k]
        bound = lower[k] if at_lower else upper[k]
        status[k] = BASIC if basic[k] else ZERO if isinf(bound) else LOWER if at_lower else UPPER
        nearer[k] = bound = 0 if isinf(bound) else bound
        if basic[k]:
            if not fabs(prices[k]) / (1 + price_size[k]) <= most:
                return None
            slack = rounding * value_size[k]
        else:
            # A value beyond its bound is a violation, and is judged as one elsewhere.
            slack = fabs(smaller(larger(value, lower[k]), upper[k]) - bound)
            if (k < n and value != bound) or not slack / (1 + value_size[k]) <= most:
                return None
            slack = most * (1 + value_size[k])
        if fabs(value) <= rounding * value_size[k]:
            value = 0
        values[k] = (bound if fabs(value - bound) <= slack else value) + 0.0
        if basic[k] or fabs(prices[k]) <= rounding * price_size[k]:
            prices[k] = 0
    return result
