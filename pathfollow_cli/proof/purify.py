"""From an iterate that is nearly a certificate to one that is exact to rounding.

An interior point is nonzero everywhere, and meets its equations only to the solver's accuracy.
So entries that look like noise are dropped, and the rest are moved, each in proportion to its
size, until the entries of the image that had the wrong sign vanish.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Mask, Matrix, Vector, largest, where
from ..linalg.kkt.newton import BlockNorms, NewtonSystem
from ..runtime.checkpoints import checkpoint
from ..runtime.forks import cached_property
from .certificates import Evidence, farkas_evidence, ray_evidence
from .optimality import Evaluator

# Entries below such a fraction of the largest, in the scaled model, are taken for noise.
NOISE_LEVELS = (1e-7, 1e-11, 1e-4, 0.0)
# A projection can break other signs, which the next one then holds at zero too.
MAX_PROJECTIONS = 8
# It holds the entries within this multiple of the worst violation as well, as they would be next.
AT_RISK = 100
# An entry that a projection shrinks by this factor was meant to vanish.
VANISHED = 1e-6
# The projection's matrix has rows of unit size; a shift of this size lets dependent rows through.
SHIFT = 1e-14
# Nanoseconds around a projection, for each entry of the matrix.
PER_ENTRY = 300


@dataclass(frozen=True, eq=False)
class _Cone:
    """The sign conditions on v, and the matrix, A or A', whose product with v has the others."""

    may_rise: Mask
    may_fall: Mask
    A: Matrix
    is_transposed: bool
    image: slice
    """Where that product lies among the entries of the evidence."""
    units: Vector
    evidence: Callable[[Vector], Evidence]

    @cached_property
    def matrix(self) -> Matrix:
        return self.A.T.tocsc() if self.is_transposed else self.A


class Purified(NamedTuple):
    vector: Vector
    evidence: Evidence


def purify_farkas(evaluator: Evaluator, y: Vector) -> Purified | None:
    """Row multipliers near y that prove infeasibility, if any can be found."""
    model = evaluator.model
    cone = _Cone(
        model.row_lower > -np.inf,
        model.row_upper < np.inf,
        model.A,
        True,
        slice(0, len(model.c)),
        evaluator.scaling.scale_factors[0],
        partial(farkas_evidence, evaluator),
    )
    return _purify(cone, y)


def purify_ray(evaluator: Evaluator, d: Vector) -> Purified | None:
    """An improving ray near d, if one can be found."""
    model = evaluator.model
    cone = _Cone(
        model.upper == np.inf,
        model.lower == -np.inf,
        model.A,
        False,
        slice(len(model.c), None),
        evaluator.scaling.scale_factors[1],
        partial(ray_evidence, evaluator),
    )
    return _purify(cone, d)


def _purify(cone: _Cone, guess: Vector) -> Purified | None:
    guess = _with_allowed_signs(cone, guess)
    if not 0 < (size := largest(guess)) < np.inf:
        return None
    guess = np.ldexp(guess, -math.frexp(size)[1])
    sizes = np.abs(guess) / cone.units
    tried = set()
    for level in NOISE_LEVELS:
        support = sizes > level * largest(sizes)
        if (count := int(np.count_nonzero(support))) not in tried:
            tried.add(count)
            if (found := _settle(cone, np.where(support, guess, 0))) is not None:
                return found
    return None


def _settle(cone: _Cone, v: Vector) -> Purified | None:
    held = np.zeros(cone.A.shape[cone.is_transposed], np.bool_)
    for _ in range(MAX_PROJECTIONS):
        checkpoint("purifying a certificate", work=PER_ENTRY * cone.A.nnz)
        evidence = cone.evidence(v)
        if evidence.is_proof:
            return Purified(v, evidence)
        if not evidence.has_margin:
            return None
        violations = evidence.violations[cone.image]
        if held.any():
            held |= evidence.relative[cone.image] <= min(AT_RISK * largest(violations), VANISHED)
        held |= violations > 0
        v = _with_allowed_signs(cone, _project(cone.matrix, held, v))
    return None


def _project(matrix: Matrix, held: Mask, v: Vector) -> Vector:
    """v (1 + t) for the least ‖t‖₂ that makes the held rows of the product zero."""
    support = where(v != 0)
    terms = sp.csc_array(matrix[:, support][where(held), :].multiply(v[support]))
    sizes = abs(terms).sum(axis=1)
    terms.data /= sizes[terms.indices]
    terms.indices, terms.indptr = terms.indices.astype(np.int32), terms.indptr.astype(np.int32)
    system = NewtonSystem(terms)
    system.factorize(np.ones(len(support)), shift=0 if system.is_definite else SHIFT)
    accuracy = BlockNorms(dual=1.0, primal=np.finfo(float).eps)
    factors = 1 + system.solve(np.zeros(len(support)), -terms.sum(axis=1), accuracy)[0]
    projected = np.zeros_like(v)
    projected[support] = np.where(np.abs(factors) > VANISHED, factors * v[support], 0)
    return projected


def _with_allowed_signs(cone: _Cone, v: Vector) -> Vector:
    return np.where(np.where(v > 0, cone.may_rise, cone.may_fall), v, 0)
