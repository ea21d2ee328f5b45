"""A point that kernels can pass to one another.

Taking a view of an array costs as much as a pass over 500 entries, so a point keeps its views.
"""

cimport cython
from libc.math cimport INFINITY

from ..runtime.recycling import recycled


@cython.final
cdef class Point:
    """A point, or a direction. It unpacks as (x, s, y, z)."""

    def __init__(self, x, s, y, z):
        self.arrays = x, s, y, z
        self.X, self.S, self.Y, self.Z = x, s, y, z

    cdef tuple parts(self):
        cdef Py_ssize_t n = self.X.shape[0], k = self.S.shape[0]
        if self.arrays is None:
            self.arrays = self.free[:n], self.positive[:k], self.free[n:], self.positive[k:]
        return self.arrays

    def __iter__(self):
        return iter(self.parts())

    @property
    def x(self):
        """Primal variables with no sign constraint."""
        return self.parts()[0]

    @property
    def s(self):
        """Primal variables that stay positive."""
        return self.parts()[1]

    @property
    def y(self):
        """Dual variables with no sign constraint."""
        return self.parts()[2]

    @property
    def z(self):
        """The dual partners of s."""
        return self.parts()[3]

    @property
    def pairs(self):
        return self.S.shape[0]

    def replace(self, **parts):
        return Point(**dict(zip("xsyz", self)) | parts)

    def fetched(self):
        """The point in the processor's memory, where this kind already is."""
        return self

    def moved(self, Point direction not None, double primal_step, double dual_step):
        cdef Point new = blank(self.X.shape[0], self.Y.shape[0], self.S.shape[0])
        move(self.X, primal_step, direction.X, new.X, 0, self.X.shape[0])
        move(self.S, primal_step, direction.S, new.S, 0, self.S.shape[0])
        move(self.Y, dual_step, direction.Y, new.Y, 0, self.Y.shape[0])
        move(self.Z, dual_step, direction.Z, new.Z, 0, self.Z.shape[0])
        return new


cdef Point joined(free, Py_ssize_t columns, Py_ssize_t pairs):
    """A point whose x and y are the two parts of a vector. Its s and z are unset."""
    cdef Point point = Point.__new__(Point)
    point.free, point.positive = free, recycled(2 * pairs)
    cdef double[::1] xy = free, sz = point.positive
    point.X, point.Y, point.S, point.Z = xy[:columns], xy[columns:], sz[:pairs], sz[pairs:]
    return point


cdef Point blank(Py_ssize_t columns, Py_ssize_t rows, Py_ssize_t pairs):
    return joined(recycled(columns + rows), columns, pairs)


def boundary(const double[::1] v, const double[::1] dv):
    """The step at which v + step dv first has a zero, and where; (inf, -1) if it never does."""
    cdef double ratio = 0
    cdef Py_ssize_t k, blocking = -1
    for k in range(v.shape[0]):
        if -dv[k] > ratio * v[k]:
            ratio, blocking = -dv[k] / v[k], k
    return (1 / ratio if ratio > 0 else INFINITY), blocking
