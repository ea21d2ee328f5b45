from ...linalg.sparse._scaled_matrix cimport Line
from .._domain cimport Domain


cdef int propagate_side(
    Domain domain, Line row, double sign, double side, int reason
) except -1 nogil
