"""A basis that takes little room, and that outlasts the coming and going of rows."""

from ._reshaping cimport adopt_basis, finish_rows
from ._tableau cimport DOWN, UP, Tableau


cdef int store_basis(LinearProgram lp, StoredBasis* basis) except -1 nogil:
    cdef int j, n = lp.tableau.A.n
    basis.basic_columns.clear()
    basis.columns_at_upper.clear()
    basis.nonbasic_rows.clear()
    for j in range(n):
        if lp.tableau.position[j] >= 0:
            basis.basic_columns.push_back(j)
        elif lp.tableau.move[j] == DOWN:
            basis.columns_at_upper.push_back(j)
    for j in range(n, lp.tableau.n):
        if lp.tableau.position[j] < 0:
            basis.nonbasic_rows.push_back(lp.row_id[j - n])
    return 0


cdef int load_basis(LinearProgram lp, StoredBasis* basis) except -1 nogil:
    """The rows must be in the order of their ids. One that is newer than the basis is basic."""
    cdef vector[int] basic
    cdef int i, k = 0
    basic = basis.basic_columns
    for i in range(lp.row_id.size()):
        while k < basis.nonbasic_rows.size() and basis.nonbasic_rows[k] < lp.row_id[i]:
            k += 1
        if k == basis.nonbasic_rows.size() or basis.nonbasic_rows[k] != lp.row_id[i]:
            basic.push_back(lp.tableau.A.n + i)
    return take(lp.tableau, basic, basis.columns_at_upper)


cdef int take(Tableau t, vector[int]& basic, vector[int]& at_upper) except -1 nogil:
    """A variable that stays basic keeps its weight, as the best guess that there is."""
    cdef vector[double] weight
    cdef int k
    finish_rows(t)
    weight.assign(t.n, 1)
    for k in range(t.m):
        weight[t.basic[k]] = t.weight[k]
    t.move.assign(t.n, UP)
    for k in range(at_upper.size()):
        t.move[at_upper[k]] = DOWN
    t.is_worn = True
    return adopt_basis(t, basic, weight)
