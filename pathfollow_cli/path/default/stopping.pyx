"""When the default method stops. It offers candidates; only the check accepts one."""

cimport cython
from libc.math cimport INFINITY, isfinite

from ._norms cimport StateNorms
from .regularized cimport Scales

from ...candidates import Kind, Reply
from ...solution import Status
from ..progress import Progress

# A run has stalled when, for this many iterations, no error has fallen by this factor.
PATIENCE, PROGRESS = 11, 0.9
# A quadratic program gets longer, as the method that would take over is much slower.
LONG_PATIENCE = 40
# An error this far below the tolerance is no longer what holds the answer back.
cdef double AMPLY_MET = 1e-4
# With γ this far below the tolerance, the iterate is on the boundary and can no longer move.
COLLAPSED = 1e-18
# Residuals are relative to the expected scale, or to this fraction of an iterate that outgrows it.
cdef double ITERATE_SHARE = 1e-4
# An iterate is proposed as a ray when its error as one falls below the first of these, again at
# each further fall by the second, and no more below the third.
cdef double RAY_FIRST = 1e-5, RAY_AGAIN = 1e-2, RAY_LAST = 1e-22
# Along a ray, one objective outruns the other by at least this factor.
cdef double OUTRUN = 10


@cython.final
cdef class Convergence:
    """Optimal when the scaled problem's errors are within the tolerance, and the check agrees.

    The first test is blind to the model's units, so it guards a model whose data are all tiny.
    UNBOUNDED here means only that there is a ray: feasibility is still to be shown.
    Once a point is accepted, `may_step_on(reply, gap, extra_steps)` says whether to seek a better.
    """

    cdef readonly double least_error
    cdef readonly object best
    cdef readonly object last  # the last point with finite errors
    cdef readonly object previous  # the one before it, for a quadratic program
    cdef Scales scales
    cdef object offer, may_step_on, progress
    cdef bint is_quadratic
    cdef int extra_steps
    cdef double tol, dual_ray_threshold, ray_threshold

    def __init__(self, scales, tol, offer, may_step_on, is_quadratic):
        self.scales, self.tol, self.is_quadratic = scales, tol, is_quadratic
        self.offer, self.may_step_on = offer, may_step_on
        self.least_error = INFINITY
        self.dual_ray_threshold = self.ray_threshold = RAY_FIRST
        self.forget_progress()

    def forget_progress(self):
        self.progress = Progress(5, LONG_PATIENCE if self.is_quadratic else PATIENCE, PROGRESS)

    def __call__(self, state):
        point = state.point
        cdef StateNorms norms = state.norms
        cdef Scales scales = self.scales
        cdef double primal = max(norms.primal.largest, norms.bound.largest)
        cdef double dual = norms.dual.largest, curvature = abs(<double>state.residuals.curvature)
        cdef double primal_error = primal / max(scales.primal, ITERATE_SHARE * norms.x.largest)
        cdef double dual_error = dual / max(scales.dual, ITERATE_SHARE * norms.y.largest)
        cdef double gap = norms.gamma / scales.objective(state.objective)
        cdef double error = max(primal_error, dual_error, gap)
        if not isfinite(primal_error + dual_error + gap):
            return Status.DIVERGED
        self.previous, self.last = self.last if self.is_quadratic else None, point
        if error < self.least_error:
            self.least_error, self.best = error, point
        reply = self.offer(Kind.INTERIOR, point) if error <= self.tol else None
        if reply and reply is not Reply.REJECTED:
            self.best = point
            if self.may_step_on(reply, gap, self.extra_steps):
                self.extra_steps += 1
                return None
            return Status.OPTIMAL
        if self.extra_steps:
            return Status.OPTIMAL

        # How nearly the point solves  A'y + E'z = 0, b'y + h'z > 0,  and  Ax = 0, c'x < 0;
        # each with Qx = 0.
        cdef double as_dual_ray = ray_error(
            (scales.dual + dual) * scales.primal + curvature, norms.dual_value, norms.cost
        )
        cdef double as_ray = ray_error(
            (scales.primal + primal) * scales.dual + curvature, -norms.cost, -norms.dual_value
        )
        if as_dual_ray < self.dual_ray_threshold:
            self.dual_ray_threshold = RAY_AGAIN * as_dual_ray
            if self.offer(Kind.DUAL_RAY, point) is Reply.ACCEPTED:
                return Status.INFEASIBLE
        if as_ray < self.ray_threshold:
            self.ray_threshold = RAY_AGAIN * as_ray
            if self.offer(Kind.RAY, point) is Reply.ACCEPTED:
                return Status.UNBOUNDED
        if min(as_dual_ray, as_ray) < RAY_LAST:
            return Status.DIVERGED
        if gap < <double>COLLAPSED * self.tol and point.pairs:
            return Status.STALLED

        cdef double ample = AMPLY_MET * self.tol
        if self.progress.has_stalled(
            primal if primal_error > ample else INFINITY,
            dual if dual_error > ample else INFINITY,
            norms.gamma if gap > ample else INFINITY,
            as_dual_ray,
            as_ray,
        ):
            return Status.STALLED


cdef inline double ray_error(double miss, double gain, double rival) noexcept:
    """What a ray's equations miss, over what its objective gains; if that outruns the other's."""
    return miss / gain if gain > OUTRUN * max(rival, 0.0) else INFINITY
