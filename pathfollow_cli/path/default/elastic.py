"""The model whose optimum is the least total violation of another model's rows."""

import numpy as np

from ...arrays import where
from ...linalg._scaling import geometric_scaling
from ...linalg.scaling import SCALING_PASSES, with_unit_columns
from ...model import Model


def elastic_model(model: Model) -> Model:
    """Each row bound gains a column that stretches it, at unit cost in the scaled row.

    The result has an optimum, and rows of full rank. If that optimum is not 0, its duals are a
    Farkas certificate for the model.
    """
    floored, capped = where(model.row_lower > -np.inf), where(model.row_upper < np.inf)
    A = with_unit_columns(model.A, model.A.data, floored, 1.0)
    A = with_unit_columns(A, A.data, capped, -1.0)
    weights = geometric_scaling(model.A, SCALING_PASSES)[0][np.append(floored, capped)]
    return Model(
        model.sign * np.append(np.zeros_like(model.c), weights),
        A,
        model.row_lower,
        model.row_upper,
        lower=np.append(model.lower, np.zeros_like(weights)),
        upper=np.append(model.upper, np.full_like(weights, np.inf)),
        maximize=model.maximize,
    )
