"""The numerical half of a `NewtonSystem`: factorise, solve, and refine."""

from ..sparse._lanes cimport dot
from ._reduced cimport ResidualNorms, Reduction
from ...runtime._pool cimport Range
from ...runtime._scratch cimport doubles, doubles_of

import numpy as np

# Refinement gives up after this many steps, or at a step that keeps this much of the error.
cdef int MAX_REFINEMENTS = 8
cdef double SLOW_REFINEMENT = 0.7
# After a solve with errors below this share of those allowed, the factor is taken on trust:
# its other solves skip the residual, which would cost each a product with A.
cdef double TRUSTED = 1e-2


cdef class KktSolver:
    """What is factorised is regularised, and may have replaced pivots. Refinement then aims at the
    system as written, except that an indefinite one keeps the floor under D. That floor is high
    and holds many columns, so refinement could not undo it, and would miss the errors that it can
    remove. It does no harm: as a proximal term, it only damps the steps of those columns.
    """

    def __init__(self, factor, assembly, Reduction reduction, matrix, curvature, is_coupled):
        """`curvature` is the diagonal of Q, if there is one."""
        self.factor, self.assembly, self.matrix = factor, assembly, matrix
        self.reduction = reduction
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
        self.prepare(broadcast(diagonal, n), broadcast(floor, n), broadcast(shift, m))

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
        self.is_trusted = False
        self.assembly.run(self.reduction.theta)
        self.factor.factorize(self.matrix)

    def solve(self, dual_rhs, primal_rhs, accuracy):
        """Return (dx, dy), as near to the accuracy as can be had. The arguments are untouched."""
        answer = np.empty(self.reduction.n + self.reduction.m)
        self.is_trusted = False
        self.solve_into(dual_rhs, primal_rhs, answer, accuracy[0], accuracy[1])
        return answer[: self.reduction.n], answer[self.reduction.n :]

    def estimate(self, dual_rhs, primal_rhs):
        """Return (dx, dy) from one solve with the factor, neither measured nor refined."""
        answer = np.empty(self.reduction.n + self.reduction.m)
        self.approximate(dual_rhs, primal_rhs, answer, False)
        self.found = ResidualNorms(0, 0, 0, 0, 0)
        return answer[: self.reduction.n], answer[self.reduction.n :]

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
        cdef ResidualNorms norms
        norms = self.approximate(dual_rhs, primal_rhs, answer, not self.is_trusted)
        if self.is_trusted:
            return
        cdef double dual = norms.floor if self.is_definite else norms.dual_rounding
        cdef double primal = norms.primal / for_primal
        self.found = ResidualNorms(norms.floor / for_dual, primal, 0, 0, primal)
        if not self.is_definite:
            self.found.primal_rounding = norms.primal_rounding / for_primal
            self.found.shift, self.found.dual_rounding = norms.shift / for_primal, dual / for_dual
        self.is_trusted = dual / for_dual + primal < TRUSTED
        if dual <= for_dual and norms.primal <= for_primal:
            return
        self.refine(answer, Norm(self.reduction.n, for_dual, for_primal))

    cdef ResidualNorms approximate(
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

    cdef refine(self, double[::1] answer, Norm norm):
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), in place.

        Unlike plain refinement it never raises the error, and it removes the effect of a few bad
        pivots in as many steps.
        """
        cdef double[::1] residual = self.reduction.residual(not self.is_definite)
        cdef double squared_error = inner(norm, residual, residual), previous, overlap, length
        cdef SearchDirection new, old
        cdef list earlier = []
        for _ in range(MAX_REFINEMENTS):
            new = SearchDirection()
            new.step = doubles(residual.shape[0])
            self.approximate(residual[: norm.n], residual[norm.n :], new.step, True)
            new.change = self.reduction.residual(not self.is_definite)
            add(new.change, -1, residual)
            for old in earlier:
                overlap = inner(norm, new.change, old.change) / old.square
                add(new.step, -overlap, old.step)
                add(new.change, -overlap, old.change)
            new.square = inner(norm, new.change, new.change)
            if not new.square > 0:
                break
            length = -inner(norm, residual, new.change) / new.square
            add(residual, length, new.change)
            previous, squared_error = squared_error, inner(norm, residual, residual)
            if not squared_error < SLOW_REFINEMENT * SLOW_REFINEMENT * previous:
                break
            add(answer, length, new.step)
            if squared_error <= 1:
                break
            earlier.append(new)


cdef double inner(Norm norm, const double[::1] u, const double[::1] v) noexcept nogil:
    cdef double first = dot(u, v, Range(0, norm.n)) / norm.first_unit / norm.first_unit
    return first + dot(u, v, Range(norm.n, u.shape[0])) / norm.second_unit / norm.second_unit


cdef void add(double[::1] v, double multiple, const double[::1] u) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(u.shape[0]):
        v[k] += multiple * u[k]


cdef class SearchDirection:
    """A step of refinement, the change that it makes in the residual, and that change's square."""

    cdef double[::1] step, change
    cdef double square


cdef const double[::1] broadcast(values, Py_ssize_t size):
    if isinstance(values, np.ndarray):
        return values
    return doubles_of(size, values)
