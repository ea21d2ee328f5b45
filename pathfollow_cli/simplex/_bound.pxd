from ._tableau cimport Tableau


cdef double dual_bound(Tableau t, double tolerance) noexcept nogil
cdef bint proves_infeasibility(Tableau t, double sign) noexcept nogil
