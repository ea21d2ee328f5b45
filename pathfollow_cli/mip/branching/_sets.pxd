from ...runtime._vector cimport vector
from .._domain cimport Domain
from .._problem cimport Problem
from ._split cimport Split


cdef int violated_set(Problem problem, vector[double]& x) noexcept nogil
cdef int split_violated_set(Problem problem, int k, vector[double]& x, Split* split) except -1 nogil
cdef bint split_open_set(Domain domain, Split* split) except -1 nogil
