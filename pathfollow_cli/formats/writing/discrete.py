"""Sets, indicators and semi-continuous columns in the forms that other solvers read as meant."""

from __future__ import annotations

import dataclasses

import numpy as np

from ...arrays import Mask, where
from ...model import Model
from .reporting import warn_of


def indicator_columns(model: Model) -> Mask:
    mask = np.zeros(len(model.c), bool)
    mask[[each.column for each in model.indicators]] = True
    return mask


def with_plain_semicontinuous(model: Model, warnings: list[str]) -> Model:
    """Solvers misread such a column if its bounds cross, or are not both positive.

    Unless both bounds are negative, it is then an ordinary column.
    """
    if (semi := model.semicontinuous) is None:
        return model
    lower, upper, names = model.lower, model.upper, model.column_names
    is_zero = semi & ((lower > upper) | (lower == np.inf) | (upper == -np.inf))
    cause = "semi-continuous column '{}' can only be 0, and is written as fixed there"
    warn_of(warnings, cause, names, where(is_zero))
    semi = semi & ~is_zero
    is_ordinary = semi & (lower <= 0) & (upper >= 0)
    cause = "the bounds of semi-continuous column '{}' take in 0, so it is written as ordinary"
    warn_of(warnings, cause, names, where(is_ordinary))
    cause = "semi-continuous column '{}' has negative bounds, which other solvers misread"
    warn_of(warnings, cause, names, where(semi & (upper < 0)))
    return dataclasses.replace(
        model,
        lower=np.where(is_zero, 0.0, lower),
        upper=np.where(is_zero, 0.0, upper),
        semicontinuous=semi & ~is_ordinary,
    )


def with_unit_indicators(model: Model, warnings: list[str]) -> Model:
    """Each indicator's column lies in [0, 1]. If no value meets its bounds, they become [1, 0]."""
    if not model.indicators:
        return model
    lower = np.where(model.lower > 1, 1.0, np.maximum(model.lower, 0.0))
    upper = np.where(model.upper < 0, 0.0, np.minimum(model.upper, 1.0))
    is_empty = (model.lower > np.minimum(model.upper, 1)) | (model.upper < 0)
    lower[is_empty], upper[is_empty] = 1.0, 0.0
    moved = indicator_columns(model) & ((lower != model.lower) | (upper != model.upper))
    cause = "the bounds of '{}' are written within 0 and 1, as those of an indicator must be"
    warn_of(warnings, cause, model.column_names, where(moved))
    return dataclasses.replace(
        model, lower=np.where(moved, lower, model.lower), upper=np.where(moved, upper, model.upper)
    )


def without_idle_parts(model: Model, warnings: list[str]) -> Model:
    """Without the empty sets and the indicators of free rows, which restrict nothing."""
    if not (model.sos or model.indicators):
        return model
    is_free = (model.row_lower == -np.inf) & (model.row_upper == np.inf)
    idle = np.array([each.row for each in model.indicators if is_free[each.row]], np.int32)
    cause = "row '{}' has no limits, so its indicator is left out"
    warn_of(warnings, cause, model.row_names, idle)
    if not all(each.columns for each in model.sos):
        warnings.append("sets with no members are left out")
    return dataclasses.replace(
        model,
        sos=tuple(each for each in model.sos if each.columns),
        indicators=tuple(each for each in model.indicators if not is_free[each.row]),
    )
