"""Every norm and product that an iteration asks of a state, from one pass that threads share."""

cimport cython
from libc.math cimport fabs, isnan, sqrt

from ...runtime._pool cimport NogilPool, Range, Work, share
from ...linalg.sparse._lanes cimport LANES, dot, total
from .._point cimport Point
from ._equations cimport Residuals

cdef enum:
    MOST_PARTS = 16  # more would only wait for memory
    PER_ENTRY = 4  # nanoseconds, for a column, a row or a side

cdef enum:
    X, Y, Z, PRIMAL, BOUND, DUAL, VECTORS


cdef struct Sums:
    double largest, sizes, squares


@cython.final
cdef class Norms:
    """Of one vector. All are 0 if it is empty, and NaN if it holds one."""

    def __init__(self, largest, mean, length):
        self.largest, self.mean, self.length = largest, mean, length


@cython.final
cdef class StateNorms:
    """Of a state of `states.py`. Only γ counts any pairs that come after the sides."""

    def __init__(self, x, y, z, primal, bound, dual, cost, dual_value, gamma):
        self.x, self.y, self.z, self.primal, self.bound, self.dual = x, y, z, primal, bound, dual
        self.cost, self.dual_value, self.gamma = cost, dual_value, gamma


@cython.final
cdef class NormEvaluator:
    cdef const double[::1] b, c, h, primal, bound, dual
    cdef Point at
    cdef NogilPool pool
    cdef int parts
    cdef Sums[MOST_PARTS][VECTORS] sums
    cdef double[MOST_PARTS] cost, dual_value, gamma

    def __init__(self, b, c, h, NogilPool pool):
        self.b, self.c, self.h, self.pool = b, c, h, pool
        self.parts = pool.reserve(<double>PER_ENTRY * (len(b) + len(c) + len(h)), MOST_PARTS)

    def __call__(self, Point point not None, Residuals residuals not None):
        cdef StateNorms found = StateNorms.__new__(StateNorms)
        cdef Py_ssize_t m = self.b.shape[0], n = self.c.shape[0], sides = self.h.shape[0], part
        self.at = point
        self.primal, self.bound, self.dual = residuals.primal, residuals.bound, residuals.dual
        with nogil:
            self.pool.run(<Work>NormEvaluator.evaluate_part, <void*>self, self.parts)
        found.x, found.dual = self.norms(X, n), self.norms(DUAL, n)
        found.y, found.primal = self.norms(Y, m), self.norms(PRIMAL, m)
        found.z, found.bound = self.norms(Z, sides), self.norms(BOUND, sides)
        for part in range(self.parts):
            found.cost += self.cost[part]
            found.dual_value += self.dual_value[part]
            found.gamma += self.gamma[part]
        return found

    cdef void evaluate_part(self, int part) noexcept nogil:
        cdef Range rows = share(self.b.shape[0], part, self.parts)
        cdef Range columns = share(self.c.shape[0], part, self.parts)
        cdef Range sides = share(self.h.shape[0], part, self.parts)
        cdef Sums* sums = self.sums[part]
        cdef Range pairs = share(self.at.S.shape[0], part, self.parts)
        sums[X], self.cost[part] = measure(self.at.X, columns), dot(self.c, self.at.X, columns)
        sums[Y], self.dual_value[part] = measure(self.at.Y, rows), dot(self.b, self.at.Y, rows)
        sums[Z], self.gamma[part] = measure(self.at.Z, sides), dot(self.at.S, self.at.Z, pairs)
        self.dual_value[part] += dot(self.h, self.at.Z, sides)
        sums[PRIMAL], sums[BOUND] = measure(self.primal, rows), measure(self.bound, sides)
        sums[DUAL] = measure(self.dual, columns)

    cdef Norms norms(self, int vector, Py_ssize_t size):
        cdef Norms norms = Norms.__new__(Norms)
        cdef int part
        for part in range(self.parts):
            norms.largest = max(norms.largest, self.sums[part][vector].largest)
            norms.mean += self.sums[part][vector].sizes / max(size, 1)
            norms.length += self.sums[part][vector].squares
        norms.length = sqrt(norms.length)
        if isnan(norms.mean):
            norms.largest = norms.mean
        return norms


cdef inline Sums measure(const double[::1] v, Range entries) noexcept nogil:
    cdef double[LANES] most = [0, 0, 0, 0], sizes = [0, 0, 0, 0], squares = [0, 0, 0, 0]
    cdef Py_ssize_t k = entries.begin, lane
    cdef double size
    while k + LANES <= entries.end:
        for lane in range(LANES):
            size = fabs(v[k + lane])
            most[lane] = max(size, most[lane])
            sizes[lane], squares[lane] = sizes[lane] + size, squares[lane] + size * size
        k += LANES
    for k in range(k, entries.end):
        size = fabs(v[k])
        most[0] = max(size, most[0])
        sizes[0], squares[0] = sizes[0] + size, squares[0] + size * size
    return Sums(max(most[0], most[1], most[2], most[3]), total(sizes), total(squares))
