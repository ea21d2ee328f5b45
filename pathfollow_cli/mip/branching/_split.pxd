from ...runtime._vector cimport vector
from .._domain cimport Bound


cdef struct Child:
    vector[Bound] bounds  # those that it adds to its parent's
    double objective  # a bound on it, if one is known
    double distance  # how far it moves a fractional column; otherwise 0

# Two children that between them hold every solution of their parent. The first is tried first.
cdef struct Split:
    Child first, second


cdef inline int set_child(
    Child* child, Bound bound, double objective, double distance
) except -1 nogil:
    child.bounds.assign(1, bound)
    child.objective, child.distance = objective, distance
    return 0
