"""The formulas of `optimality.py`, for each column and then each row."""

from libc.math cimport fabs, isinf

from ..runtime._scratch cimport doubles
from ._scales cimport measure
from ._scalars cimport beyond, larger, smaller

import numpy as np

from ..linalg import rounding

cdef double ROUNDING = rounding.ROUNDING, ATTAINABLE = rounding.ATTAINABLE
# A point is uncertain if its rounding errors may be more than this, as a residual or as a gap.
cdef double RESIDUAL_NOISE = 1e-8, GAP_NOISE = 2e-7
# A relative multiplier this small may count as a dual residual instead of being priced at its
# bound. Otherwise a bound of 1e15 would turn rounding error into a gap.
cdef double NEGLIGIBLE_MULTIPLIER = 5e-10


cdef class Limits:
    """The bounds on (x, Ax)."""

    cdef const double[::1] least, most, c
    cdef double sign

    def __init__(self, model, lower, upper):
        self.least, self.most, self.c, self.sign = lower, upper, model.c, model.sign

    def within_bounds(self, x):
        cdef const double[:] given = np.asarray(x, float)
        if given.shape[0] != self.c.shape[0]:
            raise ValueError("x must have an entry for each column")
        result = np.empty(given.shape[0])
        cdef double[::1] inside = result
        cdef Py_ssize_t j
        for j in range(inside.shape[0]):
            inside[j] = smaller(larger(given[j], self.least[j]), self.most[j])
        return result

    def with_allowed_signs(self, duals):
        """0 for each dual that faces a bound that its row does not have."""
        cdef const double[:] given = np.asarray(duals, float)
        cdef Py_ssize_t i, n = self.c.shape[0]
        if n + given.shape[0] != self.least.shape[0]:
            raise ValueError("there must be a dual for each row")
        result = np.empty(given.shape[0])
        cdef double[::1] allowed = result
        cdef double bound
        for i in range(allowed.shape[0]):
            bound = self.least[n + i] if self.sign * given[i] > 0 else self.most[n + i]
            allowed[i] = 0 if isinf(bound) else given[i]
        return result

    def violations(self, const double[::1] values):
        result = np.empty(self.least.shape[0])
        cdef double[::1] excess = result
        cdef Py_ssize_t k
        for k in range(excess.shape[0]):
            excess[k] = larger(larger(self.least[k] - values[k], values[k] - self.most[k]), 0)
        return result


cdef class Primal:
    """The errors of the values of a `Position`, whose violations gain those of the x given."""

    cdef Limits limits
    cdef const double[::1] values, sizes
    cdef const double[:] given
    cdef double[::1] violations, scale_of
    cdef double[::1] nearer  # bound; 0 for a value that has none
    cdef readonly object errors, scales
    cdef readonly double worst

    def __init__(self, Limits limits, units, position, given):
        self.limits, self.given = limits, np.asarray(given, float)
        self.values, self.sizes = position.values, position.sizes
        self.violations = position.violations
        cdef Py_ssize_t k, count = self.values.shape[0]
        cdef double value, bound
        self.errors, self.scales, self.nearer = np.empty(count), np.empty(count), doubles(count)
        cdef double[::1] errors = self.errors
        for k in range(self.given.shape[0]):
            self.violations[k] += fabs(self.given[k] - self.values[k])
        for k in range(count):
            value, bound = self.values[k], limits.most[k]
            bound = limits.least[k] if value - limits.least[k] < bound - value else bound
            self.nearer[k] = 0 if isinf(bound) else bound
        self.scale_of = self.scales
        measure(units, self.sizes, self.nearer, self.scale_of)
        for k in range(count):
            errors[k] = beyond(self.violations[k], ATTAINABLE * self.sizes[k]) / self.scale_of[k]
            self.worst = larger(self.worst, errors[k])

    def rounding_bounds(self, double tol):
        result = np.empty(self.values.shape[0])
        cdef double[::1] ratios = result
        cdef double noise, most_noise = max(RESIDUAL_NOISE, tol)
        cdef Py_ssize_t k
        for k in range(ratios.shape[0]):
            noise = ROUNDING * self.sizes[k]
            if k < self.given.shape[0] or fabs(self.values[k] - self.nearer[k]) > noise:
                noise = 0
            ratios[k] = larger(self.violations[k] / tol, noise / most_noise) / self.scale_of[k]
        return result


cdef class Dual:
    """The errors of the multipliers that go with some values. They are in the model's sense, and
    come from the duals given once those have allowed signs. `scale` is the objective's scale.
    """

    cdef Primal primal
    cdef const double[::1] lower, upper, sizes
    cdef double[::1] prices, scales, wrong_signs
    cdef double scale
    cdef Py_ssize_t columns
    cdef readonly object errors, gaps
    cdef readonly double worst, gap

    def __init__(self, Primal primal, units, const double[::1] multipliers, sizes, given, scale):
        cdef Limits limits = primal.limits
        cdef const double[:] duals = np.asarray(given, float)
        cdef Py_ssize_t k, n = limits.c.shape[0], count = multipliers.shape[0]
        self.primal, self.lower, self.upper, self.columns = primal, limits.least, limits.most, n
        self.sizes, self.scale = sizes, scale
        self.prices, self.scales = doubles(count), doubles(count)
        self.wrong_signs = doubles(count - n)
        for k in range(count):
            self.prices[k] = limits.sign * multipliers[k]
        for k in range(count - n):
            self.wrong_signs[k] = duals[k] - multipliers[n + k]
        measure(units, self.sizes, limits.c, self.scales)

        self.errors, self.gaps = np.empty(count), np.empty(count)
        cdef double[::1] errors = self.errors, gaps = self.gaps
        for k in range(count):
            errors[k], gaps[k] = self.error_and_gap(k, True)
            if k < n and primal.given[k] != primal.values[k]:
                gaps[k] += fabs(limits.c[k] * (primal.given[k] - primal.values[k])) / self.scale
            self.worst, self.gap = larger(self.worst, errors[k]), self.gap + gaps[k]

    cdef inline double distance(self, Py_ssize_t k) noexcept:
        """From the bound that the multiplier faces."""
        cdef double bound = self.lower[k] if self.prices[k] > 0 else self.upper[k]
        return fabs(self.primal.values[k] - bound)

    cdef inline (double, double) error_and_gap(self, Py_ssize_t k, bint less_noise) noexcept:
        """A multiplier with no bound to face is an error in the cost of its value. The optimum is
        unknown, so the value itself stands in for the distance over which that acts.
        """
        cdef double price = fabs(self.prices[k]), distance = self.distance(k)
        cdef double error = beyond(price, less_noise * ATTAINABLE * self.sizes[k]) / self.scales[k]
        cdef double reach = fabs(self.primal.values[k])
        if isinf(distance) or (error <= NEGLIGIBLE_MULTIPLIER and distance > reach):
            distance = reach
        else:
            error = 0
            if less_noise:
                distance = beyond(distance, self.primal.violations[k])
        if k >= self.columns:
            error += fabs(self.wrong_signs[k - self.columns]) / self.scales[k]
        distance = beyond(distance, ROUNDING * self.primal.sizes[k])
        return error, beyond(price, ROUNDING * self.sizes[k]) * distance / self.scale

    def rounding_bounds(self, double tol):
        """The bound for a sum, such as the gap, is shared out: its largest term has all of it."""
        result = self.primal.rounding_bounds(tol)
        cdef double[::1] ratios = result
        cdef Py_ssize_t k, count = ratios.shape[0]
        cdef double[::1] gaps = doubles(count), hidden = doubles(count)
        cdef double error, price, noise, reach, most_noise = max(RESIDUAL_NOISE, tol)
        for k in range(count):
            error, gaps[k] = self.error_and_gap(k, False)
            ratios[k] = larger(ratios[k], error / tol)
            price, noise = fabs(self.prices[k]), ROUNDING * self.sizes[k]
            reach = smaller(self.distance(k), fabs(self.primal.values[k]))
            hidden[k] = (ROUNDING * price * self.primal.sizes[k] + noise * reach) / self.scale
            # Between two bounds either sign will do, and a wrong one costs only a gap.
            if price <= noise and not (
                noise * (self.upper[k] - self.lower[k]) * count < tol * self.scale
            ):
                ratios[k] = larger(ratios[k], noise / self.scales[k] / most_noise)
        share_out(gaps, tol, ratios)
        share_out(hidden, max(GAP_NOISE, tol), ratios)
        return result


cdef void share_out(const double[::1] terms, double limit, double[::1] ratios) noexcept:
    cdef double total = 0, largest = 0
    cdef Py_ssize_t k
    for k in range(terms.shape[0]):
        total, largest = total + terms[k], larger(largest, terms[k])
    cdef double factor = total / (largest or 1) / limit
    for k in range(terms.shape[0]):
        ratios[k] = larger(ratios[k], factor * terms[k])
