"""The linear relaxation at a node: the problem's rows, the cuts that are in use, and the bounds.

It takes only the bounds of discrete columns from the domain. Those of the others follow from the
rows, so they would add nothing but degeneracy.
"""

cimport cython
from libc.math cimport INFINITY

from ..simplex._lp cimport price_of, value_of
from ..simplex._tableau cimport DONE
from ._problem cimport as_array, is_discrete

# A scaled reduced cost below this is not used to fix a column.
cdef double LEAST_PRICE = 1e-7


@cython.final
cdef class Relaxation:
    """After a solve that is DONE, `x` is its optimum and `fractional` the columns to branch on."""

    def __init__(self, Problem problem, LinearProgram lp):
        self.problem, self.lp, self.bound = problem, lp, -INFINITY
        self.x.resize(problem.n)

    @property
    def point(self):
        return as_array(self.x)

    @property
    def cut_count(self):
        return self.cuts.size()

    cdef int solve(self, Domain domain, double cutoff, Py_ssize_t most_pivots) except -1 nogil:
        cdef int j, outcome
        self.follow(domain)
        outcome = self.lp.solve(cutoff, most_pivots)
        self.bound = self.lp.bound
        if outcome != DONE:
            return outcome
        self.fractional.clear()
        for j in range(self.problem.n):
            self.x[j] = value_of(self.lp, j)
            if is_discrete(self.problem, j):
                self.x[j] = min(max(self.x[j], domain.lower[j]), domain.upper[j])
                if self.problem.is_integer[j] and not is_whole(self.x[j]):
                    self.fractional.push_back(j)
        return outcome

    cdef void follow(self, Domain domain) noexcept nogil:
        cdef int j, k
        for k in range(domain.changed.size()):
            j = domain.changed[k]
            if is_discrete(self.problem, j):
                self.lp.set_bounds(j, domain.lower[j], domain.upper[j])
        domain.forget_changes()

    cdef int save(self, Domain domain) except -1 nogil:
        self.follow(domain)
        self.saved_x = self.x
        self.saved_fractional = self.fractional
        self.saved_bound = self.bound
        return self.lp.save()

    cdef int restore(self, Domain domain) except -1 nogil:
        """The domain must be back where it was at `save`."""
        domain.forget_changes()
        self.x = self.saved_x
        self.fractional = self.saved_fractional
        self.bound = self.saved_bound
        return self.lp.restore()

    cdef int list_priced(self, vector[Priced]& columns) except -1 nogil:
        cdef int j, k, move
        columns.clear()
        for k in range(self.problem.integers.size()):
            j = self.problem.integers[k]
            move = self.lp.tableau.move[j]
            if (move == 1 or move == -1) and move * self.lp.tableau.d[j] > LEAST_PRICE:
                columns.push_back(Priced(j, value_of(self.lp, j), price_of(self.lp, j)))
        return 0

    cdef int add_cut(self, Line row, double upper, int cut) except -1 nogil:
        self.cuts.push_back(CutRow(cut, 0))
        return self.lp.add_row(row, -INFINITY, upper)

    cdef int drop_slack_cuts(self, int oldest, vector[int]& dropped) except -1 nogil:
        """Age the cuts that are basic, and delete them all once some are older than this."""
        cdef vector[char] is_deleted
        cdef int k, old = 0, kept = 0, first = self.problem.n + self.problem.m
        cdef bint is_slack
        dropped.clear()
        for k in range(self.cuts.size()):
            is_slack = self.lp.tableau.position[first + k] >= 0
            self.cuts[k].age = self.cuts[k].age + 1 if is_slack else 0
            old += self.cuts[k].age > oldest
        if not old:
            return 0
        is_deleted.assign(self.problem.m, False)
        for k in range(self.cuts.size()):
            is_deleted.push_back(2 * self.cuts[k].age > oldest)
            if is_deleted.back():
                dropped.push_back(self.cuts[k].cut)
            else:
                self.cuts[kept] = self.cuts[k]
                kept += 1
        self.cuts.resize(kept)
        return self.lp.delete_rows(is_deleted.data())
