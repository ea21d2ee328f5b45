"""A basis of  min c'x,  A x = 0,  lower <= x <= upper,  and the steps that all its methods share.

The last m columns of A are -I, so those variables, the *logicals*, are the rows' activities, and
their reduced costs d = c - A'y are the duals. With B the basic columns:

    column   B⁻¹ a_q, by position: the basic values fall at this rate as x_q rises
    rho      B⁻ᵀ e_p
    row      ρ'A over the variables that can move, packed: value[k] belongs to index[k]

A nonbasic variable may move UP from its lower bound, DOWN from its upper, EITHER way if it is at
neither, and NOWHERE if it is fixed. Pivots keep d current only for variables that can move.

The methods may perturb `cost`, `lower` and `upper`, but never the true data of which those are
copies. These flags say what is up to date:

    is_reshaped   rows have come or gone since the matrix's columns and the workspace were made
    is_worn       the factors are due to be computed afresh
    has_values    x solves A x = 0, once it has followed the moves of nonbasic variables
    has_prices    d is current for every variable
    has_weights   weight[p] estimates ‖B⁻ᵀ e_p‖²
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf

from types import SimpleNamespace

import numpy as np

from ..linalg.lu._factors cimport stricter
from ..linalg.lu._storage cimport clear, put
from ..linalg.sparse._compensated cimport add_exactly
from ..linalg.sparse._scaled_matrix cimport entries_of, row_of
from ..runtime._scratch cimport view

# An entry of the row this small is rounding error.
cdef double TINY = 1e-14
# So is this share of the terms of a reduced cost, up to the second figure.
cdef double ROUNDING = 4e-16, MOST_ROUNDING = 1e-7
# The rounding of a value or dual this large would swamp the tolerances, so it is always refined.
cdef double LARGE = 1e6
# Two computations of one pivot that differ by this share call for fresh factors...
cdef double UNRELIABLE = 1e-7
# ...and, if those are nearly fresh already, for a stricter threshold.
cdef int NEARLY_FRESH = 10
# Nanoseconds for each entry of A and each variable in what follows a factorisation.
cdef double RECOMPUTATION = 5


@cython.final
cdef class Tableau:
    """It has no variables until `_reshaping` gives it those of its matrix."""

    def __init__(self, ScaledMatrix A):
        self.A, self.factors = A, BasisFactors(A)
        self.column, self.rho, self.row = SparseVector(), SparseVector(), SparseVector()
        self.moved, self.scratch = SparseVector(), SparseVector()

    def arrays(self):
        """Views for Python to read and write, which last until the matrix changes shape."""
        return SimpleNamespace(
            true_cost=view(self.true_cost.data(), self.n, float),
            true_lower=view(self.true_lower.data(), self.n, float),
            true_upper=view(self.true_upper.data(), self.n, float),
            lower=view(self.lower.data(), self.n, float),
            upper=view(self.upper.data(), self.n, float),
            x=view(self.x.data(), self.n, float),
            d=view(self.d.data(), self.n, float),
            basic=view(self.basic.data(), self.m, np.int32),
            move=view(self.move.data(), self.n, np.int32),
        )

    @property
    def work(self):
        """Counted nanoseconds, which unlike measured ones repeat exactly."""
        return work_of(self)

    def refactorize(self):
        """Call after changing `basic`. Each nonbasic variable may then move as its value allows."""
        cdef int j, p
        self.has_values = self.has_prices = self.has_weights = False
        with nogil:
            for j in range(self.n):
                self.position[j] = -1
                free_by_value(self, j)
            for p in range(self.m):
                self.position[self.basic[p]], self.move[self.basic[p]] = p, NOWHERE
            self.factorize()

    def take_sides(self, const unsigned char[::1] at_upper):
        """Send each nonbasic variable to its lower bound, or else to its upper."""
        cdef int j
        self.has_values = False
        for j in range(self.n):
            self.move[j] = DOWN if at_upper[j] else UP
            self.place(j)

    def is_at_near_bounds(self):
        """Whether each nonbasic variable is at a bound that is not remote, or is free and at 0."""
        cdef int j
        for j in range(self.n):
            if self.move[j] == EITHER:
                if self.x[j] or not (isinf(self.lower[j]) and isinf(self.upper[j])):
                    return False
            elif self.move[j] * self.x[j] < 0 and is_remote(self, j, self.x[j]):
                return False
        return True

    def magnified(self, double limit):
        """The basic variables that are beyond the limit in B⁻¹ times a random vector."""
        cdef int i
        for i in range(self.m):
            put(self.scratch, i, 2 * uniform(i) - 1)
        self.factors.solve_fully(self.scratch, False)
        found = [self.basic[i] for i in range(self.m) if not fabs(self.scratch.value[i]) < limit]
        clear(self.scratch)
        return found

    def update_primal(self, int refinements):
        with nogil:
            self.solve_primal(refinements)

    def update_dual(self, int refinements, bint doubled=False):
        """`doubled` gives y twice the digits, however small it is."""
        with nogil:
            self.solve_dual(refinements, doubled)

    cdef (double, double) infeasibilities(self) noexcept nogil:
        """The worst violation of a bound, and the worst of a reduced cost's sign."""
        cdef double primal = 0, dual = 0
        cdef int j
        for j in range(self.n):
            primal, dual = max(primal, violation(self, j)), max(dual, attraction(self, j))
        return primal, dual

    cdef int resize_workspace(self) except -1 nogil:
        self.sums.assign(self.n, 0)
        self.carry.assign(self.m, 0)
        self.candidates.resize(self.m)
        self.column.reset(self.m)
        self.rho.reset(self.m)
        self.row.reset(self.n + 1)
        self.moved.reset(self.m)
        self.scratch.reset(self.m)
        return 0

    cdef void place(self, int j) noexcept nogil:
        """After a change of its bounds or its move, put a nonbasic variable where that says."""
        cdef double lower = self.lower[j], upper = self.upper[j], value = lower
        if self.position[j] >= 0:
            self.move[j] = NOWHERE
            return
        if self.move[j] == EITHER:
            value = min(max(self.x[j], lower), upper)
        elif isinf(upper):
            value = 0 if isinf(lower) else lower
        elif isinf(lower) or self.move[j] == DOWN or (not self.move[j] and self.x[j] >= upper):
            value = upper
        self.has_values &= fabs(value - self.x[j]) <= LARGE
        move_nonbasic(self, j, value)
        free_by_value(self, j)

    cdef void follow_moves(self) noexcept nogil:
        """One solve brings the basic values up to date. `moved` is left with what they lost."""
        cdef int k, p
        if self.moved.count:
            self.factors.solve(self.moved, False)
        for k in range(self.moved.count):
            p = self.moved.index[k]
            self.x[self.basic[p]] -= self.moved.value[p]

    cdef int factorize(self) except -1 nogil:
        """A column that makes the basis singular gives way to a logical, and stays where it is."""
        cdef int j, p
        self.is_worn = True  # So it stays, if a limit interrupts this.
        if self.factors.factorize(self.basic):
            self.has_values = self.has_prices = False
            for j in range(self.n):
                p = self.position[j]
                if p >= 0 and self.basic[p] != j:
                    self.position[j] = -1
                    free_by_value(self, j)
                    self.repairs += 1
            for p in range(self.m):
                self.position[self.basic[p]], self.move[self.basic[p]] = p, NOWHERE
        self.is_worn = False
        return 0

    cdef void solve_primal(self, int refinements) noexcept nogil:
        """The basic values from the others. Each refinement has a residual of twice the digits."""
        cdef int i, j, k, p, sweep = 0
        cdef Line a
        self.has_values = True
        clear(self.moved)
        for p in range(self.m):
            self.x[self.basic[p]] = 0
        while sweep <= refinements:
            for j in range(self.n):
                if self.x[j] == 0:
                    continue
                if fabs(self.x[j]) > LARGE:
                    refinements = 2
                a = column_of(self.A, j)
                for p in range(a.count):
                    i = a.index[p]
                    if sweep:
                        add_exactly(&self.sums[i], &self.carry[i], a.value[p], self.x[j])
                    else:
                        self.sums[i] += a.value[p] * self.x[j]
            for i in range(self.m):
                if self.sums[i] + self.carry[i] != 0:
                    put(self.scratch, i, self.sums[i] + self.carry[i])
                self.sums[i] = self.carry[i] = 0
            self.own_work += 2.0 * (self.n + entries_of(self.A))
            if self.scratch.count:
                self.factors.solve_fully(self.scratch, False)
            for k in range(self.scratch.count):
                p = self.scratch.index[k]
                self.x[self.basic[p]] -= self.scratch.value[p]
                if fabs(self.scratch.value[p]) > LARGE:
                    refinements = 2
            clear(self.scratch)
            sweep += 1

    cdef void solve_dual(self, int refinements, bint doubled=False) noexcept nogil:
        """The reduced costs from the costs, likewise. y is gathered in `carry`. If it is large, its
        last correction stays apart in `scratch`, and gives it twice the digits.
        """
        cdef int i, j, k, p, sweep = 0
        cdef double residual, large = 0 if doubled else LARGE
        cdef bint is_large = False
        self.has_prices = True
        while sweep <= refinements:
            for p in range(self.m):
                residual = reduced_cost(self, self.basic[p]) if sweep else self.cost[self.basic[p]]
                if residual != 0:
                    put(self.scratch, p, residual)
            self.own_work += 2.0 * (self.n + entries_of(self.A))
            if not self.scratch.count:
                break
            self.factors.solve_fully(self.scratch, True)
            if is_large and sweep == refinements:
                break
            for k in range(self.scratch.count):
                i = self.scratch.index[k]
                self.carry[i] += self.scratch.value[i]
                if fabs(self.carry[i]) > large and not sweep:
                    is_large, refinements = True, 2
            clear(self.scratch)
            sweep += 1
        cdef double careful_above = large if is_large else INFINITY
        for j in range(self.n):
            self.d[j] = significant_cost(self, j, careful_above) if self.position[j] < 0 else 0
        clear(self.scratch)
        for i in range(self.m):
            self.carry[i] = 0

    cdef void compute_column(self, int q) noexcept nogil:
        clear(self.column)
        scatter(self.column, column_of(self.A, q))
        if self.column.count:
            self.factors.solve(self.column, True)
        self.own_work += 100 + 10 * self.column.count

    cdef void compute_rho(self, int p) noexcept nogil:
        clear(self.rho)
        put(self.rho, p, 1)
        self.factors.solve_transposed(self.rho, True)

    cdef void compute_row(self) noexcept nogil:
        """From the rows of A that ρ meets or, if they are most of A, from its columns."""
        cdef Py_ssize_t k, p, terms = 0, count = 0
        cdef int j
        cdef double entry
        cdef Line a
        for k in range(self.rho.count):
            terms += row_of(self.A, self.rho.index[k]).count
        self.row.count = 0
        if 2 * terms < self.A.n:
            count = add_rows_and_list(self)
            for k in range(count):
                pack(self, self.row.index[k])
            self.own_work += 5.0 * terms
        elif 3 * terms < 2.0 * entries_of(self.A) + self.A.n:
            for k in range(self.rho.count):
                a, entry = row_of(self.A, self.rho.index[k]), self.rho.value[self.rho.index[k]]
                for p in range(a.count):
                    self.sums[a.index[p]] += entry * a.value[p]
            for j in range(self.A.n):
                pack(self, j)
            self.own_work += 1.5 * (terms + self.A.n)
        else:
            for j in range(self.A.n):
                if self.move[j] != NOWHERE:
                    entry = dot(column_of(self.A, j), self.rho)
                    self.row.index[count], self.row.value[count] = j, entry
                    count += fabs(entry) > TINY
            self.row.count = count
            self.own_work += 3.0 * self.A.n + entries_of(self.A)
        for k in range(self.rho.count):
            j = self.A.n + self.rho.index[k]
            self.sums[j] = -self.rho.value[self.rho.index[k]]
            pack(self, j)
        self.own_work += 100 + 8.0 * (self.rho.count + self.row.count)

    cdef double entering_entry(self, int q) noexcept nogil:
        """column[p] for the last ρ, at half the cost of the column. Prepares for `exchange`."""
        scatter(self.scratch, column_of(self.A, q))
        return self.factors.half_solve(self.scratch, False)

    cdef double leaving_entry(self, int p) noexcept nogil:
        """ρ'a_q for the last column, likewise."""
        put(self.scratch, p, 1)
        return self.factors.half_solve(self.scratch, True)

    cdef bint is_unreliable(self, double by_column, double by_row) noexcept nogil:
        """Whether a pivot should wait for better factors, which are then due.

        It is both column[p] and ρ'a_q, and the two must agree.
        """
        if fabs(by_column - by_row) <= UNRELIABLE * fabs(by_column):
            return False
        if self.factors.updates < NEARLY_FRESH and self.factors.threshold < 1:
            self.factors.threshold = stricter(self.factors.threshold)
            self.is_worn = True
        self.is_worn |= self.factors.updates > 0
        return self.is_worn

    cdef int exchange(self, int p, int q, double entry, int side) except -1 nogil:
        """x_q takes position p, whose variable may then move to `side`. column[p] is `entry`.

        The factors are worn once the updates have cost as much as starting afresh.
        """
        cdef int j = self.basic[p]
        cdef double error = self.factors.update(p, entry)
        self.basic[p], self.position[q], self.position[j] = q, p, -1
        self.move[q], self.move[j] = NOWHERE, side if self.lower[j] < self.upper[j] else NOWHERE
        self.d[q] = 0
        self.pivots += 1
        self.signature ^= scrambled(q) ^ scrambled(j)
        self.has_prices = self.has_weights = False
        self.is_worn = (
            not error <= UNRELIABLE
            or self.factors.updates == self.factors.most_updates
            or self.factors.update_work
            > self.factors.factor_work + RECOMPUTATION * (self.n + entries_of(self.A))
        )
        return 0


cdef inline void scatter(SparseVector v, Line a) noexcept nogil:
    cdef int p
    for p in range(a.count):
        put(v, a.index[p], a.value[p])


cdef inline void free_by_value(Tableau t, int j) noexcept nogil:
    """Let a nonbasic variable move as its value allows, once that is within its bounds."""
    t.x[j] = min(max(t.x[j], t.lower[j]), t.upper[j])
    if t.x[j] == t.lower[j]:
        t.move[j] = NOWHERE if t.x[j] == t.upper[j] else UP
    else:
        t.move[j] = DOWN if t.x[j] == t.upper[j] else EITHER


cdef inline Py_ssize_t add_rows_and_list(Tableau t) noexcept nogil:
    """sums = ρ'A, with its pattern in row.index. An entry that cancels may be listed twice."""
    cdef Py_ssize_t k, p, count = 0
    cdef int j
    cdef double entry
    cdef Line a
    for k in range(t.rho.count):
        a, entry = row_of(t.A, t.rho.index[k]), t.rho.value[t.rho.index[k]]
        for p in range(a.count):
            j = a.index[p]
            t.row.index[count] = j
            count += t.sums[j] == 0
            t.sums[j] += entry * a.value[p]
    return count


cdef inline void pack(Tableau t, int j) noexcept nogil:
    """Move sums[j] to the row, if it counts. A branch here would be mispredicted half the time."""
    cdef int count = t.row.count
    cdef double entry = t.sums[j]
    t.sums[j], t.row.index[count], t.row.value[count] = 0, j, entry
    t.row.count = count + (<int> (t.move[j] != NOWHERE) & <int> (fabs(entry) > TINY))


cdef inline double reduced_cost(Tableau t, int j) noexcept nogil:
    cdef double total = t.cost[j], carry = 0
    cdef Line a = column_of(t.A, j)
    cdef int p
    for p in range(a.count):
        add_exactly(&total, &carry, -a.value[p], t.carry[a.index[p]])
    return total + carry


cdef inline double significant_cost(Tableau t, int j, double careful_above) noexcept nogil:
    """The reduced cost, or 0 if the rounding of the data could account for it."""
    cdef double term, total = t.cost[j], size = fabs(total)
    cdef Line a = column_of(t.A, j)
    cdef int p
    for p in range(a.count):
        term = a.value[p] * t.carry[a.index[p]]
        total -= term
        size += fabs(term)
    if size > careful_above:
        total = reduced_cost(t, j)
        for p in range(a.count):
            total -= a.value[p] * t.scratch.value[a.index[p]]
    return total if fabs(total) > min(ROUNDING * size, MOST_ROUNDING) else 0
