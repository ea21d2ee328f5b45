"""`linprog`, with the arguments and the result of `scipy.optimize.linprog`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import OptimizeResult, OptimizeWarning

from ..arrays import Matrix, Vector
from ..model import Model
from ..options import METHODS, Options
from ..problems.common import finite_array
from ..solution import Solution, Status
from ..validation.matrices import as_matrix
from .solving import log_streams, solve

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
_CODES = {
    Status.OPTIMAL: 0,
    Status.ITERATION_LIMIT: 1,
    Status.TIME_LIMIT: 1,
    Status.INFEASIBLE: 2,
    Status.UNBOUNDED: 3,
}
_OTHER_CODE = 4
# SciPy counts no crossover for these, and their pivots as iterations.
_PIVOTING = ("highs-ds", "revised simplex", "simplex")


class NotNumbersError(TypeError, ValueError):
    """SciPy raises the first of these, and the rest of pathfollow the second."""


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "auto",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> Any:
    """Minimise c'x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds, as SciPy does.

    Each of SciPy's methods, "simplex" too, stands for "auto". `options` holds `maxiter`, `disp` and
    fields of `Options`, such as `method` and `crossover`. `x0` is ignored. A callback and integer
    variables are refused.
    """
    if callback is not None:
        raise NotImplementedError("linprog takes no callback, but pathfollow_cli.solve does")
    if integrality is not None and np.any(integrality):
        raise ValueError(
            "pathfollow takes no integer or semi-continuous variables, so integrality must be 0"
        )
    costs = _vector("c", c)
    A_ub, b_ub = _rows("ub", A_ub, b_ub, len(costs))
    A_eq, b_eq = _rows("eq", A_eq, b_eq, len(costs))
    model = Model(
        costs,
        sp.vstack([A_ub, A_eq]),
        np.append(np.full_like(b_ub, -np.inf), b_eq),
        np.append(b_ub, b_eq),
        *_bounds(bounds, len(costs)),
    )
    options = options or {}
    chosen = _options(method, options)
    with log_streams(options.get("disp")) as log:
        solution = solve(model, chosen, log, category=OptimizeWarning)
    is_barrier = chosen.method != "simplex" and str(method).lower() not in _PIVOTING
    return _result(model, len(b_ub), solution, is_barrier=is_barrier)


def _vector(label: str, values: ArrayLike) -> Vector:
    """As in SciPy, a scalar, a row or a column will do."""
    return finite_array(label, np.atleast_1d(np.squeeze(_numbers(label, values))), 1)


def _numbers(label: str, values: ArrayLike) -> Any:
    """An `np.matrix` becomes an array."""
    try:
        array = values if np.ma.isMaskedArray(values) else np.asarray(values)
        return array if np.iscomplexobj(array) else np.asanyarray(array, np.float64)
    except (ValueError, OverflowError) as error:
        raise NotNumbersError(f"{label} must be an array of numbers: {error}") from None


def _rows(kind: str, A: Any, b: ArrayLike | None, n: int) -> tuple[Matrix, Vector]:
    sides = _vector(f"b_{kind}", () if b is None else b)
    if not sp.issparse(A):
        A = (
            np.zeros((0, n))
            if A is None
            else finite_array(f"A_{kind}", _numbers(f"A_{kind}", A), 2)
        )
    if A.shape != (len(sides), n):
        raise ValueError(
            f"A_{kind} must have shape {len(sides), n}, to match b_{kind} and c, but has {A.shape}"
        )
    return as_matrix(f"A_{kind}", A if sp.issparse(A) else sp.csc_array(A)), sides


def _bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    """One pair, or one for each column. None becomes NaN, and SciPy takes either for no bound."""
    try:
        if np.iscomplexobj(bounds):
            raise TypeError("they are complex")
        pairs = np.atleast_2d(np.array(() if bounds is None else bounds, dtype=np.float64))
    except (TypeError, ValueError, OverflowError) as error:
        raise (NotNumbersError if isinstance(error, TypeError) else ValueError)(
            f"bounds must be pairs of numbers or None: {error}"
        ) from None
    if pairs.size == 0:
        pairs = np.array([[0, np.inf]])
    if pairs.shape in ((1, 2), (2, 1)):
        pairs = np.tile(pairs.ravel(), (n, 1))
    if pairs.shape != (n, 2):
        raise ValueError(f"bounds must be one pair or {n} pairs, but has shape {pairs.shape}")
    lower, upper = np.where(np.isnan(pairs), [-np.inf, np.inf], pairs).T
    return lower, upper


def _options(method: str, options: Mapping[str, Any]) -> Options:
    method = str(method).lower()
    if method not in (*METHODS, *_SCIPY_METHODS):
        raise ValueError(f"method must be SciPy's or one of {', '.join(METHODS)}, not {method!r}")
    given = {"method": "auto" if method in _SCIPY_METHODS else method, **options}
    given["max_iter"] = given.pop("maxiter", given.get("max_iter"))
    known = {field.name for field in fields(Options)}
    if unknown := sorted(given.keys() - known - {"disp"}):
        warnings.warn(f"ignoring the options {', '.join(unknown)}", OptimizeWarning, stacklevel=3)
    chosen: dict[str, Any] = {k: v for k, v in given.items() if k in known and v is not None}
    return Options(**chosen)


def _result(model: Model, inequalities: int, solution: Solution, *, is_barrier: bool) -> Any:
    """As with SciPy's default method, only an optimum has numbers."""
    status = solution.status
    parts: dict[str, Any] = dict.fromkeys(("ineqlin", "eqlin", "lower", "upper"), (None, None))
    x = fun = None
    if status is Status.OPTIMAL:
        x, fun, y, z = solution.x, solution.objective, solution.duals, solution.reduced_costs
        assert x is not None
        assert y is not None
        assert z is not None
        residual = model.row_upper - model.A @ x
        parts = {
            "ineqlin": (residual[:inequalities], y[:inequalities]),
            "eqlin": (residual[inequalities:], y[inequalities:]),
            "lower": (x - model.lower, np.where(np.isfinite(model.lower), np.maximum(z, 0), 0)),
            "upper": (model.upper - x, np.where(np.isfinite(model.upper), np.minimum(z, 0), 0)),
        }
    result = {
        "x": x,
        "fun": fun,
        "slack": parts["ineqlin"][0],
        "con": parts["eqlin"][0],
        "success": status is Status.OPTIMAL,
        "status": _CODES.get(status, _OTHER_CODE),
        "message": solution.message or f"the problem is {'solved' if x is not None else status}",
        "nit": solution.iterations + (0 if is_barrier else solution.pivots),
        "crossover_nit": solution.pivots if is_barrier else 0,
    }
    for name, (residual, marginals) in parts.items():
        result[name] = _record(residual=residual, marginals=marginals)
    return _record(**result)


def _record(**entries: object) -> Any:
    """A dictionary whose entries are also attributes. Its type stub admits no arguments."""
    kind: Any = OptimizeResult
    return kind(entries)
