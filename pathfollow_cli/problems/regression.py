"""Least-absolute-deviations regression: minimise ‖b - A x‖₁."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Vector, largest
from ..errors import OptionError
from ..events import Listener
from ..linalg.threads import serial_blas
from ..monitor import Monitor
from ..options import DEFAULT_MAX_ITER, DEFAULT_R, DEFAULT_TOLERANCE, Options
from ..path.chapter.arcs import TextbookStep
from ..path.default.predictor_corrector import PredictorCorrector
from ..path.loop import follow
from ..path.point import State, StepRule
from ..solution import Status
from .common import ROUNDING, FiniteProgress, finite_array
from .l1_form import Basis, L1Form, orthonormalize

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

RULES: dict[str, StepRule] = {
    "auto": PredictorCorrector(correctors=2),
    "affine": TextbookStep(delta=0.0, r=DEFAULT_R),
}


@dataclass(frozen=True, eq=False)
class L1Result:
    """The best fit that was found: b ≈ intercept + A coefficients."""

    status: Status
    objective: float
    """The sum of the absolute residuals."""
    intercept: float
    coefficients: Vector
    duals: Vector
    """y with |y| <= 1 and A'y = 0, so that no fit has an objective below b'y."""
    gap: float
    """How far the objective may be above the least, as a fraction of it."""
    collinear: tuple[int, ...]
    """The columns that are combinations of earlier ones. Their coefficients are 0."""
    message: str
    iterations: int
    seconds: float


def l1(
    A: Any,
    b: ArrayLike,
    *,
    intercept: bool = False,
    method: str = "auto",
    tol: float | None = None,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    callback: Listener | None = None,
) -> L1Result:
    """Minimise ‖b - A x‖₁, with a constant term as well if `intercept`.

    The method is "auto", a predictor-corrector, or "affine", primal-dual affine scaling. A is held
    dense. Wrong shapes, NaN and infinity raise ValueError.
    """
    if method not in RULES:
        raise OptionError("method", f"must be one of {', '.join(RULES)}")
    monitor = Monitor(Options(tol=tol, max_iter=max_iter, time_limit=time_limit), callback)
    A, b = (
        finite_array("A", A.toarray() if hasattr(A, "toarray") else A, 2),
        finite_array("b", b, 1),
    )
    if not len(A) == len(b) > 0:
        raise ValueError(f"A and b need the same rows, at least one, but have {len(A)}, {len(b)}")
    first = int(intercept)
    A = np.column_stack([np.ones((len(b), first)), A])
    # Powers of two change no digit, and keep the squares of any column in range.
    units = np.ldexp(1.0, np.frexp(np.abs(A).max(axis=0))[1] - 1)
    A /= units
    with serial_blas(), np.errstate(all="ignore"):
        basis = orthonormalize(A)
        form, fit = L1Form(basis.Q, b), _BestFit(A, b, basis, tol or DEFAULT_TOLERANCE)
        status = follow(form, form.start(), RULES[method], fit, monitor)
    if fit.is_optimal:
        status = Status.OPTIMAL
    x = fit.x / units
    return L1Result(
        status,
        fit.objective,
        float(x[0]) if intercept else 0.0,
        x[first:],
        fit.y,
        fit.gap / fit.objective if fit.objective else 0.0,
        tuple(j - first for j in range(len(x)) if j not in basis.kept),
        "" if fit.is_optimal else "this is the best fit so far, not known to be optimal",
        monitor.iterations,
        monitor.seconds,
    )


class _BestFit:
    """The stopping rule, which keeps the fit with the least duality gap on the user's own data.

    For r = b - A x and any y with |y| <= 1 and A'y = 0, no fit is better by more than ‖r‖₁ - r'y.
    """

    def __init__(self, A: Vector, b: Vector, basis: Basis, tolerance: float) -> None:
        self._A, self._b, self._basis, self._tolerance = A, b, basis, tolerance
        self._column_sizes, self._progress = np.abs(A).sum(axis=0), FiniteProgress(1)
        self.x, self.y = np.zeros(A.shape[1]), np.zeros_like(b)
        self.objective, self.gap = float(np.abs(b).sum()), math.inf
        self.is_optimal = False

    def __call__(self, state: State) -> Status | None:
        (Q, R, kept), point = self._basis, state.point
        x = np.zeros_like(self.x)
        x[kept] = np.linalg.solve(R, point.x)
        residual = self._b - self._A @ x
        deviation = np.abs(residual)
        objective, noise = float(deviation.sum()), ROUNDING * float(self._column_sizes @ np.abs(x))
        y = point.y + Q @ state.dual
        y /= max(largest(y), 1)
        gap = float((deviation - residual * y).sum())
        is_feasible = (np.abs(y @ self._A) <= self._tolerance * self._column_sizes).all()
        if is_feasible and gap < self.gap:
            self.x, self.y, self.objective, self.gap = x, y, objective, gap
            self.is_optimal = gap <= self._tolerance * objective + noise
            # One wild outlier can be most of the objective, and must not blur the coefficients.
            typical = len(y) * float(np.median(deviation))
            if gap <= self._tolerance * min(objective, typical) + noise:
                return Status.OPTIMAL
        return Status.STALLED if self._progress.has_stalled(gap) else None
