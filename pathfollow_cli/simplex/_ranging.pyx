"""How far a cost or a bound can move before an optimal basis stops being one.

Each interval takes one sparse solve, and one ratio test in both directions.
"""

from libc.math cimport INFINITY, fabs

import numpy as np

from ..runtime._work_counter cimport WorkCounter, count_work, work_counter
from ._tableau cimport EITHER, Tableau, work_of

# An entry of the scaled tableau below this share of its line's largest, or of 1, is rounding error.
cdef double NEGLIGIBLE = 1e-12


def cost_shifts(Tableau t, const int[::1] positions):
    """The least and the greatest δ for the cost of each of these basic variables.

    It adds δ ρ to y, and every reduced cost d - δ ρ'a must keep its sign.
    """
    result = np.empty((positions.shape[0], 2))
    cdef double[:, ::1] shifts = result
    cdef double fall, rise, entry, largest, room, before
    cdef Py_ssize_t i, k, q
    cdef WorkCounter counter = work_counter("ranging the costs")
    with nogil:
        for i in range(positions.shape[0]):
            fall, rise, before = INFINITY, INFINITY, work_of(t)
            t.compute_rho(positions[i])
            t.compute_row()
            largest = 1
            for k in range(t.row.count):
                largest = max(largest, fabs(t.row.value[k]))
            for k in range(t.row.count):
                q, entry = t.row.index[k], t.row.value[k]
                if fabs(entry) <= NEGLIGIBLE * largest:
                    continue
                room = max(t.move[q] * t.d[q], 0.0) / fabs(entry)
                if t.move[q] == EITHER:
                    fall = rise = 0
                elif t.move[q] * entry > 0:
                    rise = min(rise, room)
                else:
                    fall = min(fall, room)
            shifts[i, 0], shifts[i, 1] = -fall, rise
            counter.done = <double>i / positions.shape[0]
            count_work(&counter, work_of(t) - before)
    return result


def value_shifts(Tableau t, const int[::1] variables):
    """The least and the greatest δ for the value of each of these nonbasic variables.

    The basic values become x - δ B⁻¹a, and must stay within their bounds.
    """
    result = np.empty((variables.shape[0], 2))
    cdef double[:, ::1] shifts = result
    cdef double fall, rise, entry, largest, below, above, before
    cdef Py_ssize_t i, j, k
    cdef WorkCounter counter = work_counter("ranging the rows")
    with nogil:
        for i in range(variables.shape[0]):
            fall, rise, before = INFINITY, INFINITY, work_of(t)
            t.compute_column(variables[i])
            largest = 1
            for k in range(t.column.count):
                largest = max(largest, fabs(t.column.value[t.column.index[k]]))
            for k in range(t.column.count):
                j, entry = t.basic[t.column.index[k]], t.column.value[t.column.index[k]]
                if fabs(entry) <= NEGLIGIBLE * largest:
                    continue
                below = max(t.x[j] - t.lower[j], 0.0) / fabs(entry)
                above = max(t.upper[j] - t.x[j], 0.0) / fabs(entry)
                rise = min(rise, below if entry > 0 else above)
                fall = min(fall, above if entry > 0 else below)
            shifts[i, 0], shifts[i, 1] = -fall, rise
            counter.done = <double>i / variables.shape[0]
            count_work(&counter, work_of(t) - before)
    return result
