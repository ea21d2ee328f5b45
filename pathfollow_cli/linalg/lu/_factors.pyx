"""B = L R⁻¹ U D: the factors of a basis, and Forrest and Tomlin's update (Math. Prog. 2, 1972).

A basis lists m columns of [A  -I], each at its *position*. Those of -I are the *logicals*.
Inside, rows and positions are both numbered by their pivot, a *slot*, so that L and U are unit
triangular as they stand. D holds the pivots.

To replace the column in slot s, put the *spike* R L⁻¹ a in a new last slot t, and move row s there
too. Adding up the rows with the weights v = U⁻ᵀ e_s clears all of that row but its new pivot, so U
is triangular again, and R gains the *eta*  x[t] = v'x.  Slot s is then dead: entries of U that
point to it stay where they are, and what they add up to is ignored.

An eta reads only earlier slots, so it is stored as row t of L. One sweep then applies both L⁻¹ and
R, and looks only at the etas that its nonzeros reach.
"""

cimport cython
from libc.math cimport INFINITY, fabs

import numpy as np

from ...runtime._scratch cimport view
from ..sparse._scaled_matrix cimport ScaledMatrix
from ._elimination cimport take_pivot
from ._storage cimport begin, length, push, put, reserve
from ._sweeps cimport mark

# The threshold of `_markowitz` at first.
cdef double THRESHOLD = 0.1
# The stricter one when there are columns to choose among.
cdef double CHOOSING_THRESHOLD = 0.3
# With more growth than this, the elimination is repeated with a stricter threshold.
cdef double MOST_GROWTH = 1e6
# At first, a column depends on the others if no more than this share of it is left for a pivot.
cdef double DEPENDENT = 1e-11
# In a solve with a right-hand side near 1, an entry this small is rounding error.
cdef double TINY = 1e-14
# There is room for this many updates, and one more for each so many rows.
cdef int MOST_UPDATES = 3000, ROWS_PER_UPDATE = 10
# Nanoseconds to apply an entry of an eta; and the charge for storing an entry of an update, without
# which updates that are seldom used could fill the memory.
cdef double ETA_TERM = 4, STORED_ENTRY = 40


@cython.final
cdef class BasisFactors:
    """Work is counted in nanoseconds, roughly. `update_work` is what the updates have cost
    since the factorisation, which took `factor_work`.
    """

    def __init__(self, ScaledMatrix A):
        self.elimination = Elimination(A)
        self.nucleus, self.sweeper = Nucleus(self.elimination), Sweeper()
        self.L, self.L_rows = Lists(), Lists()
        self.U, self.U_rows = Lists(), Lists()
        self.spike, self.eta = SparseVector(), SparseVector()
        self.m, self.sweeper.tiny = -1, TINY
        self.reset_thresholds()

    cdef int resize(self, int m) except -1 nogil:
        if m == self.m:
            return 0
        self.m, self.most_updates = -1, min(MOST_UPDATES + m // ROWS_PER_UPDATE, m + 20)
        cdef int slots = m + self.most_updates
        self.sweeper.reset(slots)
        self.spike.reset(slots)
        self.eta.reset(slots)
        self.L.reset(slots)
        self.L_rows.reset(slots)
        self.U.reset(slots)
        self.U_rows.reset(slots)
        self.pivot.resize(slots)
        self.row_of_slot.assign(slots, -1)
        self.position_of_slot.resize(slots)
        self.slot_of_row.resize(m)
        self.slot_of_position.resize(m)
        self.m = m
        return 0

    cdef void reset_thresholds(self) noexcept nogil:
        self.threshold, self.dependent = THRESHOLD, DEPENDENT

    cdef int factorize(self, vector[int]& basic) except -1 nogil:
        """Returns how many columns of `basic` were dependent, and were replaced by logicals."""
        self.resize(basic.size())
        self.elimination.work = 0
        self.threshold = eliminate(self.nucleus, basic, self.dependent, self.threshold)
        cdef int repairs = self.fill_with_logicals(basic)
        self.arrange()
        self.updates = self.eta_entries = 0
        self.update_work = 0
        self.factor_work = self.elimination.work + 10.0 * (self.L.used + self.U.used)
        self.sweeper.work += self.factor_work
        return repairs

    cdef int choose_basis(self, vector[int]& columns, double tolerance) except -1 nogil:
        """Replace any number of columns by a basis with as many of them as have good pivots.

        A pivot must exceed `tolerance` times its column's largest entry. Logicals fill the rest.
        """
        cdef int i, step
        self.elimination.work = 0
        eliminate(self.nucleus, columns, tolerance, CHOOSING_THRESHOLD)
        self.sweeper.work += self.elimination.work
        columns.resize(self.elimination.m)
        for i in range(self.elimination.m):
            step, columns[i] = self.elimination.step_of_row[i], self.elimination.A.n + i
            if step >= 0:
                columns[i] = self.elimination.source[self.elimination.pivot_column[step]]
        return 0

    cdef int copy(self, BasisFactors other) except -1 nogil:
        """Take over, with their updates, the factors of another basis of the same matrix."""
        cdef int slots = other.m + other.updates
        self.resize(other.m)
        self.L.copy(other.L, slots)
        self.L_rows.copy(other.L_rows, slots)
        self.U.copy(other.U, slots)
        self.U_rows.copy(other.U_rows, slots)
        self.pivot = other.pivot
        self.eta_entries = other.eta_entries
        self.slot_of_row = other.slot_of_row
        self.row_of_slot = other.row_of_slot
        self.slot_of_position = other.slot_of_position
        self.position_of_slot = other.position_of_slot
        self.first_multiplier, self.updates = other.first_multiplier, other.updates
        self.factor_work, self.update_work = other.factor_work, other.update_work
        return 0

    cdef int fill_with_logicals(self, vector[int]& basic) except -1 nogil:
        """No step changes the logical of a row with no pivot, so it can be the next pivot."""
        cdef int k, i = 0, repairs = self.m - self.elimination.rank
        for k in range(self.m if repairs else 0):
            if self.elimination.step_of_column[k] < 0:
                while self.elimination.step_of_row[i] >= 0:
                    i += 1
                basic[k] = self.elimination.A.n + i
                begin(self.elimination.upper, k, 0)
                begin(self.elimination.lower, take_pivot(self.elimination, i, k, -1), 0)
        return repairs

    cdef int arrange(self) except -1 nogil:
        """Renumber the elimination by slots, and store L and U both by columns and by rows."""
        cdef int s, k
        self.L.used = self.U.used = self.first_multiplier = 0
        for s in range(self.m):
            self.row_of_slot[s] = self.elimination.pivot_row[s]
            self.position_of_slot[s] = self.elimination.pivot_column[s]
            self.slot_of_row[self.row_of_slot[s]] = s
            self.slot_of_position[self.position_of_slot[s]] = s
        for s in range(self.m):
            k, self.pivot[s] = self.position_of_slot[s], self.elimination.pivot[s]
            renumber(self, self.elimination.lower, s, self.L, s, 1)
            renumber(self, self.elimination.upper, k, self.U, s, self.pivot[s])
            self.first_multiplier += self.L.used == 0
        self.L_rows.transpose(self.L, self.m)
        self.U_rows.transpose(self.U, self.m)
        return 0

    cdef void solve(self, SparseVector v, bint entering) noexcept nogil:
        """v = B⁻¹ v, from rows to positions. An entering column leaves its spike for `update`."""
        cdef int k, s, top = self.m + self.updates
        self.begin_solve(v)
        if entering:
            self.sweeper.copy_nonzeros(top, self.spike)
        self.sweeper.backward(self.U, top, v, self.position_of_slot.data())
        for k in range(v.count):
            s = self.slot_of_position[v.index[k]]
            v.value[v.index[k]] /= self.pivot[s]
            if s >= self.m:
                self.update_work += 1.5 * length(self.U, s)

    cdef void begin_solve(self, SparseVector v) noexcept nogil:
        """Move R L⁻¹ v to the sweeper."""
        cdef int k, s, top = self.m + self.updates
        for k in range(v.count):
            s = self.slot_of_row[v.index[k]]
            self.sweeper.x[s], v.value[v.index[k]] = v.value[v.index[k]], 0
            mark(self.sweeper, s)
        v.count = 0
        self.sweeper.forward(self.L, self.first_multiplier, top, self.position_of_slot.data())
        charge_etas(self)

    cdef void solve_transposed(self, SparseVector v, bint leaving) noexcept nogil:
        """v = B⁻ᵀ v, from positions to rows. A leaving position's unit vector leaves its eta."""
        cdef int top = self.m + self.updates
        self.begin_transposed(v)
        if leaving:
            self.sweeper.copy_nonzeros(top, self.eta)
        self.sweeper.backward(self.L_rows, top, v, self.row_of_slot.data())
        charge_etas(self)

    cdef void begin_transposed(self, SparseVector v) noexcept nogil:
        """Move U⁻ᵀ D⁻¹ v to the sweeper."""
        cdef int k, s, top = self.m + self.updates, first = top
        for k in range(v.count):
            s = self.slot_of_position[v.index[k]]
            self.sweeper.x[s], v.value[v.index[k]] = v.value[v.index[k]] / self.pivot[s], 0
            mark(self.sweeper, s)
            first = min(first, s)
        v.count = 0
        self.sweeper.forward(self.U_rows, first, top, self.position_of_slot.data())

    cdef double half_solve(self, SparseVector v, bint transposed) noexcept nogil:
        """Only what `update` needs of an entering column or, transposed, of a leaving position.

        The other must have been solved. Returns the entry of B⁻¹a where the two cross, eta'spike.
        """
        cdef int k, top = self.m + self.updates
        cdef double total = 0
        if transposed:
            self.begin_transposed(v)
            self.sweeper.copy_nonzeros(top, self.eta)
            for k in range(self.spike.count):
                total += self.spike.value[k] * self.sweeper.x[self.spike.index[k]]
        else:
            self.begin_solve(v)
            self.sweeper.copy_nonzeros(top, self.spike)
            for k in range(self.eta.count):
                total += self.eta.value[k] * self.sweeper.x[self.eta.index[k]]
        self.sweeper.discard(top)
        return total

    cdef void solve_fully(self, SparseVector v, bint transposed) noexcept nogil:
        """Either solve, for a right-hand side of any size: no entry is taken for a zero."""
        self.sweeper.tiny = 0
        if transposed:
            self.solve_transposed(v, False)
        else:
            self.solve(v, False)
        self.sweeper.tiny = TINY

    cdef double update(self, int position, double alpha) except -1 nogil:
        """Put the last entering column at the last leaving position, where B⁻¹a has the entry
        alpha. The new pivot should be alpha times the old: returns how far it is from that, as a
        share. If that is not small, or there is no room for more, factorise before the next solve.
        """
        cdef int i, k, s = self.slot_of_position[position], t = self.m + self.updates
        cdef double pivot = 0, expected = alpha * self.pivot[s]
        self.position_of_slot[s] = -1
        self.add_eta(s, t)
        for k in range(self.spike.count):
            self.sweeper.x[self.spike.index[k]] = self.spike.value[k]
        for k in range(self.L_rows.start[t], self.L_rows.end[t]):
            pivot -= self.L_rows.value[k] * self.sweeper.x[self.L_rows.index[k]]

        begin(self.U, t, self.spike.count)
        begin(self.U_rows, t, 0)
        self.U.end[s], self.U_rows.end[s] = self.U.start[s], self.U_rows.start[s]
        for k in range(self.spike.count):
            i = self.spike.index[k]
            self.sweeper.x[i] = 0
            if i != s:
                push(self.U, t, i, self.spike.value[k] / pivot)
                reserve(self.U_rows, i, 1)
                push(self.U_rows, i, t, self.spike.value[k] / pivot)
        self.pivot[t] = pivot
        self.slot_of_position[position], self.position_of_slot[t] = t, position
        self.updates += 1
        self.sweeper.work += 15.0 * self.spike.count + 10.0 * self.eta.count
        self.update_work += STORED_ENTRY * (self.spike.count + self.eta.count)
        return fabs(pivot / expected - 1) if pivot != 0 and expected != 0 else INFINITY

    cdef int add_eta(self, int s, int t) except -1 nogil:
        """Row t of L becomes -v, which the last leaving position has left, but for its pivot."""
        cdef int i, k
        begin(self.L, t, 0)
        begin(self.L_rows, t, self.eta.count + 1)
        push(self.L_rows, t, s, -1)
        for k in range(self.eta.count):
            if self.eta.index[k] != s:
                push(self.L_rows, t, self.eta.index[k], -self.eta.value[k] * self.pivot[s])
        for k in range(self.L_rows.start[t], self.L_rows.end[t]):
            i = self.L_rows.index[k]
            reserve(self.L, i, 1)
            push(self.L, i, t, self.L_rows.value[k])
            self.first_multiplier = min(self.first_multiplier, i)
        self.eta_entries += length(self.L_rows, t)
        return 0

    @property
    def nonzeros(self):
        return self.L_rows.used + self.U.used + self.m

    def free_workspace(self):
        """That of the elimination, which is larger than the factors and is made again if needed."""
        self.elimination = Elimination(self.elimination.A)
        self.nucleus = Nucleus(self.elimination)

    def refactorize(self, basic):
        """Returns how many columns were replaced, in `basic` too."""
        cdef vector[int] columns = as_vector(basic)
        repairs = self.factorize(columns)
        basic[:] = view(columns.data(), columns.size(), np.int32)
        return repairs

    def independent_columns(self, offered, double tolerance):
        """As `choose_basis`."""
        cdef vector[int] columns = as_vector(offered)
        with nogil:
            self.choose_basis(columns, tolerance)
        return view(columns.data(), columns.size(), np.int32).copy()

    def solved(self, rhs, bint transposed=False):
        """B⁻¹ rhs or B⁻ᵀ rhs."""
        cdef SparseVector v = as_sparse(rhs)
        if v.count:
            self.solve_fully(v, transposed)
        return view(v.value.data(), v.value.size(), float).copy()

    def replace(self, int position, column):
        """An update with both its solves."""
        if self.updates == self.most_updates:
            raise ValueError("there is no room for another update")
        cdef SparseVector v = as_sparse(column), unit = as_sparse(np.zeros(self.m))
        put(unit, position, 1)
        self.solve(v, True)
        self.solve_transposed(unit, True)
        return self.update(position, v.value[position])


cdef double eliminate(
    Nucleus nucleus, vector[int]& columns, double tolerance, double threshold
) except -1 nogil:
    """Returns the threshold that was needed. Along a chain, multipliers above 1 compound."""
    cdef int triangular
    while True:
        nucleus.e.load(columns, tolerance)
        nucleus.e.take_column_singletons()
        nucleus.e.take_row_singletons()
        triangular = nucleus.e.rank
        nucleus.factorize(threshold)
        if threshold == 1 or nucleus.e.growth(triangular) <= MOST_GROWTH:
            return threshold
        threshold = stricter(threshold)


cdef inline int renumber(
    BasisFactors f, Lists source, int k, Lists target, int s, double divisor
) except -1 nogil:
    cdef int p
    begin(target, s, length(source, k))
    for p in range(source.start[k], source.end[k]):
        push(target, s, f.slot_of_row[source.index[p]], source.value[p] / divisor)
    return 0


cdef inline void charge_etas(BasisFactors f) noexcept nogil:
    """With their share of the last sweep."""
    if f.updates:
        f.update_work += ETA_TERM * f.sweeper.terms * f.eta_entries / f.L_rows.used


cdef vector[int] as_vector(const int[:] columns) except *:
    cdef vector[int] result
    cdef int j
    for j in columns:
        result.push_back(j)
    return result


cdef SparseVector as_sparse(const double[:] dense):
    cdef SparseVector v = SparseVector()
    cdef int i
    v.reset(dense.shape[0])
    for i in range(dense.shape[0]):
        if dense[i] != 0:
            put(v, i, dense[i])
    return v
