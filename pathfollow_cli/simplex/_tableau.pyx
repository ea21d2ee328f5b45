"""A basis of  min c'x,  A x = 0,  lower <= x <= upper,  and the steps that all its methods share.

The last m columns of A are -I, so those variables, the *logicals*, are the rows' activities, and
their reduced costs d = c - A'y are the duals. With B the basic columns:

    column   B⁻¹ a_q, by position: the basic values fall at this rate as x_q rises
    rho      B⁻ᵀ e_p
    row      ρ'A over the variables that can move, packed: value[k] belongs to index[k]

A nonbasic variable may move UP from its lower bound, DOWN from its upper, EITHER way if it is at
neither, and NOWHERE if it is fixed. Pivots keep d current only for variables that can move.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf

import numpy as np

from ..linalg.sparse._compensated cimport add_exactly
from ..linalg.lu._factors cimport stricter
from ..linalg.lu._storage cimport clear, put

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
    """Starts from the basis of logicals, or from that of an `earlier` tableau of the same matrix,
    which is only read. `arrays` gives what the caller may change.
    """

    def __init__(self, A, Tableau earlier=None):
        m, n = self.m, self.n = A.shape
        self.start, self.index, self.value = A.indptr, A.indices, A.data
        self.cost, self.lower, self.upper, self.x, self.d, self.sums = np.zeros((6, n))
        self.carry = np.zeros(m)
        self.basic = np.arange(n - m, n, dtype=np.int32)
        self.position, self.move = np.zeros((2, n), np.int32)
        self.factors = BasisFactors(A)
        self.column, self.rho, self.scratch = SparseVector(m), SparseVector(m), SparseVector(m)
        self.row = SparseVector(n + 1)
        if earlier is None:
            by_rows = A.tocsr()
            self.row_start, self.row_index = by_rows.indptr, by_rows.indices
            self.row_value = by_rows.data
        else:
            self.row_start, self.row_index = earlier.row_start, earlier.row_index
            self.row_value = earlier.row_value
            self.basic[:], self.position[:] = earlier.basic, earlier.position
            self.factors.copy(earlier.factors)
            self.is_worn = earlier.is_worn

    def arrays(self):
        """cost, lower, upper, x, d, basic and move, shared with the tableau."""
        return (
            self.cost.base, self.lower.base, self.upper.base, self.x.base, self.d.base,
            self.basic.base, self.move.base,
        )

    @property
    def work(self):
        """Counted nanoseconds, which unlike measured ones repeat exactly."""
        return work_of(self)

    def refactorize(self):
        """Call after changing `basic`. Each nonbasic variable may then move as its value allows."""
        cdef int j, p
        with nogil:
            for j in range(self.n):
                self.position[j] = -1
                free_by_value(self, j)
            for p in range(self.m):
                self.position[self.basic[p]], self.move[self.basic[p]] = p, NOWHERE
            self.factorize()

    def settle(self):
        """Call after changing bounds or moves. Puts each nonbasic variable where its move says."""
        cdef int j
        for j in range(self.n):
            if self.position[j] >= 0:
                self.move[j] = NOWHERE
                continue
            if self.move[j] != EITHER:
                if isinf(self.lower[j]) or (self.move[j] == DOWN and not isinf(self.upper[j])):
                    self.x[j] = 0 if isinf(self.upper[j]) else self.upper[j]
                else:
                    self.x[j] = self.lower[j]
            free_by_value(self, j)

    def update_primal(self, int refinements):
        with nogil:
            self.solve_primal(refinements)

    def update_dual(self, int refinements, bint doubled=False):
        """`doubled` gives y twice the digits, however small it is."""
        with nogil:
            self.solve_dual(refinements, doubled)

    def infeasibilities(self):
        """The worst violation of a bound, and the worst of a reduced cost's sign."""
        cdef double primal = 0, dual = 0
        cdef int j
        for j in range(self.n):
            primal, dual = max(primal, violation(self, j)), max(dual, attraction(self, j))
        return primal, dual

    def without_noise(self, const double[::1] lower, const double[::1] upper, double noise):
        """x within these bounds, y, and which are basic. What is this near to 0 or to a bound is
        taken to be there.
        """
        result = np.empty(self.n), np.empty(self.m), self.position.base >= 0
        cdef double[::1] x = result[0], y = result[1]
        cdef double value
        cdef int i, j
        for j in range(self.n):
            value = 0 if fabs(self.x[j]) <= noise else self.x[j]
            value = lower[j] if fabs(self.x[j] - lower[j]) <= noise else value
            value = upper[j] if fabs(self.x[j] - upper[j]) <= noise else value
            x[j] = min(max(value, lower[j]), upper[j])
        for i in range(self.m):
            value = self.d[self.n - self.m + i]
            y[i] = value if fabs(value) > noise else 0
        return result

    def last_column(self):
        return np.array(self.column.value)

    def last_rho(self):
        return np.array(self.rho.value)

    cdef int factorize(self) except -1 nogil:
        """A column that makes the basis singular gives way to a logical, and stays where it is."""
        cdef int j, p
        self.is_worn = False
        if self.m and self.factors.factorize(self.basic):
            for j in range(self.n):
                p = self.position[j]
                if p >= 0 and self.basic[p] != j:
                    self.position[j] = -1
                    free_by_value(self, j)
                    self.repairs += 1
            for p in range(self.m):
                self.position[self.basic[p]], self.move[self.basic[p]] = p, NOWHERE
        return 0

    cdef void solve_primal(self, int refinements) noexcept nogil:
        """The basic values from the others. Each refinement has a residual of twice the digits."""
        cdef int i, j, k, p, sweep = 0
        for p in range(self.m):
            self.x[self.basic[p]] = 0
        while sweep <= refinements:
            for j in range(self.n):
                if self.x[j] == 0:
                    continue
                if fabs(self.x[j]) > LARGE:
                    refinements = 2
                for p in range(self.start[j], self.start[j + 1]):
                    i = self.index[p]
                    if sweep:
                        add_exactly(&self.sums[i], &self.carry[i], self.value[p], self.x[j])
                    else:
                        self.sums[i] += self.value[p] * self.x[j]
            for i in range(self.m):
                if self.sums[i] + self.carry[i] != 0:
                    put(self.scratch, i, self.sums[i] + self.carry[i])
                self.sums[i] = self.carry[i] = 0
            self.own_work += 2.0 * (self.n + self.start[self.n])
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
        while sweep <= refinements:
            for p in range(self.m):
                residual = reduced_cost(self, self.basic[p]) if sweep else self.cost[self.basic[p]]
                if residual != 0:
                    put(self.scratch, p, residual)
            self.own_work += 2.0 * (self.n + self.start[self.n])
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
        cdef int p
        clear(self.column)
        for p in range(self.start[q], self.start[q + 1]):
            put(self.column, self.index[p], self.value[p])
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
        cdef int i, j
        cdef double entry
        for k in range(self.rho.count):
            terms += self.row_start[self.rho.index[k] + 1] - self.row_start[self.rho.index[k]]
        if 2 * terms < self.n:
            count = add_rows_and_list(self)
            self.row.count = 0
            for k in range(count):
                pack(self, self.row.index[k])
            self.own_work += 5.0 * terms
        elif 3 * terms < 2.0 * self.start[self.n] + self.n:
            for k in range(self.rho.count):
                i = self.rho.index[k]
                entry = self.rho.value[i]
                for p in range(self.row_start[i], self.row_start[i + 1]):
                    self.sums[self.row_index[p]] += entry * self.row_value[p]
            self.row.count = 0
            for j in range(self.n):
                pack(self, j)
            self.own_work += 1.5 * (terms + self.n)
        else:
            for j in range(self.n):
                if self.move[j] != NOWHERE:
                    entry = 0
                    for p in range(self.start[j], self.start[j + 1]):
                        entry += self.value[p] * self.rho.value[self.index[p]]
                    self.row.index[count], self.row.value[count] = j, entry
                    count += fabs(entry) > TINY
            self.row.count = count
            self.own_work += 3.0 * self.n + self.start[self.n]
        self.own_work += 100 + 8.0 * (self.rho.count + self.row.count)

    cdef double entering_entry(self, int q) noexcept nogil:
        """column[p] for the last ρ, at half the cost of the column. Prepares for `exchange`."""
        cdef int k
        for k in range(self.start[q], self.start[q + 1]):
            put(self.scratch, self.index[k], self.value[k])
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
        note_basis(self, q, j)
        self.is_worn = (
            not error <= UNRELIABLE
            or self.factors.updates == self.factors.most_updates
            or self.factors.update_work
            > self.factors.factor_work + RECOMPUTATION * (self.n + self.start[self.n])
        )
        return 0


cdef inline void note_basis(Tableau t, int entering, int leaving) noexcept nogil:
    """Count returns to the basis of the last pivot whose number was a power of 2 (Brent, 1980)."""
    t.signature ^= scrambled(entering) ^ scrambled(leaving)
    t.returns += t.signature == t.remembered
    if t.pivots & (t.pivots - 1) == 0:
        t.remembered = t.signature


cdef inline unsigned long long scrambled(unsigned long long j) noexcept nogil:
    j = (j + 1) * 0x9E3779B97F4A7C15ULL
    return j * (j >> 29 | 1)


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
    cdef int i, j
    cdef double entry
    for k in range(t.rho.count):
        i = t.rho.index[k]
        entry = t.rho.value[i]
        for p in range(t.row_start[i], t.row_start[i + 1]):
            j = t.row_index[p]
            t.row.index[count] = j
            count += t.sums[j] == 0
            t.sums[j] += entry * t.row_value[p]
    return count


cdef inline void pack(Tableau t, int j) noexcept nogil:
    """Move sums[j] to the row, if it counts. A branch here would be mispredicted half the time."""
    cdef int count = t.row.count
    cdef double entry = t.sums[j]
    t.sums[j], t.row.index[count], t.row.value[count] = 0, j, entry
    t.row.count = count + (<int> (t.move[j] != NOWHERE) & <int> (fabs(entry) > TINY))


cdef inline double reduced_cost(Tableau t, int j) noexcept nogil:
    cdef double total = t.cost[j], carry = 0
    cdef int p
    for p in range(t.start[j], t.start[j + 1]):
        add_exactly(&total, &carry, -t.value[p], t.carry[t.index[p]])
    return total + carry


cdef inline double significant_cost(Tableau t, int j, double careful_above) noexcept nogil:
    """The reduced cost, or 0 if the rounding of the data could account for it."""
    cdef double term, total = t.cost[j], size = fabs(total)
    cdef int p
    for p in range(t.start[j], t.start[j + 1]):
        term = t.value[p] * t.carry[t.index[p]]
        total -= term
        size += fabs(term)
    if size > careful_above:
        total = reduced_cost(t, j)
        for p in range(t.start[j], t.start[j + 1]):
            total -= t.value[p] * t.scratch.value[t.index[p]]
    return total if fabs(total) > min(ROUNDING * size, MOST_ROUNDING) else 0
