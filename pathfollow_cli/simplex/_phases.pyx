"""From any basis to an optimal one, or to a ray, one step at a time.

The dual simplex method removes violated bounds, and the primal one reduced costs of the wrong sign.
Each shifts or perturbs the data that it must keep feasible, so they take turns, in *rounds*, until
the true data need neither. The caller checks each ray, and may reject it and go on.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf

from ..linalg.lu._storage cimport clear
from ..linalg.sparse._scaled_matrix cimport Line, column_of
from ._perturbation cimport perturb_bounds, perturb_costs
from ._reshaping cimport finish_rows
from ._tableau cimport (
    DEGENERATE,
    DONE,
    DOWN,
    EITHER,
    PAUSED,
    STALLED,
    UP,
    attraction,
    is_remote,
)

from ..linalg import rounding

cdef double ROUNDING = rounding.ROUNDING, EXACT = rounding.EXACT
# The most rounds; and those in which a warm start may rest on updated values.
cdef int ROUNDS = 40, TRUSTING_ROUNDS = 4
# The least pivot; and how far it falls, and to what, when there is no larger and no certificate.
cdef double LEAST_PIVOT = 1e-9, SMALLER = 1e-2, SMALLEST = 2e-15
# An infeasibility that has no pivot and proves nothing is rounding, up to this share of its terms.
cdef double MOST_SHIFTED = 1e-7
# In the first phase a free variable has this much more room, which draws it into the basis.
cdef double FREE_ROOM = 1000
# The degenerate dual pivots before a perturbation; and before the first, from a warm start.
cdef int PATIENCE = 200, WARM_PATIENCE = 10
# No solve needs this many pivots for each variable unless rounding has it going in circles.
cdef int PIVOTS_PER_VARIABLE = 200
# Nor does it come back to one basis this many times. Perturbation ends an honest cycle sooner.
cdef int RETURNS = 100


@cython.final
cdef class Phases:
    """`is_ill_conditioned` says that this solve has had to look for pivots below the least."""

    def __init__(self, Tableau t):
        self.t, self.dual, self.primal = t, DualSimplex(t), PrimalSimplex(t)

    cdef int begin(self, bint is_warm) except -1 nogil:
        """A new solve. Nothing carries over but the basis, its factors and the weights."""
        self.shifts.clear()
        self.t.factors.reset_thresholds()
        self.trusts_updates, self.is_ill_conditioned, self.cutoff = is_warm, False, INFINITY
        self.first_pivot = self.watched_pivots = self.t.pivots
        self.perturbations, self.remembered = 0, self.t.signature
        return finish_rows(self.t)

    cdef void start(self, double tolerance) noexcept nogil:
        self.tolerance, self.rounds = tolerance, 0
        self.restore()
        if not self.trusts_updates:
            self.t.has_values = self.t.has_prices = False

    cdef int start_from_logicals(self, double tolerance) except -1 nogil:
        """The dual simplex method in two phases, on perturbed costs and without remote bounds."""
        self.trusts_updates = self.flips_bounds = False
        self.start(tolerance)
        self.t.factorize()
        self.t.d = self.t.cost
        face_bounds(self.t, False)
        perturb_costs(self.t, tolerance, 0)
        if self.t.infeasibilities()[1] <= tolerance:
            return self.enter(DUAL)
        face_bounds(self.t, True)
        return self.enter(FIRST)

    cdef int step(self) except -1 nogil:
        """PAUSED asks for another. DONE means that the basis is optimal."""
        if self.phase == BETWEEN:
            return self.next_round()
        if self.is_cycling():
            return STALLED
        cdef int outcome = self.primal.iterate() if self.phase == PRIMAL else self.dual.iterate()
        if outcome == DEGENERATE:
            self.perturbations += 1
            if self.phase == PRIMAL:
                perturb_bounds(self.t, self.tolerance, self.perturbations)
            else:
                perturb_costs(self.t, self.tolerance, self.perturbations)
            self.resume()
        elif self.phase == FIRST and outcome != PAUSED:
            face_bounds(self.t, False)
            self.enter(DUAL)
        elif outcome == DONE:
            if self.restore() and self.trusts_updates:
                return DONE
        else:
            return outcome
        return PAUSED

    cdef int next_round(self) except -1 nogil:
        cdef double primal, dual
        self.rounds += 1
        if self.rounds > TRUSTING_ROUNDS:
            self.trusts_updates = False
        self.refresh()
        primal, dual = self.t.infeasibilities()
        if primal <= self.tolerance and dual <= self.tolerance:
            return DONE
        if self.rounds > ROUNDS:
            return STALLED
        self.enter(DUAL if primal > self.tolerance else PRIMAL)
        return PAUSED

    cdef bint restore(self) noexcept nogil:
        """End the present phase, and undo what it did to the data. Returns if that was nothing."""
        cdef bint keeps_costs = True, keeps_bounds = True
        cdef int j
        cdef Shift shift
        for j in range(self.t.n):
            keeps_costs &= self.t.cost[j] == self.t.true_cost[j]
            keeps_bounds &= self.t.lower[j] == self.t.true_lower[j]
            keeps_bounds &= self.t.upper[j] == self.t.true_upper[j]
            self.t.cost[j] = self.t.true_cost[j]
            self.t.lower[j], self.t.upper[j] = self.t.true_lower[j], self.t.true_upper[j]
        for j in range(self.shifts.size()):
            shift = self.shifts[j]
            self.t.cost[shift.variable] = shift.cost
            self.t.lower[shift.variable], self.t.upper[shift.variable] = shift.lower, shift.upper
        self.t.has_prices &= keeps_costs
        self.t.has_values &= keeps_bounds and self.phase != PRIMAL
        self.t.own_work += 3.0 * self.t.n
        self.phase = BETWEEN
        return keeps_costs and keeps_bounds

    cdef int refresh(self) except -1 nogil:
        """Between phases, compute only what is out of date."""
        cdef int j, refinements = not self.trusts_updates
        if self.t.is_worn:
            self.t.factorize()
            self.t.has_values = False
        if not self.t.has_prices:
            self.t.solve_dual(refinements)
        for j in range(0 if self.t.has_values else self.t.n):
            self.t.place(j)
        if self.flips_bounds:
            self.flips_bounds = False
            flip_boxed(self.t, self.tolerance)
        if self.t.has_values:
            self.t.follow_moves()
            clear(self.t.moved)
        else:
            self.t.solve_primal(refinements)
        return 0

    cdef int enter(self, Phase phase) except -1 nogil:
        self.phase, self.returns = phase, 0
        self.dual.tolerance = self.primal.tolerance = self.tolerance
        self.dual.least_pivot = self.primal.least_pivot = LEAST_PIVOT
        self.dual.cutoff = INFINITY if phase == FIRST else self.cutoff
        return self.resume()

    cdef int resume(self) except -1 nogil:
        self.dual.trusts_updates = self.primal.trusts_updates = self.trusts_updates
        self.dual.patience = PATIENCE
        if self.trusts_updates and not self.perturbations:
            self.dual.patience = WARM_PATIENCE
        self.t.own_work += 5.0 * self.t.n
        return self.primal.begin() if self.phase == PRIMAL else self.dual.begin()

    cdef bint is_cycling(self) noexcept nogil:
        """Count returns to the basis of the last pivot whose number was a power of 2 (Brent)."""
        cdef Py_ssize_t pivots = self.t.pivots - self.first_pivot
        if self.t.pivots != self.watched_pivots:
            self.watched_pivots = self.t.pivots
            self.returns += self.t.signature == self.remembered
            if pivots & (pivots - 1) == 0:
                self.remembered = self.t.signature
        return self.returns > RETURNS or pivots > PIVOTS_PER_VARIABLE * <double> self.t.n

    cdef bint reject_ray(self) except -1 nogil:
        """Go on after a ray that proves nothing: with fresh factors, with smaller pivots, or with
        its infeasibility shifted away as rounding. Returns False if none of those is left.
        """
        cdef double excess, size
        cdef bint may_mend = True
        cdef int j = self.primal.entering
        cdef double* least = &self.primal.least_pivot
        if self.phase == PRIMAL:
            excess, size = fabs(self.t.d[j]), size_of_gain(self.t, j)
        elif self.trusts_updates:
            self.trusts_updates, self.t.is_worn = False, True
            self.resume()
            return True
        else:
            j, least = self.t.basic[self.dual.leaving], &self.dual.least_pivot
            excess, size, may_mend = contradiction(self.t)
        if not (may_mend and self.lower_least_pivot(least, excess, size)):
            if not excess <= MOST_SHIFTED * (1 + size):
                return False
            self.shifts.push_back(shift_away(self, j))
        self.resume()
        return True

    cdef bint lower_least_pivot(self, double* least, double excess, double size) noexcept nogil:
        if not (excess > EXACT * size and least[0] > SMALLEST):
            return False
        least[0] *= SMALLER
        self.t.factors.dependent = min(self.t.factors.dependent, SMALLER * least[0])
        self.is_ill_conditioned = True
        return True


cdef Shift shift_away(Phases phases, int j) noexcept nogil:
    """Make the reduced cost of x_j 0 or, in the dual method, let its bounds take in its value."""
    cdef Shift shift
    cdef double x = phases.t.x[j], room = phases.tolerance + ROUNDING * fabs(x)
    cdef int k
    shift = Shift(j, phases.t.true_cost[j], phases.t.true_lower[j], phases.t.true_upper[j])
    for k in range(phases.shifts.size()):
        if phases.shifts[k].variable == j:
            shift = phases.shifts[k]
    if phases.phase == PRIMAL:
        phases.t.cost[j] = shift.cost = shift.cost - phases.t.d[j]
        phases.t.d[j] = 0
    else:
        phases.t.lower[j] = shift.lower = min(shift.lower, x - room)
        phases.t.upper[j] = shift.upper = max(shift.upper, x + room)
    return shift


cdef void face_bounds(Tableau t, bint is_first_phase) noexcept nogil:
    """Drop the remote bounds, and put each nonbasic variable at the one that its price faces.

    The first phase has boxes instead, in which any basis is dual feasible. Its optimum is minus the
    least sum of the dual infeasibilities (Koberstein and Suhl, Comput. Optim. Appl. 37, 2007).
    """
    cdef double lower, upper, room
    cdef int j
    t.has_values = False
    for j in range(t.n):
        lower, upper = t.true_lower[j], t.true_upper[j]
        lower = -INFINITY if lower < 0 and is_remote(t, j, lower) else lower
        upper = INFINITY if upper > 0 and is_remote(t, j, upper) else upper
        if is_first_phase:
            room = FREE_ROOM if isinf(lower) and isinf(upper) else 1
            lower, upper = -room if isinf(lower) else 0, room if isinf(upper) else 0
        t.lower[j], t.upper[j], t.move[j] = lower, upper, DOWN if t.d[j] < 0 else UP
        t.place(j)
    t.solve_primal(0)


cdef void flip_boxed(Tableau t, double tolerance) noexcept nogil:
    """Mend each reduced cost of the wrong sign that faces a near bound, by going there."""
    cdef int j
    for j in range(t.n):
        if attraction(t, j) > tolerance:
            if not is_remote(t, j, t.upper[j] if t.d[j] < 0 else t.lower[j]):
                t.move[j] = DOWN if t.d[j] < 0 else UP
                t.place(j)


cdef double size_of_gain(Tableau t, int q) noexcept nogil:
    """The sum of the sizes of the objective's terms along the entering column's edge."""
    cdef double size = fabs(t.cost[q])
    cdef int k
    for k in range(t.column.count):
        size += fabs(t.cost[t.basic[t.column.index[k]]] * t.column.value[t.column.index[k]])
    return size


cdef (double, double, bint) contradiction(Tableau t) noexcept nogil:
    """By how much the bounds miss ρ'A x = 0, the size of its terms, and whether some tiny pivot
    could mend that. Entries that cancel play no part, so a far x excuses nothing.
    """
    cdef double entry, terms, x, miss = 0, size = 0
    cdef bint may_rise = False, may_fall = False
    cdef int j, p
    cdef Line a
    for j in range(t.n):
        a, entry, terms = column_of(t.A, j), 0, 0
        for p in range(a.count):
            entry += a.value[p] * t.rho.value[a.index[p]]
            terms += fabs(a.value[p] * t.rho.value[a.index[p]])
        if fabs(entry) > EXACT * terms:
            x = min(max(t.x[j], t.lower[j]), t.upper[j])
            miss, size = miss + entry * x, size + terms * fabs(x)
            may_rise |= t.move[j] == EITHER or entry * t.move[j] > 0
            may_fall |= t.move[j] == EITHER or entry * t.move[j] < 0
    return fabs(miss), size, may_fall if miss > 0 else may_rise
