"""The feasibility relaxation of a model that is infeasible, but by less than the tolerance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Vector, where
from ..candidates import Candidate, Kind, Reply, Stop
from ..linalg.sparse.scaling import with_unit_columns
from ..model import ContinuousModel, Model
from ..proof.certificates import farkas_evidence
from ..proof.checker import Checker
from ..solution import Farkas, Ray, Solution, Status

# A row is relaxed by at most this share of the tolerance, which leaves the rest for rounding.
SHARE = 0.99
WARNING = "the model is infeasible, but by less than the tolerance of {:g}"


def within_tolerance(
    checker: Checker, refutation: Solution, solve: Callable[[ContinuousModel], Solution]
) -> Solution:
    """The solution with the bounds moved as little as will do; or else the refutation."""
    relaxed = _relaxed(checker, refutation, solve)
    found = solve(relaxed) if relaxed else refutation
    x, duals, ray, status = found.x, found.duals, found.certificate, Status.OPTIMAL
    if x is not None and isinstance(ray, Ray):
        duals = np.zeros_like(checker.model.row_lower)
        reply = checker.check(Candidate(Kind.RAY, ray.columns, duals, is_settled=True))
        if reply is not Reply.ACCEPTED or checker.evaluator.infeasibility(x).max() > checker.tol:
            return refutation
        status = Status.UNBOUNDED
    elif x is not None and duals is not None and found.basis:
        basic = np.append(found.basis.columns, found.basis.rows) == "basic"
        checker.check(Candidate(Kind.VERTEX, x, duals, basic, is_settled=True))
    elif x is not None and duals is not None and found.status is Status.OPTIMAL:
        checker.check(Candidate(Kind.INTERIOR, x, duals))
    if status is Status.OPTIMAL and not checker.has_optimum:
        return refutation
    return replace(checker.conclude(Stop(status), found), warnings=(WARNING.format(checker.tol),))


def _relaxed(
    checker: Checker, refutation: Solution, solve: Callable[[ContinuousModel], Solution]
) -> ContinuousModel | None:
    model, evaluator, n = checker.model, checker.evaluator, len(checker.model.c)
    lower, upper = evaluator.lower, evaluator.upper
    below, above = (_allowance(checker, bounds) for bounds in (lower, upper))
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


def _allowance(checker: Checker, bounds: Vector) -> Vector:
    """A sum that reaches its bound is at least that large, which gives its least scale."""
    sizes = np.where(np.isinf(bounds), 0, np.abs(bounds))
    return SHARE * checker.tol * checker.evaluator.scales.primal.scales(sizes, sizes)


def _elastic(model: ContinuousModel, below: Vector, above: Vector) -> ContinuousModel:
    """Each row bound gains a column that relaxes it, and costs the share of its allowance."""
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
