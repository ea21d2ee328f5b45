"""`milp`, with the arguments and the result of `scipy.optimize.milp`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint

from ..model import Model, reals
from ..validation.matrices import as_matrix
from .scipy_common import common_fields, discrete_parts, record, solve_as_scipy, vector

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..arrays import Vector


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimise c'x subject to the constraints, the bounds and the integrality, as SciPy does.

    An integrality of 0 is continuous, 1 integer, 2 semi-continuous and 3 semi-integer. `options`
    holds `disp`, `mip_rel_gap` and fields of `Options`, such as `node_limit` and `time_limit`.
    """
    if not (n := len(costs := vector("c", c))):
        raise ValueError("c must have at least one entry")
    rows = _constraints(constraints) or [LinearConstraint(np.zeros((0, n)))]
    for each in rows:
        if each.A.shape[1] != n:
            raise ValueError(
                f"A must have {n} columns, one for each cost, but has shape {each.A.shape}"
            )
    blocks = [each.A if sp.issparse(each.A) else sp.csc_array(each.A) for each in rows]
    model = Model(
        costs,
        sp.vstack([as_matrix("A", block) for block in blocks]),
        np.concatenate([each.lb for each in rows]),
        np.concatenate([each.ub for each in rows]),
        *_bounds(bounds, n),
        **discrete_parts(integrality, n),
    )
    found, _ = solve_as_scipy(model, options or {}, RuntimeWarning)
    return record(**common_fields(found))


def _constraints(given: Any) -> list[Any]:
    """One constraint or many, each a `LinearConstraint` or the arguments of one."""
    if isinstance(given, LinearConstraint):
        return [given]
    try:
        items = [] if given is None else list(given)
        if len(items) == len(("A", "lb", "ub")):
            with suppress(TypeError, ValueError):  # Otherwise they are three constraints.
                return [LinearConstraint(*items)]
        return [_constraint(each) for each in items]
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"each of the constraints must be a LinearConstraint or a tuple (A, lb, ub): {error}"
        ) from None


def _constraint(given: Any) -> Any:
    return given if isinstance(given, LinearConstraint) else LinearConstraint(*given)


def _bounds(given: Any, n: int) -> list[Vector]:
    if given is None:
        given = Bounds(0, np.inf)
    try:
        bounds = given if isinstance(given, Bounds) else Bounds(*given)
        return [np.broadcast_to(reals("a bound", side), n) for side in (bounds.lb, bounds.ub)]
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"bounds must be a Bounds or a tuple (lb, ub), for {n} variables: {error}"
        ) from None
