"""The model while it is being reduced, and the edits that reductions are made of."""

from libc.math cimport INFINITY, fabs, isfinite, isinf
from libc.stdint cimport int64_t

import numpy as np

from ..runtime._scratch cimport ints, ints_of
from .lines cimport length, touch, unlink
from .tolerances cimport cleaned

# Work up to this counts as constant time.
cdef Py_ssize_t SHORT_SCAN = 64
# Longer searches and copies share this many steps for each nonzero, which keeps presolve linear.
cdef Py_ssize_t STEPS_PER_NONZERO = 40
# A cost of more than this many times the smallest is a penalty. Spread over other columns it would
# drown their costs, and small duals would become differences of large numbers.
cdef double PENALTY_RATIO = 1e6
# A violation of this share of its terms is beyond what any check forgives.
cdef double GROSS = 1e-5


class NoOptimum(Exception):
    """The model seems to be infeasible or unbounded."""


class Infeasible(NoOptimum):
    """It is infeasible, by far more than any tolerance."""


cdef class Workspace:
    """Minimise cost'x + constant, with A x in the box `rows` and x in the box `columns`.

    Rows and columns keep their original numbers. `counts` says how often each reduction was made.

    A model with a `restriction` for each column is discrete, and only its x can be restored. If it
    `keeps_solutions`, no reduction may exclude a feasible point or change what a column stands for.
    The `observer` is told the name of each reduction.
    """

    def __init__(self, model, restriction=None, bint keeps_solutions=False, observer=None):
        A = model.A
        self.is_discrete, self.keeps_solutions = restriction is not None, keeps_solutions
        self.restriction = restriction if self.is_discrete else np.zeros(A.shape[1], np.uint8)
        self.observer = observer
        self.nonzeros = A.nnz
        self.rows = Lines(model.row_lower, model.row_upper, self.nonzeros)
        self.columns = Lines(model.lower, model.upper, self.nonzeros)
        if has_crossed_bounds(self.rows) or has_crossed_bounds(self.columns):
            self.give_up()
        self.cost = model.sign * model.c
        self.constant = model.sign * model.constant
        self.penalty = PENALTY_RATIO * smallest_nonzero(self.cost)
        self.activities = np.zeros((self.rows.count, sizeof(Activity) // sizeof(double)))
        self.allowance = STEPS_PER_NONZERO * self.nonzeros
        self.journal = Journal()
        self.counts = {}
        self.load(A.indptr, A.indices, A.data)

    cdef void load(self, const int[::1] offsets, const int[::1] index, const double[::1] value):
        cdef Lines rows = self.rows, columns = self.columns
        cdef int[::1] row_offsets = ints_of(rows.count + 1, 0)
        cdef int i, j, p, q
        for p in range(self.nonzeros):
            row_offsets[index[p] + 1] += 1
        for i in range(rows.count):
            row_offsets[i + 1] += row_offsets[i]
        rows.lay_out(row_offsets)
        columns.lay_out(offsets)
        for j in range(columns.count):
            columns.end[j] = offsets[j + 1]
            for p in range(offsets[j], offsets[j + 1]):
                i = index[p]
                q = rows.end[i]
                rows.end[i] += 1
                columns.index[p], columns.value[p], columns.mate[p] = i, value[p], q
                rows.index[q], rows.value[q], rows.mate[q] = j, value[p], p

    def can_be_stated(self, double infinite_bound):
        """Whether what is left has finite numbers, and no bound that would read as infinite."""
        cdef bint is_finite = isfinite(self.constant) != 0
        cdef int j, p
        for j in range(self.columns.count):
            if self.columns.alive[j]:
                is_finite &= isfinite(self.cost[j]) != 0
                for p in range(self.columns.start[j], self.columns.end[j]):
                    is_finite &= isfinite(self.columns.value[p]) != 0
        return (
            is_finite
            and are_within(self.rows, infinite_bound)
            and are_within(self.columns, infinite_bound)
        )

    def remaining_rows(self):
        """The original numbers of the rows that are left, and their lower and upper bounds."""
        return remaining(self.rows)

    def remaining_columns(self):
        """The same for the columns, and then their costs."""
        kept, lower, upper = remaining(self.columns)
        return kept, lower, upper, self.cost.base[kept]

    def remaining_matrix(self):
        """The values, indices and offsets of what is left of A, in sorted compressed columns."""
        cdef Lines rows = self.rows, columns = self.columns
        cdef double[::1] value = np.empty(self.nonzeros)
        cdef int[::1] index = np.empty(self.nonzeros, np.int32)
        cdef int[::1] offsets = np.zeros(columns.remaining + 1, np.int32)
        cdef int[::1] cursor = ints(columns.count)
        cdef int i, j, p, q, m = 0, n = 0
        for j in range(columns.count):
            if columns.alive[j]:
                cursor[j] = offsets[n]
                offsets[n + 1] = offsets[n] + length(columns, j)
                n += 1
        for i in range(rows.count):
            for p in range(rows.start[i], rows.end[i]):
                q = cursor[rows.index[p]]
                cursor[rows.index[p]] += 1
                index[q], value[q] = m, rows.value[p]
            m += rows.alive[i]
        return value.base, index.base, offsets.base

    cdef void tally(self, str reduction):
        self.counts[reduction] = self.counts.get(reduction, 0) + 1
        if self.observer is not None:
            self.observer(reduction)

    cdef void give_up(self):
        raise NoOptimum

    cdef void refute(self, double violation, double size):
        raise Infeasible if violation > GROSS * (1 + size) else NoOptimum

    cdef bint afford(self, Py_ssize_t steps) noexcept:
        """Ask before work that might be repeated for every entry of a long line."""
        if steps <= SHORT_SCAN:
            return True
        if steps > self.allowance:
            return False
        self.allowance -= steps
        return True

    cdef void remove_row(self, int i) noexcept:
        self.nonzeros -= length(self.rows, i)
        remove(self.rows, i, self.columns)

    cdef void remove_column(self, int j) noexcept:
        self.nonzeros -= length(self.columns, j)
        remove(self.columns, j, self.rows)

    cdef int find(self, int i, int j) noexcept:
        """The position of a_ij among the rows' entries, or -1. Searches the shorter line."""
        cdef int p
        if length(self.rows, i) <= length(self.columns, j):
            for p in range(self.rows.start[i], self.rows.end[i]):
                if self.rows.index[p] == j:
                    return p
        else:
            for p in range(self.columns.start[j], self.columns.end[j]):
                if self.columns.index[p] == i:
                    return self.columns.mate[p]
        return -1

    cdef void insert(self, int i, int j, double value):
        cdef int p = self.rows.append(i, j, value, self.columns)
        cdef int q = self.columns.append(j, i, value, self.rows)
        self.rows.mate[p], self.columns.mate[q] = q, p
        self.nonzeros += 1

    cdef void overwrite(self, int p, double value) noexcept:
        """Change the entry at position p of the rows. A zero deletes it."""
        cdef int q = self.rows.mate[p]
        cdef int i = self.columns.index[q], j = self.rows.index[p]
        if value == 0:
            unlink(self.rows, i, p, self.columns)
            unlink(self.columns, j, q, self.rows)
            self.nonzeros -= 1
        else:
            self.rows.value[p] = self.columns.value[q] = value
            touch(self.rows, i)
            touch(self.columns, j)

    cdef void shift_row(self, int i, double term) noexcept:
        """Move a constant term of row i into its bounds."""
        cdef double size = max(self.rows.size[i], fabs(term))
        self.rows.size[i] = size
        self.rows.lower[i] = cleaned(self.rows.lower[i] - term, size)
        self.rows.upper[i] = cleaned(self.rows.upper[i] - term, size)

    cdef void price_out(self, int i, double multiplier) noexcept:
        """Subtract a multiple of row i from the costs."""
        cdef double term
        cdef int j, p
        if multiplier == 0:
            return
        for p in range(self.rows.start[i], self.rows.end[i]):
            j, term = self.rows.index[p], multiplier * self.rows.value[p]
            self.columns.size[j] = max(self.columns.size[j], fabs(term))
            self.cost[j] = cleaned(self.cost[j] - term, self.columns.size[j])
            touch(self.columns, j)


cdef void remove(Lines lines, int i, Lines across) noexcept:
    cdef int p
    for p in range(lines.start[i], lines.end[i]):
        unlink(across, lines.index[p], lines.mate[p], lines)
    lines.end[i] = lines.start[i]
    lines.alive[i] = False
    lines.remaining -= 1


cdef bint has_crossed_bounds(Lines lines) noexcept:
    cdef int i
    for i in range(lines.count):
        if lines.lower[i] > lines.upper[i] or INFINITY in (lines.lower[i], -lines.upper[i]):
            return True
    return False


cdef double smallest_nonzero(const double[::1] values) noexcept:
    cdef double smallest = INFINITY
    cdef int j
    for j in range(values.shape[0]):
        smallest = min(smallest, fabs(values[j]) if values[j] else INFINITY)
    return smallest


cdef tuple remaining(Lines lines):
    cdef int count = lines.remaining, i, k = 0
    result = np.empty(count, np.int64), np.empty(count), np.empty(count)
    cdef int64_t[::1] kept = result[0]
    cdef double[::1] lower = result[1], upper = result[2]
    for i in range(lines.count):
        if lines.alive[i]:
            kept[k], lower[k], upper[k] = i, lines.lower[i], lines.upper[i]
            k += 1
    return result


cdef bint are_within(Lines lines, double limit) noexcept:
    """Whether each bound that is left is infinite, or below the limit."""
    cdef int i, side
    for i in range(lines.count):
        for side in range(2 * lines.alive[i]):
            if not (fabs(lines.bounds[i, side]) < limit or isinf(lines.bounds[i, side])):
                return False
    return True
