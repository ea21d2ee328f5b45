from libc.stdint cimport int64_t

from ..runtime._vector cimport vector
from ._lp cimport LinearProgram


cdef struct StoredBasis:
    vector[int] basic_columns, columns_at_upper
    vector[int64_t] nonbasic_rows


cdef int store_basis(LinearProgram lp, StoredBasis* basis) except -1 nogil
cdef int load_basis(LinearProgram lp, StoredBasis* basis) except -1 nogil
