"""From a complementary pair (x, d) and any basis to a vertex (Bixby and Saltzman, ORL 15, 1994).

A *dual push* takes the reduced cost of a basic variable to 0, and a *primal push* takes a nonbasic
value to a bound. Each is one solve. If another variable blocks the way, the two change places
instead. The pair stays complementary, and so optimal, and every push leaves one fewer to make.
"""

cimport cython
from libc.math cimport copysign, fabs, isinf

from ._ratios cimport Block, Breakpoint, DualRatioTest, primal_block
from ._tableau cimport DONE, DOWN, EITHER, PAUSED, UP, Tableau, step_dual, step_primal, work_of

# A step this long costs the values digits that the tolerances need.
cdef double FAR = 1e6


@cython.final
cdef class Pushes:
    """Pushes some variables in turn: a basic one's reduced cost, or a nonbasic one's value."""

    cdef Tableau t
    cdef DualRatioTest test
    cdef const int[::1] variables
    cdef bint is_dual
    cdef double tolerance, least_pivot
    cdef readonly int done

    def __init__(self, Tableau t, variables, bint is_dual, double tolerance, double least_pivot):
        self.t, self.variables, self.is_dual = t, variables, is_dual
        self.tolerance, self.least_pivot = tolerance, least_pivot
        self.test = DualRatioTest()
        self.test.resize(t.n if is_dual else 0)

    def run(self, double until):
        cdef int j
        with nogil:
            while self.done < self.variables.shape[0] and work_of(self.t) < until:
                if self.t.is_worn:
                    self.t.factorize()
                j = self.variables[self.done]
                self.done += self.push_dual(j) if self.is_dual else self.push_primal(j)
            if self.t.is_worn:
                self.t.factorize()
        return DONE if self.done == self.variables.shape[0] else PAUSED

    cdef bint push_dual(self, int j) except -1 nogil:
        """Returns whether it is done, and need not be tried again with better factors."""
        cdef int p = self.t.position[j]
        if p < 0 or self.t.d[j] == 0:
            return True
        self.t.compute_rho(p)
        self.t.compute_row()
        self.test.gather(self.t, copysign(1, self.t.d[j]), self.tolerance, self.least_pivot)
        if self.test.reach >= fabs(self.t.d[j]):
            step_dual(self.t, p, self.t.d[j])
            return True
        cdef Breakpoint entering = self.test.choose(self.t, 0)
        cdef int q = entering.variable
        cdef double entry = self.t.entering_entry(q)
        if self.t.is_unreliable(entry, entering.entry):
            return False
        if entry * entering.entry > 0:
            step_dual(self.t, p, self.t.d[q] / entering.entry if entering.room > 0 else 0)
            self.t.exchange(p, q, entry, UP if self.t.x[j] == self.t.lower[j] else DOWN)
        return True

    cdef bint push_primal(self, int q) except -1 nogil:
        """To the nearer bound, unless that leads far out. A free variable goes to 0."""
        if self.t.move[q] != EITHER:
            return True
        cdef double x = self.t.x[q], lower = self.t.lower[q], upper = self.t.upper[q]
        cdef double target = lower if x - lower <= upper - x else upper
        cdef int side = UP if target == lower else DOWN
        if isinf(target):
            target, side = 0, EITHER
        self.t.compute_column(q)
        cdef Block other, block = self.block_toward(q, target)
        if side != EITHER and block.step > FAR and fabs(target) > fabs(x):
            other = self.block_toward(q, upper if side == UP else lower)
            if other.step < block.step:
                block, target, side = other, upper if side == UP else lower, -side
        cdef double direction = copysign(1, target - x)
        if block.position < 0:
            step_primal(self.t, q, target - x)
            self.t.x[q], self.t.move[q] = target, side
            return True
        cdef int p = block.position, j = self.t.basic[p]
        if self.t.is_unreliable(self.t.column.value[p], self.t.leaving_entry(p)):
            return False
        step_primal(self.t, q, direction * block.step)
        self.t.x[j] = self.t.lower[j] if block.side == UP else self.t.upper[j]
        self.t.exchange(p, q, self.t.column.value[p], block.side)
        return True

    cdef Block block_toward(self, int q, double target) noexcept nogil:
        cdef double way = target - self.t.x[q]
        return primal_block(self.t, copysign(1, way), fabs(way), self.tolerance, self.least_pivot)
