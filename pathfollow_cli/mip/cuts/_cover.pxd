from ._knapsack cimport Knapsack


cdef bint lift_cover(Knapsack* row) except -1 nogil
