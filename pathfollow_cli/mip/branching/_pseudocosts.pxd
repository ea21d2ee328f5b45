cimport cython

from ...runtime._vector cimport vector


# What has come of moving a column in one direction.
cdef struct History:
    double gain  # the sum, over `solved` relaxations, of the objective's rise for each unit
    double inferences  # the sum, over `tried` branchings, of the bounds that followed
    int solved, tried, pruned

cdef struct Observation:
    int side, inferences
    double gain


@cython.final
cdef class Pseudocosts:
    cdef vector[History] history
    cdef History overall
    cdef vector[Observation] news

    cdef int observe(self, int j, bint is_up, double gain, int inferences) except -1 nogil
    cdef double score(self, int j, double down_gain, double up_gain) noexcept nogil


cdef inline History* history_of(Pseudocosts costs, int j, bint is_up) noexcept nogil:
    return &costs.history[2 * j + is_up]


cdef inline double unit_gain(Pseudocosts costs, int j, bint is_up) noexcept nogil:
    cdef History* history = history_of(costs, j, is_up)
    if not history.solved:
        history = &costs.overall
    return history.gain / history.solved if history.solved else 1
