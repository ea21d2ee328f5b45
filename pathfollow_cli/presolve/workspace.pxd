from .activity cimport Activity
from .journal cimport Journal
from .lines cimport Lines


# What restricts a column beyond its bounds. A member of a set stays in the model whatever happens.
cpdef enum Restriction:
    INTEGER = 1
    MEMBER = 2


cdef class Workspace:
    cdef Lines rows, columns
    cdef double[::1] cost
    cdef double[:, ::1] activities
    cdef const unsigned char[::1] restriction
    cdef bint is_discrete, keeps_solutions
    cdef object observer
    cdef double penalty
    cdef Py_ssize_t allowance
    cdef readonly Py_ssize_t nonzeros
    cdef readonly double constant
    cdef readonly Journal journal
    cdef readonly dict counts

    cdef void load(self, const int[::1] offsets, const int[::1] index, const double[::1] value)
    cdef void tally(self, str reduction)
    cdef void give_up(self)
    cdef void refute(self, double violation, double size)
    cdef bint afford(self, Py_ssize_t steps) noexcept
    cdef void remove_row(self, int i) noexcept
    cdef void remove_column(self, int j) noexcept
    cdef int find(self, int i, int j) noexcept
    cdef void insert(self, int i, int j, double value)
    cdef void overwrite(self, int p, double value) noexcept
    cdef void shift_row(self, int i, double term) noexcept
    cdef void price_out(self, int i, double multiplier) noexcept


cdef inline Activity* last_activity(Workspace w, int i) noexcept:
    """Row i's activity when it was last inspected: a hint where to look, never a proof."""
    return <Activity*> &w.activities[i, 0]
