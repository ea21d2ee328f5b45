"""From a complementary pair (x, d) and any basis to a vertex (Bixby and Saltzman, ORL 15, 1994).

A *dual push* takes the reduced cost of a basic variable to 0, and a *primal push* takes a nonbasic
value to a bound. Each is one solve. If another variable blocks the way, the two change places
instead. The pair stays complementary, and so optimal, and every push leaves one fewer to make.

An exchange can join two parts of the basis, which later pushes must then move together. If the same
part grew every time, a chain would take quadratic time. So a push whose solve is denser than most
goes to the back of the queue, and small parts are joined first.
"""

cimport cython
from libc.math cimport copysign, fabs, isinf

from ..runtime._vector cimport vector
from ._ratios cimport Block, Breakpoint, DualRatioTest, primal_block
from ._tableau cimport DONE, DOWN, EITHER, PAUSED, UP, Tableau, step_dual, step_primal, work_of

# A step this long costs the values digits that the tolerances need.
cdef double FAR = 1e6
# The most nonzeros of a solve that is not put off: at least this, rising by the first factor when
# one is, and falling by the second when one is not. So about one in twenty is put off.
cdef double FEW_NONZEROS = 64, RISE = 1.2, FALL = 0.99


@cython.final
cdef class Pushes:
    """Pushes some variables in turn: a basic one's reduced cost, or a nonbasic one's value."""

    cdef Tableau t
    cdef DualRatioTest test
    cdef vector[int] queue
    cdef Py_ssize_t head
    cdef bint is_dual
    cdef double tolerance, least_pivot, most_nonzeros

    def __init__(
        self, Tableau t, const int[:] variables, bint is_dual, double tolerance, double least_pivot
    ):
        self.t, self.is_dual, self.most_nonzeros = t, is_dual, FEW_NONZEROS
        cdef int j
        for j in variables:
            self.queue.push_back(j)
        self.tolerance, self.least_pivot = tolerance, least_pivot
        self.test = DualRatioTest()
        self.test.resize(t.n if is_dual else 0)

    @property
    def left(self):
        return self.queue.size() - self.head

    def run(self, double until):
        cdef int j
        with nogil:
            while self.head < self.queue.size() and work_of(self.t) < until:
                if self.t.is_worn:
                    self.t.factorize()
                j = self.queue[self.head]
                self.head += self.push_dual(j) if self.is_dual else self.push_primal(j)
            if self.t.is_worn:
                self.t.factorize()
        return PAUSED if self.left else DONE

    cdef bint puts_off(self, int j, int nonzeros) except -1 nogil:
        if nonzeros <= self.most_nonzeros:
            self.most_nonzeros = max(FALL * self.most_nonzeros, FEW_NONZEROS)
            return False
        self.most_nonzeros *= RISE
        self.queue.push_back(j)
        return True

    cdef bint push_dual(self, int j) except -1 nogil:
        """Returns False if it should be tried again at once, with better factors."""
        cdef int p = self.t.position[j]
        if p < 0 or self.t.d[j] == 0:
            return True
        self.t.compute_rho(p)
        if self.puts_off(j, self.t.rho.count):
            return True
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
        if self.puts_off(q, self.t.column.count):
            return True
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
