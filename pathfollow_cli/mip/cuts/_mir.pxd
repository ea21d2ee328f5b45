from ._knapsack cimport Knapsack


cdef bint round_mixed_integer(Knapsack* row) except -1 nogil
