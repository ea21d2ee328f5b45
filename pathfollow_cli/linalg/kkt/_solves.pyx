"""The numerical half of a `NewtonSystem`: factorise, solve, and refine."""

from ._krylov cimport Space
from ._reduced cimport Causes, Reduction
from ...runtime._scratch cimport doubles, doubles_of

import numpy as np

# Refinement gives up after this many steps, or at a step that keeps this much of the error.
cdef int MAX_REFINEMENTS = 8
cdef double SLOW_REFINEMENT = 0.7
# After a solve with errors below this share of those allowed, the factor is taken on trust.
cdef double TRUSTED = 1e-2
# The errors of a rough factor grow about threefold in a step. It is given up once they are this
# share of those allowed, since refining every solve would cost what it saves.
cdef double TOO_ROUGH = 0.4


cdef class KktSolver:
    """What is factorised is regularised, and may have mended pivots. Refinement then aims at the
    system as written, except that an indefinite one keeps the floor under D. That floor is high
    and holds many columns, so refinement could not undo it, and would miss the errors that it can
    mend. It does no harm: as a proximal term, it only damps the steps of those columns.

    While `may_be_rough` is set, factors are partly in single precision. Each of their solves is
    measured, and the first that is too far out clears it.
    """

    def __init__(self, factor, assembly, Reduction reduction, matrix, curvature, is_coupled):
        """`curvature` is the diagonal of Q, if there is one."""
        self.factor, self.assembly, self.matrix = factor, assembly, matrix
        self.reduction, self.space = reduction, Space(reduction.n, reduction.m, reduction.pool)
        self.is_definite, self.curvature = reduction.nodal.shape[0] == reduction.m, curvature
        if curvature is not None:
            self.coupled_curvature = curvature * is_coupled
            self.diagonal, self.floor = doubles(reduction.n), doubles(reduction.n)

    def factorize(self, diagonal, floor=0.0, shift=0.0):
        """Prepare for a new D, or raise FactorizationError.

        What is factorised has max(D, floor) > 0 for D, and diag(shift) for the zero block. A number
        stands for a vector of it.
        """
        cdef Py_ssize_t m = self.reduction.m, n = self.reduction.n
        self.prepare(spread(diagonal, n), spread(floor, n), spread(shift, m))

    cdef prepare(
        self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift
    ):
        cdef Py_ssize_t j
        if self.curvature is None:
            self.reduction.set_diagonal(diagonal, floor, shift)
        else:
            for j in range(diagonal.shape[0]):  # A singular Q can have a large diagonal.
                self.diagonal[j] = diagonal[j] + self.curvature[j]
                self.floor[j] = floor[j] + self.coupled_curvature[j]
            self.reduction.set_diagonal(self.diagonal, self.floor, shift)
        self.is_trusted, self.is_rough = False, self.may_be_rough
        self.assembly.run(self.reduction.theta)
        self.factor.factorize(self.matrix, self.is_rough)
        # So many lost pivots mean dependent rows. Those that survive there are noise too, and
        # throw dy far along directions that no residual shows.
        if self.is_rough and self.factor.mended > MAX_REFINEMENTS:
            self.factorize_in_double()

    cdef factorize_in_double(self):
        self.is_rough = self.may_be_rough = False
        self.factor.factorize(self.matrix, False)

    def solve(self, dual_rhs, primal_rhs, accuracy):
        """Return (dx, dy), as near to the accuracy as can be had. The arguments are untouched."""
        answer = np.empty(self.reduction.n + self.reduction.m)
        self.is_trusted = False
        self.solve_into(dual_rhs, primal_rhs, answer, accuracy[0], accuracy[1])
        return answer[: self.reduction.n], answer[self.reduction.n :]

    def estimate(self, *sides):
        """(dx, dy) for each (dual_rhs, primal_rhs), unrefined, in one pass over the factor."""
        cdef Reduction reduction = self.reduction
        unknowns = np.empty((len(sides), reduction.nodal.shape[0]))
        answers = [np.empty(reduction.n + reduction.m) for _ in sides]
        for k, (dual_rhs, primal_rhs) in enumerate(sides):
            reduction.reduce(dual_rhs, primal_rhs)
            unknowns[k] = reduction.unknowns
        self.factor.solve(unknowns)
        for k, (dual_rhs, _) in enumerate(sides):
            reduction.g, reduction.unknowns[:] = dual_rhs, unknowns[k]
            reduction.expand(answers[k], False)
        self.found = Causes(0, 0, 0, 0, 0)
        return [(answer[: reduction.n], answer[reduction.n :]) for answer in answers]

    @property
    def errors(self):
        """The residuals of the last solve that was measured, by cause: before refinement, and over
        the accuracy asked.
        """
        return self.found

    cdef solve_into(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        double for_dual,
        double for_primal,
    ):
        cdef Causes norms = self.approximate(dual_rhs, primal_rhs, answer, not self.is_trusted)
        if self.is_trusted:
            return
        cdef double dual = norms.floor if self.is_definite else norms.dual_rounding
        cdef double primal = norms.primal / for_primal
        self.found = Causes(norms.floor / for_dual, primal, 0, 0, primal)
        if not self.is_definite:
            self.found.primal_rounding = norms.primal_rounding / for_primal
            self.found.shift, self.found.dual_rounding = norms.shift / for_primal, dual / for_dual
        self.is_trusted = not self.is_rough and dual / for_dual + primal < TRUSTED
        if self.is_rough:
            self.may_be_rough &= self.found.primal_rounding + self.found.dual_rounding < TOO_ROUGH
            self.found.primal_rounding = self.found.dual_rounding = 0  # not the regularisation's
        if dual <= for_dual and norms.primal <= for_primal:
            return
        self.space.first_unit, self.space.second_unit = for_dual, for_primal
        if not self.refine(answer) and self.is_rough:
            self.factorize_in_double()
            self.solve_into(dual_rhs, primal_rhs, answer, for_dual, for_primal)

    cdef Causes approximate(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        bint is_checked,
    ) except *:
        """One solve with the factor."""
        self.reduction.reduce(dual_rhs, primal_rhs)
        self.factor.solve(self.reduction.unknowns)
        return self.reduction.expand(answer, is_checked)

    cdef bint refine(self, double[::1] answer) except -1:
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), in place.

        Unlike plain refinement it never raises the error, and it removes the effect of a few bad
        pivots in as many steps. Returns whether the errors are now within those allowed.
        """
        cdef Space space = self.space
        cdef double[::1] residual = self.reduction.residual(not self.is_definite)
        cdef double squared_error = space.inner(residual, residual), previous, overlap, reach
        cdef Search new, old
        cdef list earlier = []
        for _ in range(MAX_REFINEMENTS):
            new = Search()
            new.step = doubles(residual.shape[0])
            self.approximate(residual[: space.n], residual[space.n :], new.step, True)
            new.change = self.reduction.residual(not self.is_definite)
            space.add(new.change, -1, residual)
            for old in earlier:
                overlap = space.inner(new.change, old.change) / old.square
                space.add(new.step, -overlap, old.step)
                space.add(new.change, -overlap, old.change)
            new.square = space.inner(new.change, new.change)
            if not new.square > 0:
                break
            reach = -space.inner(residual, new.change) / new.square
            space.add(residual, reach, new.change)
            previous, squared_error = squared_error, space.inner(residual, residual)
            if not squared_error < SLOW_REFINEMENT * SLOW_REFINEMENT * previous:
                break
            space.add(answer, reach, new.step)
            if squared_error <= 1:
                return True
            earlier.append(new)
        return False


cdef class Search:
    """A step of refinement, the change that it makes in the residual, and that change's square."""

    cdef double[::1] step, change
    cdef double square


cdef const double[::1] spread(values, Py_ssize_t size):
    if isinstance(values, np.ndarray):
        return values
    return doubles_of(size, values)
