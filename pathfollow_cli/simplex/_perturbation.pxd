from libc.math cimport fabs

from ._tableau cimport EITHER, Tableau, uniform
from ._typical cimport Mean, take_in, typical

# Data are perturbed to break ties, by 5 to 10 times the tolerance beside their size.


cdef inline double jitter(Tableau t, int j, double tolerance, int seed) noexcept nogil:
    return 5 * tolerance * (1 + uniform(j + <Py_ssize_t> seed * t.n))


cdef inline void perturb_costs(Tableau t, double tolerance, int seed) noexcept nogil:
    """Away from 0, for each nonbasic variable at a bound."""
    cdef Mean mean = Mean(0, 0)
    cdef double change, usual
    cdef int j
    for j in range(t.n):
        take_in(&mean, t.true_cost[j])
    usual = typical(mean)
    for j in range(t.n):
        if t.move[j] != EITHER:
            change = t.move[j] * jitter(t, j, tolerance, seed) * (fabs(t.true_cost[j]) + usual)
            t.cost[j] += change
            t.d[j] += change


cdef inline void perturb_bounds(Tableau t, double tolerance, int seed) noexcept nogil:
    """Outwards, for each basic variable."""
    cdef double change
    cdef int j, p
    for p in range(t.m):
        j = t.basic[p]
        change = jitter(t, j, tolerance, seed) * (1 + fabs(t.x[j]))
        t.lower[j] -= change
        t.upper[j] += change
