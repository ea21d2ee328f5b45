from ...runtime._vector cimport vector
from ...simplex._lp cimport LinearProgram
from ._reduced_costs cimport Priced


cdef int list_priced_by_rows(
    LinearProgram lp, vector[int]& integers, vector[Priced]& columns
) except -1 nogil
