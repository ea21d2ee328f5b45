"""The vector work of an iteration, each formula in one pass, in `default/scaled.py`'s notation."""

cimport cython
from libc.math cimport INFINITY, fabs

import numpy as np

cdef double ROUNDING = 4e-16

cdef enum:
    BLENDS = 7
# The weights at which a corrector is tried; the largest is last.
cdef double[BLENDS] WEIGHTS = [1.0, 0.85, 0.7, 0.5, 0.3, 0.15, 1.4]


@cython.final
cdef class Sides:
    """The matrix E: side k is the bound  sign[k] x[column[k]] >= h[k]."""

    cdef const int[::1] column
    cdef const double[::1] sign

    def __init__(self, column, sign):
        self.column, self.sign = column, sign

    def residuals(self, A, const double[::1] b, const double[::1] c, const double[::1] h, point):
        """(b - Ax, h - Ex + s, c - A'y - E'z), with one pass over A for both products."""
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const double[::1] values = A.data, x = point.x, y = point.y, s = point.s, z = point.z
        result = np.empty(b.shape[0]), np.empty(h.shape[0]), np.empty(c.shape[0])
        cdef double[::1] primal = result[0], bound = result[1], dual = result[2]
        cdef Py_ssize_t i, j, k, p
        cdef double price, value
        for i in range(b.shape[0]):
            primal[i] = b[i]
        for j in range(c.shape[0]):
            price, value = 0, x[j]
            for p in range(start[j], start[j + 1]):
                price += values[p] * y[rows[p]]
                primal[rows[p]] -= values[p] * value
            dual[j] = c[j] - price
        for k in range(h.shape[0]):
            j = self.column[k]
            dual[j] -= self.sign[k] * z[k]
            bound[k] = h[k] - self.sign[k] * x[j] + s[k]
            if fabs(bound[k]) <= ROUNDING * s[k]:
                bound[k] = 0  # rounding, which for a distant bound would swamp every other side
        return result

    def diagonal(self, const double[::1] s, const double[::1] z, int n):
        """D = E' (Z / S) E."""
        result = np.zeros(n)
        cdef double[::1] diagonal = result
        cdef Py_ssize_t k
        for k in range(self.column.shape[0]):
            diagonal[self.column[k]] += z[k] / s[k]
        return result

    def condense(
        self,
        const double[::1] s,
        const double[::1] z,
        const double[::1] dual,
        const double[::1] bound,
        const double[::1] change,
    ):
        """The right-hand side of A'dy - D dx:  dual - E' (change + Z bound) / s."""
        result = np.array(dual)
        cdef double[::1] rhs = result
        cdef Py_ssize_t k
        for k in range(self.column.shape[0]):
            rhs[self.column[k]] -= self.sign[k] * (change[k] + z[k] * bound[k]) / s[k]
        return result

    def expand(
        self,
        const double[::1] s,
        const double[::1] z,
        const double[::1] dx,
        const double[::1] bound,
        const double[::1] change,
    ):
        """ds = E dx - bound, and dz from Z ds + S dz = change."""
        result = np.empty(s.shape[0]), np.empty(s.shape[0])
        cdef double[::1] ds = result[0], dz = result[1]
        cdef Py_ssize_t k
        for k in range(self.column.shape[0]):
            ds[k] = self.sign[k] * dx[self.column[k]] - bound[k]
            dz[k] = (change[k] - z[k] * ds[k]) / s[k]
        return result


def boundary(const double[::1] v, const double[::1] dv):
    """The step at which v + step dv first has a zero, and where; (inf, -1) if it never does."""
    cdef double ratio = 0
    cdef Py_ssize_t k, blocking = -1
    for k in range(v.shape[0]):
        if -dv[k] > ratio * v[k]:
            ratio, blocking = -dv[k] / v[k], k
    return (1 / ratio if ratio > 0 else INFINITY), blocking


def best_blend(const double[::1] v, const double[::1] old, const double[::1] new):
    """The weight w at which v can go furthest, up to a full step, along old + w (new - old).

    Returns w, with the `boundary` of that direction. Of equals, the first in WEIGHTS is taken.
    """
    cdef double[BLENDS] ratio
    cdef Py_ssize_t[BLENDS] blocking
    cdef double dv, floor = 0
    cdef Py_ssize_t k, w, best = 0
    for w in range(BLENDS):
        ratio[w], blocking[w] = 0, -1
    for k in range(v.shape[0]):
        # dv is linear in the weight, so most components are ruled out by its two extremes.
        if -min(old[k], old[k] + WEIGHTS[BLENDS - 1] * (new[k] - old[k])) > floor * v[k]:
            floor = INFINITY
            for w in range(BLENDS):
                dv = old[k] + WEIGHTS[w] * (new[k] - old[k])
                if -dv > ratio[w] * v[k]:
                    ratio[w], blocking[w] = -dv / v[k], k
                floor = min(floor, ratio[w])
    for w in range(1, BLENDS):
        if max(ratio[w], 1.0) < ratio[best]:
            best = w
    return WEIGHTS[best], (1 / ratio[best] if ratio[best] > 0 else INFINITY), blocking[best]


def blend(const double[::1] old, double[::1] new, double weight):
    """Overwrite new with old + weight (new - old)."""
    cdef Py_ssize_t k
    for k in range(new.shape[0]):
        new[k] = old[k] + weight * (new[k] - old[k])


def complementarity(point, direction, double primal_step, double dual_step):
    """(s + primal_step ds)' (z + dual_step dz)."""
    cdef const double[::1] s = point.s, z = point.z, ds = direction.s, dz = direction.z
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(s.shape[0]):
        total += (s[k] + primal_step * ds[k]) * (z[k] + dual_step * dz[k])
    return total


def second_order_change(point, direction, double mu, double weight):
    """mu - s z - weight ds dz: Mehrotra's change of the products."""
    cdef const double[::1] s = point.s, z = point.z, ds = direction.s, dz = direction.z
    result = np.empty(s.shape[0])
    cdef double[::1] change = result
    cdef Py_ssize_t k
    for k in range(s.shape[0]):
        change[k] = mu - s[k] * z[k] - weight * ds[k] * dz[k]
    return result


def recentred_change(
    point, direction, double primal_step, double dual_step, double low, double high
):
    """Z ds + S dz, plus what would bring each product at the trial point into [low, high].

    A large product is lowered by `high` at most, lest the few largest take over the direction.
    """
    cdef const double[::1] s = point.s, z = point.z, ds = direction.s, dz = direction.z
    result = np.empty(s.shape[0])
    cdef double[::1] corrected = result
    cdef double product
    cdef Py_ssize_t k
    for k in range(s.shape[0]):
        product = (s[k] + primal_step * ds[k]) * (z[k] + dual_step * dz[k])
        corrected[k] = z[k] * ds[k] + s[k] * dz[k]
        corrected[k] += max(min(max(product, low), high) - product, -high)
    return result


def moved(const double[::1] v, const double[::1] dv, double step):
    """v + step dv."""
    result = np.empty(v.shape[0])
    cdef double[::1] new = result
    cdef Py_ssize_t k
    for k in range(v.shape[0]):
        new[k] = v[k] + step * dv[k]
    return result
