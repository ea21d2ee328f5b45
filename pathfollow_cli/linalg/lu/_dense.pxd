from ._elimination cimport Elimination
from ._storage cimport Lists


cdef int eliminate_densely(Elimination e, Lists columns) except -1 nogil
