"""The rows, or the columns, of a sparse matrix that loses and gains entries."""

from libc.limits cimport INT_MAX

from ..runtime._scratch cimport counting, doubles, doubles_of, flags_of, ints, ints_of

import numpy as np

# A line that outgrows its place moves to one of twice its length, plus this many entries.
cdef int SPARE_ENTRIES = 4
# Even a tiny matrix has room for this much fill.
cdef int LEAST_ROOM = 200


cdef class Box:
    """A lower and an upper bound for each of some quantities.

    They are stored side by side, so that a sign picks one of them without a branch.
    """

    def __init__(self, count):
        self.bounds = np.empty((count, 2))
        self.lower, self.upper = self.bounds[:, 0], self.bounds[:, 1]


cdef class Lines(Box):
    """Sparse lines with their bounds, and the queue of those that deserve another look.

    Line i holds index[p] and value[p] for start[i] <= p < end[i], in no order, and may grow up to
    limit[i]. The lines across store the same entry at mate[p], so it is deleted in constant time.

    size[i]     the largest term added so far to a row's bounds, or to a column's cost
    changes[i]  how often the line has changed since it last left the queue
    moved[i]    whether its bounds have changed, and the lines across have yet to hear of it
    """

    def __init__(self, const double[:] lower, const double[:] upper, Py_ssize_t nonzeros):
        cdef int count = lower.shape[0], i
        super().__init__(count)
        for i in range(count):
            self.lower[i], self.upper[i] = lower[i], upper[i]
        self.count = self.remaining = self.waiting = count
        self.alive, self.queued = flags_of(count, True), flags_of(count, True)
        self.moved, self.size = flags_of(count, False), doubles_of(count, 0)
        self.changes, self.queue = ints_of(count, 0), counting(count)

        # Room for fill costs no memory until it is written to.
        cdef Py_ssize_t capacity = min(2 * nonzeros + LEAST_ROOM, INT_MAX)
        self.index, self.mate, self.value = ints(capacity), ints(capacity), doubles(capacity)
        self.used = nonzeros

    cdef void lay_out(self, const int[::1] offsets):
        """Give line i, empty as yet, the positions from offsets[i] up to offsets[i + 1]."""
        cdef int i
        self.start, self.end, self.limit = ints(self.count), ints(self.count), ints(self.count)
        for i in range(self.count):
            self.start[i] = self.end[i] = offsets[i]
            self.limit[i] = offsets[i + 1]

    cdef int append(self, int i, int index, double value, Lines across) except -1:
        """Add an entry to line i and return its position. The caller sets its mate."""
        if self.end[i] == self.limit[i]:
            self.relocate(i, across)
        cdef int p = self.end[i]
        self.index[p], self.value[p] = index, value
        self.end[i] += 1
        touch(self, i)
        return p

    cdef void relocate(self, int i, Lines across):
        cdef Py_ssize_t limit = self.used + 2 * <Py_ssize_t> length(self, i) + SPARE_ENTRIES
        cdef int p, q = self.used
        if limit > INT_MAX:
            raise MemoryError("presolve needs more entries than 32-bit indices can address")
        if limit > self.index.shape[0]:
            self.index = extended(self.index, 2 * limit)
            self.mate = extended(self.mate, 2 * limit)
            self.value = extended(self.value, 2 * limit)
        for p in range(self.start[i], self.end[i]):
            self.index[q], self.value[q], self.mate[q] = self.index[p], self.value[p], self.mate[p]
            across.mate[self.mate[q]] = q
            q += 1
        self.start[i], self.end[i], self.limit[i] = self.used, q, limit
        self.used = limit

    cdef void enqueue_changed(self) noexcept:
        """Queue also the long lines that were waiting for more changes."""
        cdef int i
        for i in range(self.count):
            if self.changes[i] and self.alive[i]:
                enqueue(self, i)


cdef extended(view, Py_ssize_t capacity):
    old = np.asarray(view)
    new = np.empty(capacity, old.dtype)
    new[:len(old)] = old
    return new
