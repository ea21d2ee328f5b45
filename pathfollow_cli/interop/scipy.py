"""`linprog`, with the arguments and the result of `scipy.optimize.linprog`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import OptimizeWarning

from ..arrays import Matrix, Vector
from ..model import Model
from ..options import METHODS
from ..problems.common import finite_array
from ..solution import Solution
from ..validation.matrices import as_matrix
from .scipy_common import (
    NotNumbersError,
    common_fields,
    discrete_parts,
    numbers,
    record,
    solve_as_scipy,
    vector,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
# SciPy counts no crossover for these, and their pivots as iterations.
_PIVOTING = ("highs-ds", "revised simplex", "simplex")
_PARTS = ("ineqlin", "eqlin", "lower", "upper")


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

    Each of SciPy's methods, "simplex" too, stands for "auto". `options` holds `maxiter`, `disp`,
    `mip_rel_gap`, `mip_max_nodes` and fields of `Options`, such as `method` and `crossover`.
    `integrality` is as in `milp`. `x0` is ignored, and a callback is refused.
    """
    if callback is not None:
        raise NotImplementedError("linprog takes no callback, but pathfollow_cli.solve does")
    costs = vector("c", c)
    A_ub, b_ub = _rows("ub", A_ub, b_ub, len(costs))
    A_eq, b_eq = _rows("eq", A_eq, b_eq, len(costs))
    model = Model(
        costs,
        sp.vstack([A_ub, A_eq]),
        np.append(np.full_like(b_ub, -np.inf), b_eq),
        np.append(b_ub, b_eq),
        *_bounds(bounds, len(costs)),
        **discrete_parts(integrality, len(costs)),
    )
    given = {"method": _method(method), **(options or {})}
    solution, chosen = solve_as_scipy(model, given, OptimizeWarning)
    is_barrier = chosen.method != "simplex" and str(method).lower() not in _PIVOTING
    return _result(model, len(b_ub), solution, is_barrier=is_barrier)


def _rows(kind: str, A: Any, b: ArrayLike | None, n: int) -> tuple[Matrix, Vector]:
    sides = vector(f"b_{kind}", () if b is None else b)
    if not sp.issparse(A):
        A = np.zeros((0, n)) if A is None else finite_array(f"A_{kind}", numbers(f"A_{kind}", A), 2)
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


def _method(method: str) -> str:
    method = str(method).lower()
    if method not in (*METHODS, *_SCIPY_METHODS):
        raise ValueError(f"method must be SciPy's or one of {', '.join(METHODS)}, not {method!r}")
    return "auto" if method in _SCIPY_METHODS else method


def _result(model: Model, inequalities: int, solution: Solution, *, is_barrier: bool) -> Any:
    """The best solution of a search that was stopped has residuals, and no marginals."""
    result, nothing = common_fields(solution), [None] * len(_PARTS)
    residuals: list[Any] = nothing
    marginals: list[Any] = nothing
    if (x := result["x"]) is not None:
        slack = model.row_upper - model.A @ x
        residuals = [*np.split(slack, [inequalities]), x - model.lower, model.upper - x]
        if (y := solution.duals) is not None and (z := solution.reduced_costs) is not None:
            marginals = [
                *np.split(y, [inequalities]),
                np.where(np.isfinite(model.lower), np.maximum(z, 0), 0),
                np.where(np.isfinite(model.upper), np.minimum(z, 0), 0),
            ]
        if model.is_continuous:
            result.update(mip_node_count=0, mip_dual_bound=0.0, mip_gap=0.0)
    for name, residual, marginal in zip(_PARTS, residuals, marginals, strict=True):
        result[name] = record(residual=residual, marginals=marginal)
    return record(
        **result,
        slack=residuals[0],
        con=residuals[1],
        nit=solution.iterations + (0 if is_barrier else solution.pivots),
        crossover_nit=solution.pivots if is_barrier else 0,
    )
