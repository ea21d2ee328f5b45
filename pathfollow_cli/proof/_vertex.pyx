"""The check of a vertex, in a few passes over each column and then each row.

It needs no residual scales. If the backward error is at the level of rounding, the primal and dual
residuals of `optimality.py` are 0 whatever their scales, since they are net of rounding.
"""

from libc.math cimport NAN, fabs, isfinite, isinf

from ._scalars cimport beyond, larger, smaller

import numpy as np

from ..linalg import rounding

cdef double ROUNDING = rounding.ROUNDING, TINY = np.finfo(float).tiny
# The dual objective is stated if its terms are below this share of the primal one's.
cdef double CANCELLATION = 1e-7

cdef enum:  # as in STATUS_WORDS
    BASIC, LOWER, UPPER, ZERO

cdef enum:  # the rows of `Vertex.sums`
    POINT, VALUE, PRICE, VALUE_SIZE, PRICE_SIZE, LEAST, MOST, ROWS


cdef class Vertex:
    """A point with x put within its bounds, and with duals of the signs that they may have.

    backward_error   by what share the model's numbers must change for it to be exactly optimal
    gap              how far the objective can then be from the optimum
    table            its first rows are (x, y), (x, Ax) and (c - A'y, y)
    """

    cdef double[:, ::1] sums
    cdef Py_ssize_t n
    cdef double sign, objective_size
    cdef readonly object table
    cdef readonly double objective, backward_error, gap

    def __init__(self, model, const double[:] x, const double[:] duals):
        A = model.A
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const double[::1] entries = A.data, c = model.c
        cdef Py_ssize_t j, k, p, n = c.shape[0], count = n + duals.shape[0]
        cdef double value, term, price, size
        if A.shape != (duals.shape[0], x.shape[0]):
            raise ValueError("there must be a value for each column, and a dual for each row")
        self.table = np.zeros((ROWS, count))
        cdef double[:, ::1] sums = self.table
        self.sums, self.n, self.sign = sums, n, -1 if model.maximize else 1
        self.take_bounds(0, model.lower, model.upper)
        self.take_bounds(n, model.row_lower, model.row_upper)
        for k in range(n, count):
            price = duals[k - n]
            if not isinf(sums[LEAST, k] if self.sign * price > 0 else sums[MOST, k]):
                sums[POINT, k] = sums[PRICE, k] = price + 0.0
                sums[PRICE_SIZE, k] = fabs(price)
        for j in range(n):
            value = smaller(larger(x[j], sums[LEAST, j]), sums[MOST, j]) + 0.0
            sums[POINT, j], sums[VALUE, j], sums[VALUE_SIZE, j] = value, value, fabs(value)
            self.objective += c[j] * value
            self.objective_size += fabs(c[j] * value)
            price = size = 0
            for p in range(start[j], start[j + 1]):
                term = entries[p] * sums[POINT, n + rows[p]]
                price, size = price + term, size + fabs(term)
            sums[PRICE, j], sums[PRICE_SIZE, j] = c[j] - price, fabs(c[j]) + size
            for p in range(start[j], start[j + 1] if value else 0):
                sums[VALUE, n + rows[p]] += entries[p] * value
                sums[VALUE_SIZE, n + rows[p]] += fabs(entries[p] * value)
        self.backward_error = 0 if isfinite(self.objective) else NAN
        for k in range(count):
            self.measure(k)

    cdef void take_bounds(
        self, Py_ssize_t first, const double[::1] lower, const double[::1] upper
    ) noexcept:
        cdef Py_ssize_t k
        for k in range(lower.shape[0]):
            self.sums[LEAST, first + k], self.sums[MOST, first + k] = lower[k], upper[k]

    cdef void measure(self, Py_ssize_t k) noexcept:
        """A value must be within its bounds, and either its price is 0 or it is at the bound that
        the price faces. A price that is nearly 0 is taken to act over the value itself at most.
        """
        cdef double lower = self.sums[LEAST, k], upper = self.sums[MOST, k]
        cdef double value = self.sums[VALUE, k], value_size = self.sums[VALUE_SIZE, k]
        cdef double price = self.sign * self.sums[PRICE, k]
        cdef double price_size = self.sums[PRICE_SIZE, k], distance, size
        cdef double nearer = lower if value - lower < upper - value else upper
        cdef double slackness, violation = larger(larger(lower - value, value - upper), 0)
        distance = fabs(value - (lower if price > 0 else upper))
        if not (violation or (price and distance)):
            return
        size = value_size + (0 if isinf(nearer) else fabs(nearer)) + TINY
        slackness = smaller(fabs(price) / (price_size + TINY), distance / size)
        self.backward_error = larger(self.backward_error, larger(violation / size, slackness))
        distance = fabs(value) if distance > fabs(value) else beyond(distance, violation)
        distance = beyond(distance, ROUNDING * value_size)
        self.gap += beyond(fabs(price), ROUNDING * price_size) * distance

    def restate(self, const unsigned char[::1] basic, double noise, double most):
        """The statuses, or None if this is not the vertex at which these variables are basic.

        A sum within `noise` of 0 or of its bound, beside its terms, becomes just that. So does
        what the basis dictates, if it is within `most`.
        """
        cdef double[:, ::1] sums = self.sums
        cdef const double[::1] lower = sums[LEAST], upper = sums[MOST]
        cdef Py_ssize_t k, n = self.n
        result = np.empty(lower.shape[0], np.intp)
        cdef Py_ssize_t[::1] status = result
        cdef double value, price, bound, slack, binding = 0, binding_size = 0
        cdef bint at_lower
        for k in range(lower.shape[0]):
            value, price = sums[VALUE, k], sums[PRICE, k]
            if lower[k] == upper[k]:
                at_lower = self.sign * price >= 0
            else:
                at_lower = value - lower[k] <= upper[k] - value and lower[k] <= upper[k]
            bound = lower[k] if at_lower else upper[k]
            status[k] = ZERO if isinf(bound) else LOWER if at_lower else UPPER
            bound = 0 if isinf(bound) else bound
            if basic[k]:
                status[k] = BASIC
                if not fabs(price) <= most * (1 + sums[PRICE_SIZE, k]):
                    return None
                slack = noise * sums[VALUE_SIZE, k]
            else:
                # A value beyond its bound is a violation, and is judged as one elsewhere.
                slack = most * (1 + sums[VALUE_SIZE, k])
                if not fabs(smaller(larger(value, lower[k]), upper[k]) - bound) <= slack * (k >= n):
                    return None
            if fabs(value) <= noise * sums[VALUE_SIZE, k]:
                value = 0
            if basic[k] or fabs(price) <= noise * sums[PRICE_SIZE, k]:
                price = 0
            sums[VALUE, k] = (bound if fabs(value - bound) <= slack else value) + 0.0
            sums[PRICE, k] = price
            binding, binding_size = binding + price * bound, binding_size + fabs(price * bound)
        # Far out, the rounding of x can swamp c'x. The dual objective has only binding bounds.
        if binding_size < CANCELLATION * self.objective_size:
            self.objective = binding
        return result
