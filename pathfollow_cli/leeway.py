"""A model that is infeasible, but by less than the tolerance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from .arrays import Vector, where
from .linalg.scaling import with_unit_columns
from .model import Model
from .proof.certificates import farkas_evidence
from .proof.referee import Referee
from .solution import Farkas, Solution, Status

# A row is stretched by at most this share of the tolerance, which leaves the rest for rounding.
STRETCH = 0.99
WARNING = "the model is infeasible, but by less than the tolerance of {:g}"


def within_tolerance(
    referee: Referee, refutation: Solution, solve: Callable[[Model], Solution]
) -> Solution:
    """The solution with the bounds moved as little as will do; or else the refutation."""
    warnings = (WARNING.format(referee.tol),)
    stretched = _stretched(referee, refutation, solve)
    found = solve(stretched) if stretched else refutation
    if found.status is Status.UNBOUNDED and found.x is not None:
        is_near = referee.inspector.infeasibility(found.x).max() <= referee.tol
        return replace(found, warnings=warnings) if is_near else refutation
    if found.basis and found.x is not None and found.duals is not None:
        basic = np.append(found.basis.columns, found.basis.rows) == "basic"
        referee.offer_vertex(found.x, found.duals, basic, is_settled=True)
    elif found.status is Status.OPTIMAL and found.x is not None and found.duals is not None:
        referee.offer_point(found.x, found.duals)
    if not referee.has_optimum:
        return refutation
    return replace(referee.conclude(Status.OPTIMAL), warnings=warnings)


def _stretched(
    referee: Referee, refutation: Solution, solve: Callable[[Model], Solution]
) -> Model | None:
    model, inspector, n = referee.model, referee.inspector, len(referee.model.c)
    lower, upper = inspector.lower, inspector.upper
    below, above = (_leeway(referee, bounds) for bounds in (lower, upper))
    if isinstance(refutation.certificate, Farkas):
        y = refutation.certificate.rows
        if farkas_evidence(inspector, y).margin > np.abs(y) @ np.where(y > 0, below[n:], above[n:]):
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


def _leeway(referee: Referee, bounds: Vector) -> Vector:
    """A sum that reaches its bound is at least that large, which gives its least yardstick."""
    sizes = np.where(np.isinf(bounds), 0, np.abs(bounds))
    return STRETCH * referee.tol * referee.inspector.yardsticks.primal.yardsticks(sizes, sizes)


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
