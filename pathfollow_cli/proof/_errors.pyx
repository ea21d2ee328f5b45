"""The formulas of `optimality.py`, for each column and then each row."""

from libc.math cimport fabs, isinf

from ._scalars cimport beyond, larger, smaller

import numpy as np

from . import rounding

cdef double ROUNDING = rounding.ROUNDING, EXCUSED = rounding.EXCUSED
# A point is in doubt if its uncertainty is more than this, as a residual or as a gap.
cdef double BLURRED_RESIDUAL = 1e-8, BLURRED_GAP = 2e-7
# A relative multiplier this small may count as a dual residual instead of being priced at its
# bound. Otherwise a bound of 1e15 would turn rounding error into a gap.
cdef double NEGLIGIBLE_MULTIPLIER = 5e-10
cdef double TINY = np.finfo(float).tiny


def nearer_bounds(const double[::1] values, const double[::1] lower, const double[::1] upper):
    """0 for a value that has none."""
    result = np.empty(values.shape[0])
    cdef double[::1] nearer = result
    cdef double bound
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        bound = lower[k] if values[k] - lower[k] < upper[k] - values[k] else upper[k]
        nearer[k] = 0 if isinf(bound) else bound
    return result


cdef class Primal:
    """The errors of the values of a `Position`."""

    cdef const double[::1] values, sizes, violations, nearer, yardsticks
    cdef Py_ssize_t columns

    def __init__(self, position):
        self.values, self.sizes = position.values, position.sizes
        self.violations, self.nearer = position.violations, position.nearer_bounds
        self.yardsticks, self.columns = position.yardsticks, len(position.x)

    def errors(self):
        result = np.empty(self.values.shape[0])
        cdef double[::1] errors = result
        cdef Py_ssize_t k
        for k in range(errors.shape[0]):
            errors[k] = beyond(self.violations[k], EXCUSED * self.sizes[k]) / self.yardsticks[k]
        return result

    def doubts(self, double tol):
        result = np.empty(self.values.shape[0])
        cdef double[::1] doubts = result
        cdef double blur, most_blur = max(BLURRED_RESIDUAL, tol)
        cdef Py_ssize_t k
        for k in range(doubts.shape[0]):
            blur = ROUNDING * self.sizes[k]
            if k < self.columns or fabs(self.values[k] - self.nearer[k]) > blur:
                blur = 0
            doubts[k] = larger(self.violations[k] / tol, blur / most_blur) / self.yardsticks[k]
        return result


cdef class Dual:
    """The errors of the multipliers that go with some values. `wrong_signs` is what was taken from
    each row's dual for its sign to be allowed, and `scale` is the objective's yardstick.
    """

    cdef Primal primal
    cdef const double[::1] lower, upper, prices, sizes, yardsticks, wrong_signs
    cdef double scale

    def __init__(self, Primal primal, bounds, prices, sizes, yardsticks, wrong_signs, scale):
        self.primal, (self.lower, self.upper), self.scale = primal, bounds, scale
        self.prices, self.sizes, self.yardsticks = prices, sizes, yardsticks
        self.wrong_signs = wrong_signs

    cdef inline double distance(self, Py_ssize_t k) noexcept:
        """From the bound that the multiplier faces."""
        cdef double bound = self.lower[k] if self.prices[k] > 0 else self.upper[k]
        return fabs(self.primal.values[k] - bound)

    cdef inline (double, double) error_and_gap(self, Py_ssize_t k, bint excused) noexcept:
        """A multiplier with no bound to face is an error in the cost of its value. The optimum is
        unknown, so the value itself stands in for the distance over which that acts.
        """
        cdef double price = fabs(self.prices[k]), distance = self.distance(k)
        cdef double error = beyond(price, excused * EXCUSED * self.sizes[k]) / self.yardsticks[k]
        cdef double reach = fabs(self.primal.values[k])
        if isinf(distance) or (error <= NEGLIGIBLE_MULTIPLIER and distance > reach):
            distance = reach
        else:
            error = 0
            if excused:
                distance = beyond(distance, self.primal.violations[k])
        if k >= self.primal.columns:
            error += fabs(self.wrong_signs[k - self.primal.columns]) / self.yardsticks[k]
        distance = beyond(distance, ROUNDING * self.primal.sizes[k])
        return error, beyond(price, ROUNDING * self.sizes[k]) * distance / self.scale

    def errors_and_gaps(self):
        result = np.empty(self.prices.shape[0]), np.empty(self.prices.shape[0])
        cdef double[::1] errors = result[0], gaps = result[1]
        cdef Py_ssize_t k
        for k in range(errors.shape[0]):
            errors[k], gaps[k] = self.error_and_gap(k, True)
        return result

    def doubts(self, double tol):
        """A doubt about a sum, such as the gap, is shared out: its largest term bears all of it."""
        result = self.primal.doubts(tol)
        cdef double[::1] doubts = result
        cdef Py_ssize_t k, count = doubts.shape[0]
        cdef double[:, ::1] terms = np.empty((2, count))  # of the gap, and of what it may hide
        cdef double error, price, blur, reach, most_blur = max(BLURRED_RESIDUAL, tol)
        for k in range(count):
            error, terms[0, k] = self.error_and_gap(k, False)
            doubts[k] = larger(doubts[k], error / tol)
            price, blur = fabs(self.prices[k]), ROUNDING * self.sizes[k]
            reach = smaller(self.distance(k), fabs(self.primal.values[k]))
            terms[1, k] = (ROUNDING * price * self.primal.sizes[k] + blur * reach) / self.scale
            # Between two bounds either sign will do, and a wrong one costs only a gap.
            if price <= blur and not (
                blur * (self.upper[k] - self.lower[k]) * count < tol * self.scale
            ):
                doubts[k] = larger(doubts[k], blur / self.yardsticks[k] / most_blur)
        share_out(terms[0], tol, doubts)
        share_out(terms[1], max(BLURRED_GAP, tol), doubts)
        return result

    def backward_error(self):
        cdef double worst = 0, size, slackness
        cdef Py_ssize_t k
        for k in range(self.prices.shape[0]):
            size = self.primal.sizes[k] + fabs(self.primal.nearer[k]) + TINY
            slackness = smaller(
                fabs(self.prices[k]) / (self.sizes[k] + TINY), self.distance(k) / size
            )
            worst = larger(worst, larger(self.primal.violations[k] / size, slackness))
        return worst


cdef void share_out(const double[::1] terms, double limit, double[::1] doubts) noexcept:
    cdef double total = 0, largest = 0
    cdef Py_ssize_t k
    for k in range(terms.shape[0]):
        total, largest = total + terms[k], larger(largest, terms[k])
    cdef double factor = total / (largest or 1) / limit
    for k in range(terms.shape[0]):
        doubts[k] = larger(doubts[k], factor * terms[k])


def with_allowed_signs(model, const double[:] duals):
    """0 for each dual that faces a bound that its row does not have."""
    cdef const double[::1] lower = model.row_lower, upper = model.row_upper
    cdef double[::1] result = np.empty(lower.shape[0])
    cdef double sign = model.sign
    cdef Py_ssize_t i
    if duals.shape[0] != lower.shape[0]:
        raise ValueError("there must be a dual for each row")
    for i in range(duals.shape[0]):
        result[i] = 0 if isinf(lower[i] if sign * duals[i] > 0 else upper[i]) else duals[i]
    return result.base
