"""A product with a fixed column is a linear cost, so it has no bearing on convexity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Indices, Vector, where
from ..linalg.sparse.compressed import diagonal_matrix
from ..model import Model
from ..solution import Solution


def without_fixed_products(model: Model) -> Model:
    """A model with the same objective at each feasible point; itself if Q has no fixed column."""
    assert model.Q is not None
    values = np.where(model.lower == model.upper, model.lower, np.nan)
    rows, columns, entries = _fixing_rows(model)
    values[columns] = model.row_lower[rows] / entries
    keep = diagonal_matrix(np.isnan(values).astype(float))
    Q, x = keep @ model.Q @ keep, np.nan_to_num(values)
    if Q.count_nonzero() == model.Q.nnz:
        return model
    slope = model.Q @ x
    return replace(model, c=model.c + keep @ slope, Q=Q, constant=model.constant + x @ slope / 2)


def with_fixed_products(model: Model, reduced: Model, solution: Solution) -> Solution:
    """The model's solution from that of `without_fixed_products`. Each fixed column regains the
    slope of its products: as a reduced cost, or as the dual of the row that fixes it.
    """
    x, duals, prices = solution.x, solution.duals, solution.reduced_costs
    if x is None or duals is None or prices is None:
        return solution
    assert model.Q is not None
    is_fixed, duals = model.lower == model.upper, duals.copy()
    slope = model.c + model.Q @ x - reduced.c - (0 if reduced.Q is None else reduced.Q @ x)
    rows, columns, entries = _fixing_rows(model)
    duals[rows] += slope[columns] / entries
    return replace(solution, duals=duals, reduced_costs=prices + is_fixed * slope)


def _fixing_rows(model: Model) -> tuple[Indices, Indices, Vector]:
    """The equations with one entry, and their columns and values. No column comes twice."""
    A = model.A.tocsr()
    rows = where((np.diff(A.indptr) == 1) & (model.row_lower == model.row_upper))
    rows = rows[(model.lower < model.upper)[A.indices[A.indptr[rows]]]]
    columns, first = np.unique(A.indices[A.indptr[rows]], return_index=True)
    return rows[first], columns, A.data[A.indptr[rows[first]]]
