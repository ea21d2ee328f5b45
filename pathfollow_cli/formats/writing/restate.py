"""Equivalent models that do without what some solver would refuse or misread.

Each function returns a model with the same optimum, or none, and warns if it changed anything.
New rows and columns come last, so the others keep their places. No number is rounded.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from ...arrays import Mask, Matrix, Vector, where
from ...discrete import Indicator
from ...model import Model
from ..text.discrete import without_rows
from . import discrete
from .reporting import warn_of
from .texts import numeral


def portable(model: Model, warnings: list[str]) -> Model:
    """What both formats need: no constant, and column bounds that do not cross."""
    model = discrete.with_plain_semicontinuous(model, warnings)
    model = discrete.with_unit_indicators(model, warnings)
    model = discrete.without_idle_parts(model, warnings)
    model = with_attainable_bounds(model, warnings)
    model = _with_crossed_bounds_as_rows(model, warnings)
    return _with_constant_as_column(model, warnings)


def with_attainable_bounds(model: Model, warnings: list[str]) -> Model:
    """A lower bound of +inf, or an upper one of -inf, becomes the equally empty [1, 0]."""

    def attainable(lower: Vector, upper: Vector, names: Sequence[str]) -> tuple[Vector, Vector]:
        hopeless = (lower == np.inf) | (upper == -np.inf)
        cause = "'{}' has an infinite bound that nothing meets, written as the limits >= 1 and <= 0"
        warn_of(warnings, cause, names, where(hopeless))
        return np.where(hopeless, 1.0, lower), np.where(hopeless, 0.0, upper)

    row_lower, row_upper = attainable(model.row_lower, model.row_upper, model.row_names)
    lower, upper = attainable(model.lower, model.upper, model.column_names)
    return dataclasses.replace(
        model, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper
    )


def with_rows_split(model: Model, split: Mask, reason: str, warnings: list[str]) -> Model:
    """Each of these rows keeps its lower limit, and a copy of it takes the upper.

    The copy has the row's indicator too.
    """
    rows = where(split)
    if not len(rows):
        return model
    warn_of(warnings, "row '{}' is written as two rows, since " + reason, model.row_names, rows)
    names = [f"{model.row_names[i]}_upper" for i in rows.tolist()]
    opened = dataclasses.replace(model, row_upper=np.where(split, np.inf, model.row_upper))
    copies = {i: len(split) + k for k, i in enumerate(rows.tolist())}
    indicators = [
        dataclasses.replace(each, row=copies[each.row])
        for each in model.indicators
        if each.row in copies
    ]
    return _with_rows(opened, model.A[rows, :], model.row_upper[rows], names, indicators)


def without_free_rows(model: Model, warnings: list[str]) -> Model:
    free = (model.row_lower == -np.inf) & (model.row_upper == np.inf)
    if not free.any():
        return model
    warn_of(warnings, "row '{}' has no limits, and is left out", model.row_names, where(free))
    return without_rows(model, free)


def with_a_row(model: Model, warnings: list[str]) -> Model:
    m, n = model.A.shape
    if m:
        return model
    warnings.append("the row 0 <= 0 is added, since some solvers need at least one")
    return _with_rows(model, sp.csc_array((1, n)), np.zeros(1), ["empty"])


def _with_crossed_bounds_as_rows(model: Model, warnings: list[str]) -> Model:
    """GLPK calls crossed bounds an error, where the same conflict with a row is infeasible."""
    crossed = model.lower > model.upper
    columns = where(crossed)
    if not len(columns):
        return model
    cause = "the bounds of '{}' cross, so the upper one is written as a row"
    warn_of(warnings, cause, model.column_names, columns)
    names = [f"{model.column_names[j]}_upper" for j in columns.tolist()]
    units = sp.csc_array(
        (np.ones(len(columns)), (np.arange(len(columns)), columns)),
        shape=(len(columns), len(crossed)),
    )
    widest = np.where(discrete.indicator_columns(model), 1.0, np.inf)
    opened = dataclasses.replace(model, upper=np.where(crossed, widest, model.upper))
    return _with_rows(opened, units, model.upper[columns], names)


def _with_constant_as_column(model: Model, warnings: list[str]) -> Model:
    """Solvers give a constant opposite signs in MPS, and in LP refuse it or make it a variable.

    A model with no columns gets this one too, as a row needs a term.
    """
    (m, n), semi = model.A.shape, model.semicontinuous
    if n and not model.constant:
        return model
    warnings.append(
        f"the objective's constant, {numeral(model.constant)}, is written as the cost of a last "
        "column fixed at 1, which all solvers read alike"
    )
    return dataclasses.replace(
        model,
        c=np.append(model.c, model.constant),
        Q=None if model.Q is None else sp.block_diag([model.Q, sp.csc_array((1, 1))]).tocsc(),
        constant=0.0,
        A=sp.hstack([model.A, sp.csc_array((m, 1))], format="csc"),
        lower=np.append(model.lower, 1.0),
        upper=np.append(model.upper, 1.0),
        integer=None if model.integer is None else np.append(model.integer, False),
        semicontinuous=None if semi is None else np.append(semi, False),
        column_names=[*model.column_names, "constant"],
    )


def _with_rows(
    model: Model, A: Matrix, b: Vector, names: list[str], indicators: Sequence[Indicator] = ()
) -> Model:
    """The model with the further rows  A x <= b."""
    return dataclasses.replace(
        model,
        A=sp.vstack([model.A, A], format="csc"),
        row_lower=np.append(model.row_lower, np.full(len(b), -np.inf)),
        row_upper=np.append(model.row_upper, b),
        row_names=[*model.row_names, *names],
        indicators=(*model.indicators, *indicators),
    )
