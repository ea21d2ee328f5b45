"""The default step rule: Mehrotra's predictor-corrector, with Gondzio's centrality correctors.

Mehrotra, SIAM J. Optim. 2 (1992); Gondzio, Comput. Optim. Appl. 6 (1996). Each correction
is weighted by a line search, after Colombo and Gondzio, Comput. Optim. Appl. 41 (2008).
"""

cimport cython
from libc.math cimport pow

from ..point import Step

# μ aims at the share of γ that the affine step would leave, to this power. Mehrotra takes 3; the
# weighted correctors can afford more.
cdef double CENTRING_POWER = 4
# μ falls by this factor at most in one step; by the second in a cautious one, which leaves time to
# resolve small residuals before the iterate reaches the boundary.
cdef double LEAST_CENTRING = 1e-6, CAUTIOUS_CENTRING = 1e-2
# The second-order term assumes a full affine step. A cautious rule scales it down below this one.
cdef double TRUSTED_AFFINE_STEP = 0.2
# A corrector aims this much further than the step so far, and there pulls the products s z into
# this range of multiples of μ.
cdef double AMBITION = 0.5, LEAST_CENTRAL = 0.3, MOST_CENTRAL = 5
# Correction ends at a step this long, or when the product of the two steps gains less than this.
cdef double LONG_STEP = 0.9, LEAST_GAIN = 1.05
# Beyond the first few, a corrector saves about one iteration in twenty.
CORRECTOR_RANGE = (2, 8)
SOLVES_PER_CORRECTOR = 2.5
# A step ends where the blocking pair's product is this share of the average, but always within
# this range of fractions of the way to the boundary.
cdef double BLOCKING_SHARE = 0.1, LEAST_FRACTION = 0.95, MOST_FRACTION = 1 - 1e-6


@cython.final
cdef class PredictorCorrector:
    cdef int correctors  # the most of Gondzio's in one step
    cdef bint common_step  # whether the form needs one step length for primal and dual
    cdef bint cautious
    cdef object kernels

    def __init__(self, kernels, correctors, common_step=False, cautious=False):
        self.correctors, self.common_step, self.cautious = correctors, common_step, cautious
        self.kernels = kernels

    def __call__(self, state, newton):
        point = state.point
        cdef double pairs = point.pairs, gamma = state.gamma, left, mu, trust, primal, dual
        line = self.line(point, newton(self.kernels.affine_change(point)), None)
        if not gamma:  # no bounds: the equations are all that there is
            return Step(line.moved(1, 1), 0.0, 1.0, 1.0)

        left = min(<double>line.complementarity() / gamma, 1.0)
        mu = gamma / pairs * max(
            pow(left, CENTRING_POWER), CAUTIOUS_CENTRING if self.cautious else LEAST_CENTRING
        )
        trust = min(line.primal, line.dual) / TRUSTED_AFFINE_STEP if self.cautious else 1.0
        change = line.second_order_change(mu, min(trust, 1.0))
        line = self.line(point, newton(change, mu), line)

        cdef double before, after
        for _ in range(self.correctors):
            if min(line.primal, line.dual) > LONG_STEP:
                break
            primal, dual = min(line.primal + AMBITION, 1.0), min(line.dual + AMBITION, 1.0)
            change = line.recentred_change(primal, dual, LEAST_CENTRAL * mu, MOST_CENTRAL * mu)
            trial = self.line(point, newton(change, mu), line)
            before, after = line.primal * line.dual, trial.primal * trial.dual
            if after > before:
                line = trial
            if not after > LEAST_GAIN * before:
                break
        trial = change = None
        return self.step(line, mu, pairs)

    cdef line(self, point, direction, corrected):
        """A correction is weighted for the longest primal and dual steps.

        Both directions solve the same linear equations, and so does any blend of them.
        """
        if self.common_step:
            return self.kernels.line(point, direction, None, True)
        return self.kernels.line(point, direction, corrected)

    cdef step(self, line, double mu, double pairs):
        """Mehrotra's lengths, which keep the blocking pair from falling far below the others."""
        cdef double target = BLOCKING_SHARE * <double>line.complementarity() / pairs
        cdef double primal, dual
        primal, dual = line.blocking_products()
        primal = length(line.primal_limit, primal, target)
        dual = length(line.dual_limit, dual, target)
        if self.common_step:
            primal = min(primal, dual)
            return Step(line.moved(primal, primal), mu, primal)
        return Step(line.moved(primal, dual), mu, primal, dual)


cdef inline double length(double limit, double product, double target) noexcept:
    cdef double fraction = 1 - target / product if product > 0 else LEAST_FRACTION
    return min(1.0, limit * min(max(fraction, LEAST_FRACTION), MOST_FRACTION))


def affordable_correctors(solves_per_factorization, is_curved):
    """The dearer a factorisation beside a solve, the more it pays to reuse it. Under a Q even the
    first few gain little, since longer steps of two lengths add to the dual residual.
    """
    least, most = CORRECTOR_RANGE
    extra = int(solves_per_factorization / SOLVES_PER_CORRECTOR)
    return min(extra if is_curved else least + extra, most)
