from libc.math cimport fabs, rint

from .workspace cimport INTEGER, Workspace


cdef inline bint is_whole(double value) noexcept:
    return fabs(value - rint(value)) <= 1e-14 * fabs(value)


cdef inline bint is_whole_by_row(Workspace w, int i, int j, double pivot) noexcept:
    """Whether equation i makes the integer column j whole whenever its other columns are."""
    cdef int p
    if w.restriction[j] != INTEGER or not is_whole(w.rows.lower[i] / pivot):
        return False
    if not w.afford(w.rows.end[i] - w.rows.start[i]):
        return False
    for p in range(w.rows.start[i], w.rows.end[i]):
        if not (w.restriction[w.rows.index[p]] & INTEGER and is_whole(w.rows.value[p] / pivot)):
            return False
    return True
