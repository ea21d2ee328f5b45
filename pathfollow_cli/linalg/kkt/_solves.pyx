"""The numerical half of a `NewtonSystem`: factorise, solve, and refine.

The factor, the reduction and the `vectors` are all the processor's, or all a GPU's. The `cdef`
methods take and give vectors that lie there, and the others NumPy's arrays.
"""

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

    def __init__(self, shape, factor, reduction, vectors, curvature, is_coupled):
        """`curvature` is the diagonal of Q, if there is one."""
        self.m, self.n = shape
        self.factor, self.reduction, self.vectors = factor, reduction, vectors
        self.is_definite = len(factor.order) == self.m
        if curvature is not None:
            self.curvature = vectors.place(curvature)
            self.coupled_curvature = vectors.place(curvature * is_coupled)

    def factorize(self, diagonal, floor=0.0, shift=0.0):
        """Prepare for a new D, or raise FactorizationError.

        What is factorised has max(D, floor) > 0 for D, and diag(shift) for the zero block. A number
        stands for a vector of it.
        """
        place = self.vectors.place
        self.prepare(
            place(broadcast(diagonal, self.n)),
            place(broadcast(floor, self.n)),
            place(broadcast(shift, self.m)),
        )

    def solve(self, dual_rhs, primal_rhs, accuracy):
        """Return (dx, dy), as near to the accuracy as can be had. The arguments are untouched."""
        place, self.is_trusted = self.vectors.place, False
        answer = self.refined(place(dual_rhs), place(primal_rhs), accuracy[0], accuracy[1])
        answer = self.vectors.fetch(answer)
        return answer[: self.n], answer[self.n :]

    def estimate(self, dual_rhs, primal_rhs):
        """Return (dx, dy) from one solve with the factor, neither measured nor refined."""
        place, self.found = self.vectors.place, ResidualNorms(0, 0, 0, 0, 0)
        answer = self.vectors.fetch(self.approximate(place(dual_rhs), place(primal_rhs), False)[0])
        return answer[: self.n], answer[self.n :]

    @property
    def errors(self):
        """The residuals of the last solve that was measured, by cause: before refinement, and over
        the accuracy asked.
        """
        return self.found

    cdef prepare(self, diagonal, floor, shift):
        if self.curvature is not None:  # A singular Q can have a large diagonal.
            diagonal, floor = diagonal + self.curvature, floor + self.coupled_curvature
        self.is_trusted = False
        self.factor.factorize(self.reduction.assemble(diagonal, floor, shift))

    cdef refined(self, dual_rhs, primal_rhs, double for_dual, double for_primal):
        """dx and dy in one vector, with residuals within these norms if that can be had."""
        answer, measured = self.approximate(dual_rhs, primal_rhs, not self.is_trusted)
        if self.is_trusted:
            return answer
        cdef ResidualNorms norms = measured
        cdef double dual = norms.floor if self.is_definite else norms.dual_rounding
        cdef double primal = norms.primal / for_primal
        self.found = ResidualNorms(norms.floor / for_dual, primal, 0, 0, primal)
        if not self.is_definite:
            self.found.primal_rounding = norms.primal_rounding / for_primal
            self.found.shift, self.found.dual_rounding = norms.shift / for_primal, dual / for_dual
        self.is_trusted = dual / for_dual + primal < TRUSTED
        if not (dual <= for_dual and norms.primal <= for_primal):
            self.refine(answer, for_dual, for_primal)
        return answer

    cdef tuple approximate(self, dual_rhs, primal_rhs, bint is_checked):
        """One solve with the factor, and its `ResidualNorms` if it is checked."""
        self.factor.solve(self.reduction.reduce(dual_rhs, primal_rhs))
        return self.reduction.expand(is_checked)

    cdef refine(self, answer, double for_dual, double for_primal):
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), in place.

        Unlike plain refinement it never raises the error, and it removes the effect of a few bad
        pivots in as many steps.
        """
        cdef Norm norm = Norm(self.n, for_dual, for_primal)
        dot, add, earlier = self.vectors.dot, self.vectors.add, []
        residual = self.reduction.residual(not self.is_definite)
        cdef double squared_error = inner(dot, norm, residual, residual), previous
        cdef double overlap, square, old_square, length
        for _ in range(MAX_REFINEMENTS):
            step = self.approximate(residual[: self.n], residual[self.n :], True)[0]
            change = self.reduction.residual(not self.is_definite)
            add(change, -1, residual)  # what the step does to the residual
            for old_step, old_change, old_square in earlier:
                overlap = inner(dot, norm, change, old_change) / old_square
                add(step, -overlap, old_step)
                add(change, -overlap, old_change)
            square = inner(dot, norm, change, change)
            if not square > 0:
                break
            length = -inner(dot, norm, residual, change) / square
            add(residual, length, change)
            previous, squared_error = squared_error, inner(dot, norm, residual, residual)
            if not squared_error < SLOW_REFINEMENT * SLOW_REFINEMENT * previous:
                break
            add(answer, length, step)
            if squared_error <= 1:
                break
            earlier.append((step, change, square))


cdef struct Norm:
    # For a vector of n entries and then some more. Each block is measured in its own unit.
    Py_ssize_t n
    double first_unit, second_unit


cdef double inner(dot, Norm norm, u, v) except? -1:
    cdef double first = dot(u[: norm.n], v[: norm.n]), second = dot(u[norm.n :], v[norm.n :])
    return first / norm.first_unit / norm.first_unit + second / norm.second_unit / norm.second_unit


cdef broadcast(values, Py_ssize_t size):
    return values if isinstance(values, np.ndarray) else np.full(size, values, np.float64)
