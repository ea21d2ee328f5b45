"""The passes of `certificates.py`, over each column and then each row."""

from libc.math cimport fabs, isfinite, isinf

import numpy as np

from ..linalg import rounding

cdef double ROUNDING = rounding.ROUNDING


def significance(const double[::1] entries, const double[::1] sizes, double zero):
    """Each entry beside its terms, or 0 up to this share; and how large such a 0 may truly be."""
    result = np.empty(entries.shape[0]), np.empty(entries.shape[0])
    cdef double[::1] relative = result[0], noise = result[1]
    cdef Py_ssize_t k
    for k in range(entries.shape[0]):
        relative[k], noise[k] = fabs(entries[k]) / (sizes[k] if sizes[k] > 0 else 1), 0
        if relative[k] <= zero:
            relative[k], noise[k] = 0, fabs(entries[k]) + ROUNDING * sizes[k]
    return result


def against_bounds(
    evaluator, const double[::1] entries, const double[::1] sizes, const double[::1] relative
):
    """Multipliers are *priced* if they count, and face a finite bound. Returns which are not, and
    the bounds of those that are. Then the sums over those of multiplier times bound, and of the
    sizes of its terms; and the sum of the multipliers that face no bound, but count as 0.
    """
    cdef const double[::1] lower = evaluator.lower, upper = evaluator.upper
    result = np.empty(entries.shape[0], np.bool_), np.zeros(entries.shape[0])
    cdef unsigned char[::1] is_unpriced = result[0]
    cdef double[::1] data = result[1]
    cdef double bound, margin = 0, margin_size = 0, neglected = 0
    cdef Py_ssize_t k
    for k in range(entries.shape[0]):
        bound = lower[k] if entries[k] > 0 else upper[k]
        is_unpriced[k] = not (relative[k] > 0 and isfinite(bound))
        if not is_unpriced[k]:
            data[k] = bound
            margin, margin_size = margin + entries[k] * bound, margin_size + sizes[k] * fabs(bound)
        elif relative[k] == 0 and isinf(bound):
            neglected += fabs(entries[k])
    return result, (margin, margin_size, neglected)
