"""The bounds that a Farkas certificate uses, as a model of their own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Indices, Vector, where
from ..model import Model
from ..proof.certificates import farkas_evidence
from ..proof.optimality import Evaluator

# Other solvers find points this far out, where what a certificate neglects may close its margin.
FAR = 1e9


@dataclass(frozen=True, eq=False)
class Conflict:
    """Some of a model's bounds, at most one of each row or column, proven to admit no point.

    Each vector has an entry for every column and then every row of `system`. The *members* are
    the entries with a multiplier: a lower bound if it is positive, an upper bound if negative.
    """

    system: Model
    """The members and no other bound. Every row is a member; a column that is not is free."""
    origins: Indices
    """Positions among the columns and then the rows of the whole model."""
    multipliers: Vector
    bounds: Vector
    """0 where there is no member."""
    neglected: float
    """The sum of the multipliers that count as rounding, and so have no member."""

    @classmethod
    def proven_by(cls, model: Model, y: Vector) -> Conflict:
        """The conflict of a certificate that has passed its check."""
        evaluator, n = Evaluator(model), len(model.c)
        multipliers, size = evaluator.multipliers(np.zeros(n), y)
        is_zero = farkas_evidence(evaluator, y).relative == 0
        neglected = float(np.abs(multipliers[is_zero]).sum())
        multipliers[is_zero] = 0
        origins = where(size > 0)
        multipliers = multipliers[origins]
        lower = np.where(multipliers > 0, evaluator.lower[origins], -np.inf)
        upper = np.where(multipliers < 0, evaluator.upper[origins], np.inf)
        bounds = np.select([multipliers > 0, multipliers < 0], [lower, upper])
        system = restricted(model, origins, lower, upper)
        return cls(system, origins, multipliers, bounds, neglected)

    @property
    def members(self) -> Indices:
        return where(self.multipliers != 0)

    @property
    def margin(self) -> float:
        """At any point, the violations times the sizes of their multipliers sum to this or more."""
        return float(self.multipliers @ self.bounds)

    @property
    def depth(self) -> float:
        """Every point within FAR violates some member by this much, in the model's units."""
        return (self.margin - FAR * self.neglected) / float(np.abs(self.multipliers).sum())

    def narrowed(self, part: Conflict) -> Conflict:
        """A conflict of `system`, as one of the whole model."""
        return replace(part, origins=self.origins[part.origins])


def restricted(model: Model, kept: Indices, lower: Vector, upper: Vector) -> Model:
    """Some of the columns and rows, with new bounds and no objective."""
    n = len(model.c)
    columns, rows = kept[kept < n], kept[kept >= n] - n
    part = Model(
        np.zeros(len(columns)),
        model.A[:, columns][rows, :],
        name=model.name,
        objective_name=model.objective_name,
        row_names=[model.row_names[i] for i in rows.tolist()],
        column_names=[model.column_names[j] for j in columns.tolist()],
    )
    return with_bounds(part, lower, upper)


def with_bounds(model: Model, lower: Vector, upper: Vector) -> Model:
    n = len(model.c)
    return replace(
        model, lower=lower[:n], upper=upper[:n], row_lower=lower[n:], row_upper=upper[n:]
    )


def keeping(model: Model, floors: Indices, caps: Indices) -> Model:
    """The model with only these lower and upper bounds."""
    evaluator = Evaluator(model)
    lower, upper = np.full((2, len(evaluator.lower)), [[-np.inf], [np.inf]])
    lower[floors], upper[caps] = evaluator.lower[floors], evaluator.upper[caps]
    return with_bounds(model, lower, upper)
