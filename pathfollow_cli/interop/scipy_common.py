"""What `linprog` and `milp` share: SciPy's integrality codes, options and result."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import OptimizeResult

from ..model import Model
from ..options import HIGHS_NAMES, Options
from ..problems.common import finite_array
from ..solution import Solution, Status
from .settings import FIELDS, HIGHS_ABSOLUTE_GAP, options_from, warn_of_absolute_gap
from .solving import has_solution, log_streams, solve

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..arrays import Vector

_CODES = {
    Status.OPTIMAL: 0,
    Status.ITERATION_LIMIT: 1,
    Status.TIME_LIMIT: 1,
    Status.NODE_LIMIT: 1,
    Status.INFEASIBLE: 2,
    Status.UNBOUNDED: 3,
}
_OTHER_CODE = 4
_CONTINUOUS, _INTEGER, _SEMI_CONTINUOUS, _SEMI_INTEGER = _KINDS = range(4)
_SYNONYMS = {**HIGHS_NAMES, "maxiter": "max_iter"}


class NotNumbersError(TypeError, ValueError):
    """SciPy raises the first of these, and the rest of pathfollow the second."""


def vector(label: str, values: ArrayLike) -> Vector:
    """As in SciPy, a scalar, a row or a column will do."""
    return finite_array(label, np.atleast_1d(np.squeeze(numbers(label, values))), 1)


def numbers(label: str, values: ArrayLike) -> Any:
    """An `np.matrix` becomes an array."""
    try:
        array = values if np.ma.isMaskedArray(values) else np.asarray(values)
        return array if np.iscomplexobj(array) else np.asanyarray(array, np.float64)
    except (ValueError, OverflowError) as error:
        raise NotNumbersError(f"{label} must be an array of numbers: {error}") from None


def discrete_parts(integrality: ArrayLike | None, n: int) -> dict[str, Any]:
    """The keywords of `Model` for SciPy's codes."""
    if integrality is None:
        return {}
    kinds = np.squeeze(numbers("integrality", integrality))
    if not kinds.any():
        return {}
    if kinds.shape not in ((), (n,)) or not np.isin(kinds, _KINDS).all():
        raise ValueError(f"integrality must be 0, 1, 2 or 3, for all {n} variables or for each")
    return {
        "integer": np.isin(kinds, (_INTEGER, _SEMI_INTEGER)),
        "semicontinuous": np.isin(kinds, (_SEMI_CONTINUOUS, _SEMI_INTEGER)),
    }


def solve_as_scipy(
    model: Model, given: Mapping[str, Any], category: type[Warning]
) -> tuple[Solution, Options]:
    """An unknown option gives a warning of this category."""
    known = FIELDS.union(_SYNONYMS, ["disp", HIGHS_ABSOLUTE_GAP])
    if unknown := sorted(given.keys() - known):
        warnings.warn(f"ignoring the options {', '.join(unknown)}", category, stacklevel=3)
    options = options_from({k: v for k, v in given.items() if k in known}, ["disp"], _SYNONYMS)
    warn_of_absolute_gap(model, given, category=category)
    with log_streams(given.get("disp")) as log:
        return solve(model, options, log, category=category), options


def common_fields(found: Solution) -> dict[str, Any]:
    """As in SciPy, there are numbers only with a solution."""
    status, is_found = found.status, has_solution(found)
    is_search, is_optimal = is_found and found.nodes is not None, status is Status.OPTIMAL
    search = {
        "mip_node_count": found.nodes,
        "mip_dual_bound": -math.inf if found.bound is None else found.bound,
        "mip_gap": math.inf if found.gap is None else found.gap,
    }
    return {
        "x": found.x if is_found else None,
        "fun": found.objective if is_found else None,
        "success": is_optimal,
        "status": _CODES.get(status, _OTHER_CODE),
        "message": found.message or f"the problem is {'solved' if is_optimal else status}",
        **(search if is_search else dict.fromkeys(search)),
    }


def record(**entries: object) -> Any:
    """A dictionary whose entries are also attributes. Its type stub admits no arguments."""
    kind: Any = OptimizeResult
    return kind(entries)
