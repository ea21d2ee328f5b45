"""A model that is infeasible, but by less than the tolerance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Vector, where
from ..linalg.sparse.scaling import with_unit_columns
from ..model import Model
from ..proof.certificates import farkas_evidence
from ..proof.checker import Checker
from ..solution import Farkas, Solution, Status

# A row is stretched by at most this share of the tolerance, which leaves the rest for rounding.
STRETCH = 0.99
WARNING = "the model is infeasible, but by less than the tolerance of {:g}"


def within_tolerance(
    checker: Checker, refutation: Solution, solve: Callable[[Model], Solution]
) -> Solution:
    """The solution with the bounds moved as little as will do; or else the refutation."""
    warnings = (WARNING.format(checker.tol),)
    stretched = _stretched(checker, refutation, solve)
    found = solve(stretched) if stretched else refutation
    if found.status is Status.UNBOUNDED and found.x is not None:
        is_near = checker.evaluator.infeasibility(found.x).max() <= checker.tol
        return replace(found, warnings=warnings) if is_near else refutation
    if found.basis and found.x is not None and found.duals is not None:
        basic = np.append(found.basis.columns, found.basis.rows) == "basic"
        checker.offer_vertex(found.x, found.duals, basic, is_settled=True)
    elif found.status is Status.OPTIMAL and found.x is not None and found.duals is not None:
        checker.offer_point(found.x, found.duals)
    if not checker.has_optimum:
        return refutation
    return replace(checker.conclude(Status.OPTIMAL), warnings=warnings)


def _stretched(
    checker: Checker, refutation: Solution, solve: Callable[[Model], Solution]
) -> Model | None:
    model, evaluator, n = checker.model, checker.evaluator, len(checker.model.c)
    lower, upper = evaluator.lower, evaluator.upper
    below, above = (_leeway(checker, bounds) for bounds in (lower, upper))
    if isinstance(refutation.certificate, Farkas):
        y = refutation.certificate.rows
        if farkas_evidence(evaluator, y).margin > np.abs(y) @ np.where(y > 0, below[n:], above[n:]):
            return None
    elif (lower - below > upper).any():
        return None
    lower = np.minimum(lower, upper)
    uncrossed = replace(model, lower=lower[:n], row_lower=lower[n:])
    nearest = solve(_elastic(uncrossed, below[n:], above[n:]))
    if nearest.x is None or nearest.status is not Status.OPTIMAL:
        return None
    rows = cast("Vector", model.A @ nearest.x[:n])
    return replace(
        uncrossed, row_lower=np.minimum(lower[n:], rows), row_upper=np.maximum(upper[n:], rows)
    )


def _leeway(checker: Checker, bounds: Vector) -> Vector:
    """A sum that reaches its bound is at least that large, which gives its least scale."""
    sizes = np.where(np.isinf(bounds), 0, np.abs(bounds))
    return STRETCH * checker.tol * checker.evaluator.scales.primal.scales(sizes, sizes)


def _elastic(model: Model, below: Vector, above: Vector) -> Model:
    """Each row bound gains a column that stretches it, and costs the share of its leeway."""
    floored, capped = where(model.row_lower > -np.inf), where(model.row_upper < np.inf)
    A = with_unit_columns(model.A, model.A.data, floored, 1.0)
    A = with_unit_columns(A, A.data, capped, -1.0)
    most = np.append(below[floored], above[capped])
    return Model(
        np.append(np.zeros_like(model.c), 1 / most),
        A,
        model.row_lower,
        model.row_upper,
        lower=np.append(model.lower, np.zeros_like(most)),
        upper=np.append(model.upper, most),
    )
