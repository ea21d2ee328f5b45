cimport cython

from ...runtime._vector cimport vector


@cython.final
cdef class SparseVector:
    cdef vector[double] value
    cdef vector[int] index
    cdef int count

    cdef int reset(self, int size) except -1 nogil


@cython.final
cdef class Lists:
    cdef vector[int] start, end, limit, index
    cdef vector[double] value
    cdef int used

    cdef int reset(self, int count) except -1 nogil
    cdef int make_room(self, Py_ssize_t entries) except -1 nogil
    cdef int relocate(self, int i, int extra) except -1 nogil
    cdef int transpose(self, Lists other, int count) except -1 nogil
    cdef int copy(self, Lists other, int count) except -1 nogil


cdef inline void clear(SparseVector v) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(v.count):
        v.value[v.index[k]] = 0
    v.count = 0


cdef inline void put(SparseVector v, int i, double value) noexcept nogil:
    """Set an entry that is not yet listed."""
    v.index[v.count], v.value[i] = i, value
    v.count += 1


cdef inline void add(SparseVector v, int i, double term) noexcept nogil:
    """An entry that cancels is left negligible but nonzero, so that it is never listed twice."""
    cdef double total = v.value[i] + term
    if v.value[i] == 0:
        v.index[v.count] = i
        v.count += 1
    v.value[i] = total if total != 0 else 1e-200


cdef inline int length(Lists lists, int i) noexcept nogil:
    return lists.end[i] - lists.start[i]


cdef inline int begin(Lists lists, int i, int room) except -1 nogil:
    """Make list i empty, in a new place with this much room."""
    if room > lists.index.size() - lists.used:
        lists.make_room(room)
    lists.start[i] = lists.end[i] = lists.used
    lists.used += room
    lists.limit[i] = lists.used
    return 0


cdef inline int reserve(Lists lists, int i, int extra) except -1 nogil:
    if extra > lists.limit[i] - lists.end[i]:
        lists.relocate(i, extra)
    return 0


cdef inline void push(Lists lists, int i, int index, double value) noexcept nogil:
    """Append to a list that has room."""
    cdef int p = lists.end[i]
    lists.index[p], lists.value[p], lists.end[i] = index, value, p + 1


cdef inline void trim(Lists lists, int i) noexcept nogil:
    """Give back the room that the list begun last has not used."""
    lists.used = lists.limit[i] = lists.end[i]
