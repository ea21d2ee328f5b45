"""The default step rule: Mehrotra's predictor-corrector, with Gondzio's centrality correctors.

Mehrotra, SIAM J. Optim. 2 (1992); Gondzio, Comput. Optim. Appl. 6 (1996). Each correction
is weighted by a line search, after Colombo and Gondzio, Comput. Optim. Appl. 41 (2008).
"""

cimport cython
from libc.math cimport pow

from ...runtime._pool cimport NogilPool
from .._point cimport Point
from ._line cimport Line

import numpy as np

from ...runtime.threads import ThreadPool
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
    cdef NogilPool pool

    def __init__(self, correctors, common_step=False, cautious=False, pool=None):
        self.correctors, self.common_step, self.cautious = correctors, common_step, cautious
        self.pool = pool or ThreadPool(1)

    def __call__(self, state, newton):
        cdef Point point = state.point
        cdef Py_ssize_t k, pairs = point.S.shape[0]
        cdef double gamma = state.gamma, left, mu, trust, primal, dual
        change = np.empty(pairs)
        cdef double[::1] aim = change
        for k in range(pairs):
            aim[k] = -point.S[k] * point.Z[k]
        cdef Line line = self.line(point, newton(change), None)
        if not gamma:  # no bounds: the equations are all that there is
            return Step(line.moved(1, 1), 0.0, 1.0, 1.0)

        left = min(line.complementarity() / gamma, 1.0)
        mu = gamma / pairs * max(
            pow(left, CENTRING_POWER), CAUTIOUS_CENTRING if self.cautious else LEAST_CENTRING
        )
        trust = min(line.primal, line.dual) / TRUSTED_AFFINE_STEP if self.cautious else 1.0
        line.second_order_change(mu, min(trust, 1.0), aim)
        line = self.line(point, newton(change, mu), line)

        cdef Line trial
        cdef double before, after
        for _ in range(self.correctors):
            if min(line.primal, line.dual) > LONG_STEP:
                break
            primal, dual = min(line.primal + AMBITION, 1.0), min(line.dual + AMBITION, 1.0)
            line.recentred_change(primal, dual, LEAST_CENTRAL * mu, MOST_CENTRAL * mu, aim)
            trial = self.line(point, newton(change, mu), line)
            before, after = line.primal * line.dual, trial.primal * trial.dual
            if after > before:
                line = trial
            if not after > LEAST_GAIN * before:
                break
        trial = None
        return self.step(line, mu)

    cdef Line line(self, Point point, Point direction, Line corrected):
        """A correction is weighted for the longest primal and dual steps.

        Both directions solve the same linear equations, and so does any blend of them.
        """
        if self.common_step:
            return Line(point, direction, self.pool, None, True)
        return Line(point, direction, self.pool, corrected)

    cdef step(self, Line line, double mu):
        """Mehrotra's lengths, which keep the blocking pair from falling far below the others."""
        cdef double target = BLOCKING_SHARE * line.complementarity() / line.at.S.shape[0]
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
