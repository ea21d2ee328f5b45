"""Newton directions for a scaled problem: how much to regularise, and how accurately to solve.

Both follow the iterate, so nothing here depends on the units of the model. On the path a column
at distance x from its bound has D = μ / x². A free column has D = 0, and a column that drifts off
along an optimal face nearly so, which would swamp the rest of A D⁻¹ A'. So the factorisation sees
D no lower than a small multiple of μ over the square of a typical size: the error that this puts
in the dual residual falls with μ. Equality rows are to y what free columns are to x, and are
shifted likewise when the system is indefinite.

The floor and the shift are adjusted separately, each by the errors that it causes and those that it
prevents. If they were tied together, a shift high enough for dense columns would lower the floor
until columns with no cost drifted off, and the rows could no longer be met.
"""

cimport cython
from libc.math cimport INFINITY, sqrt

from ...linalg.kkt._solves cimport KktSolver, ResidualNorms
from ._norms cimport Norms, StateNorms

# The multiple of μ / size² in the floor on D and in the shift.
cdef double REGULARIZATION = 1e-4
# Static pivots in an indefinite matrix need floor × shift not far below the rounding unit, so
# each is at least this, in the units of the iterate (Gill, Saunders and Shinnerl, 1996).
cdef double INDEFINITE_REGULARIZATION = 1e-9
# A definite system gets this share of the shift, which keeps y from drifting along dependent rows.
DEFINITE_SHIFT = 1e-4
# The floor and the shift are each adjusted by this factor at most in a step, and in all.
cdef double BALANCE_STEP = 1e2, BALANCE_RANGE = 1e6
# A direction may be wrong by this fraction of the residual that it removes...
cdef double ERROR_BESIDE_RESIDUAL = 1e-2
# ...or by what would change the objective by this fraction of the gap...
cdef double ERROR_BESIDE_GAP = 1e-3
# ...or by this fraction of the iterate, which is rounding.
cdef double ERROR_BESIDE_ITERATE = 1e-15
# While the gap is over this many tolerances, later steps will remove errors of this multiple.
cdef double EARLY_GAP = 1e3, EARLY_ERRORS = 20


@cython.final
cdef class Scales:
    """The sizes that x and y are expected to have."""

    def __init__(self, primal, dual):
        self.primal, self.dual = primal, dual

    cdef double objective(self, double value) noexcept:
        """What a gap is relative to: the objective, unless that is nearly 0."""
        return max(abs(value), min(1.0, self.primal * self.dual))


@cython.final
cdef class RegularizedSystem:
    cdef object equations
    cdef KktSolver system
    cdef Scales scales
    cdef bint shifted
    cdef double tol, floor, shift
    cdef double for_dual, for_primal  # the errors that a direction may have

    def __init__(self, equations, KktSolver system, scales, tol, always_shift=False):
        """A shift lets y grow along dependent rows that contradict one another."""
        self.shifted = always_shift or not system.is_definite
        self.equations, self.system, self.scales, self.tol = equations, system, scales, tol
        self.floor = self.shift = 1

    def factorize(self, state):
        cdef StateNorms norms = state.norms
        cdef Scales scales = self.scales
        cdef double objective = scales.objective(state.objective)
        # Static pivots cannot afford to follow γ below what any answer needs.
        cdef double gamma = max(norms.gamma, self.tol * objective)
        cdef double pairs = state.point.pairs, mean_z = norms.z.mean
        cdef double typical_x = gamma / (pairs * mean_z) if pairs else scales.primal
        cdef double typical_y = norms.y.mean + (mean_z if pairs else scales.dual)
        typical_x += norms.x.mean

        self.rebalance()
        cdef double strength = REGULARIZATION * gamma / max(pairs, 1.0)
        if self.shifted:
            strength = max(strength, INDEFINITE_REGULARIZATION * typical_x * typical_y)
        cdef double floor = strength * self.floor / typical_x
        cdef double shift = strength * (self.shift if self.shifted else <double>DEFINITE_SHIFT)
        D, floors, shifts = self.equations.linearize(state, floor, typical_x, shift, typical_y)
        self.system.prepare(D, floors, shifts)

        cdef double leniency = EARLY_ERRORS if gamma > EARLY_GAP * self.tol * objective else 1
        cdef double x_norm = norms.x.length + typical_x, y_norm = norms.y.length + typical_y
        self.for_dual = leniency * allowed(
            norms.dual, gamma, scales.dual / objective, y_norm, x_norm
        )
        self.for_primal = leniency * allowed(
            norms.primal, gamma, scales.primal / objective, x_norm, y_norm
        )

    def solve(self, change, primal_share, dual_share):
        """A dx = primal,  E dx - ds = bound,  A'dy + E'dz = dual,  Z ds + S dz = change,

        for these shares of the residuals of the state that was factorised.
        """
        dual_rhs, primal_rhs = self.equations.condense(change, primal_share, dual_share)
        answer = self.system.refined(dual_rhs, primal_rhs, self.for_dual, self.for_primal)
        return self.equations.expand(answer)

    cdef void rebalance(self) noexcept:
        """The floor is an error in the dual rows, and limits rounding in the primal ones. The shift
        is the reverse. Each moves to even out the error that it makes and the one that it limits.
        """
        cdef ResidualNorms errors = self.system.found
        if errors.floor + errors.primal_rounding + errors.shift + errors.dual_rounding < INFINITY:
            self.floor = evened(self.floor, errors.floor, errors.primal_rounding)
            self.shift = evened(self.shift, errors.shift, errors.dual_rounding)


cdef inline double allowed(
    Norms residual, double gamma, double scale, double own, double partner
) noexcept:
    return max(
        ERROR_BESIDE_RESIDUAL * residual.length,
        ERROR_BESIDE_GAP * gamma * min(1 / partner, scale),
        ERROR_BESIDE_ITERATE * own,
    )


cdef double evened(double factor, double made, double limited) noexcept:
    if max(made, limited) <= 1:
        return factor
    cdef double ratio = (limited + 1 / BALANCE_STEP) / (made + 1 / BALANCE_STEP)
    return within(factor * within(sqrt(ratio), BALANCE_STEP), BALANCE_RANGE)


cdef inline double within(double value, double factor) noexcept:
    return min(max(value, 1 / factor), factor)
