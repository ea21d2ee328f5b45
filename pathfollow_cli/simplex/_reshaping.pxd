from ..linalg.sparse._scaled_matrix cimport Line
from ..runtime._vector cimport vector
from ._tableau cimport Tableau


cdef int append_row(Tableau t, Line row, double lower, double upper) except -1 nogil
cdef int finish_rows(Tableau t) except -1 nogil
cdef int rearrange(Tableau t, vector[int]& sources, bint keeps_entries) except -1 nogil
cdef int adopt_basis(Tableau t, vector[int]& basic, vector[double]& weight) except -1 nogil
cdef int copy_state(Tableau t, Tableau other) except -1 nogil
